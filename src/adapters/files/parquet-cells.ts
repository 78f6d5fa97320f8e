import type { DuckDBType } from '@duckdb/node-api';
import { sqlText } from '../duckdb/duckdb.js';
import { SEPARATOR } from './arrays.js';
import { elementOf, partsOf } from './parquet-file.js';

/** A column of text, as a CSV file would hold it. */
export interface Cell {
  name: string;
  sql: string;
  isArray?: boolean;
}

/** The keys of a map, or undefined if there are too many to be the names of anything. */
type KeysOf = (map: string) => Promise<string[] | undefined>;

/** A struct or a map gives a cell for each part. A list gives the same cells as one element, as arrays. */
export async function cellsOf(name: string, sql: string, type: DuckDBType, keysOf?: KeysOf): Promise<Cell[]> {
  const element = elementOf(type);
  if (element) {
    return (await cellsOf(name, 'x', element)).map((cell) => {
      const text = cell.isArray ? cell.sql : `replace(${cell.sql}, ';', '\\;')`;
      const texts = `list_transform(${sql}, lambda x: coalesce(${text}, ''))`;
      return { name: cell.name, sql: `array_to_string(${texts}, '${SEPARATOR}')`, isArray: true };
    });
  }
  let parts = partsOf(type);
  if ('keyType' in type && String(type.keyType) === 'VARCHAR')
    parts = (await keysOf?.(sql))?.map((key) => [key, type.valueType]);
  if (!parts) return [{ name, sql: asText(sql, String(type)) }];
  const cells: Cell[] = [];
  for (const [key, each] of parts)
    cells.push(...(await cellsOf(`${name}.${key}`, `(${sql})[${sqlText(key)}]`, each, keysOf)));
  return cells;
}

export function asText(column: string, type: string): string {
  if (/^(STRUCT|MAP)|\]$/.test(type)) return `to_json(${column})::VARCHAR`;
  if (type === 'TIMESTAMP WITH TIME ZONE')
    return `strftime(make_timestamp(epoch_us(${column})), '%Y-%m-%dT%H:%M:%S.%gZ')`;
  if (type.startsWith('TIMESTAMP')) return `strftime(${column}, '%Y-%m-%dT%H:%M:%S.%g')`;
  // An id from a decimal(38,18) is a whole number.
  if (type.startsWith('DECIMAL')) return `regexp_replace(${column}::VARCHAR, '(\\d)\\.0+$', '\\1')`;
  // Older writers do not mark their text as text.
  return type === 'BLOB' ? `coalesce(try(decode(${column})), ${column}::VARCHAR)` : `${column}::VARCHAR`;
}
