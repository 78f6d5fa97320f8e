import type { DuckDBType } from '@duckdb/node-api';
import { z } from 'zod';
import { sqlText } from '../../duckdb/duckdb.js';
import { FileFault, tableFault } from '../fault.js';
import { type Column, elementOf, type ParquetFile, partsOf, sqlName } from '../parquet-file.js';
import type { AddFile, Metadata } from './actions.js';

interface Field {
  name: string;
  type: Type;
  metadata?: { 'delta.columnMapping.id'?: number; 'delta.columnMapping.physicalName'?: string } | null;
}

type Type = string | { fields?: Field[]; elementType?: Type };

const typeSchema: z.ZodType<Type> = z.lazy(() =>
  z.union([
    z.string(),
    z.object({ fields: z.array(fieldSchema).optional(), elementType: typeSchema.optional() }),
  ]),
);

const fieldSchema: z.ZodType<Field> = z.object({
  name: z.string(),
  type: typeSchema,
  metadata: z
    .object({
      'delta.columnMapping.id': z.int().optional(),
      'delta.columnMapping.physicalName': z.string().optional(),
    })
    .nullish(),
});

/** What a file calls a field. Undefined if it has none. */
type NameIn = (field: Field) => string | undefined;

/** A table's columns, which its files may hold under other names, lack, or hold though they were dropped. */
export class TableSchema {
  private readonly stored: Field[];
  private readonly partitioning: Field[];
  private readonly mode: string;

  constructor({ schemaString, partitionColumns, configuration }: Metadata) {
    this.mode = configuration?.['delta.columnMapping.mode']?.toLowerCase() ?? 'none';
    if (!['none', 'name', 'id'].includes(this.mode))
      throw tableFault(`it has the column mapping mode ${this.mode}, which Kindred lacks.`);
    const fields = fieldsIn(schemaString);
    const isPartition = ({ name }: Field): boolean =>
      partitionColumns?.some((column) => column.toLowerCase() === name.toLowerCase()) ?? false;
    this.partitioning = fields.filter(isPartition);
    this.stored = fields.filter((field) => !isPartition(field));
  }

  /** From the log, since a folder's name need not hold them. */
  partitionsOf({ partitionValues }: AddFile): { name: string; value: string }[] {
    const values = new Map(
      Object.entries(partitionValues ?? {}).map(([key, value]) => [key.toLowerCase(), value]),
    );
    return this.partitioning.map((field) => ({
      name: field.name,
      value: values.get(this.physicalName(field).toLowerCase()) ?? '',
    }));
  }

  async select(parquet: ParquetFile): Promise<string> {
    let nameIn: NameIn = (field) => this.physicalName(field);
    if (this.mode === 'id') {
      const rows = await parquet.query(
        `SELECT field_id::INTEGER, name FROM parquet_schema(${parquet.path}) WHERE field_id IS NOT NULL`,
      );
      if (rows.length === 0)
        throw new FileFault('The table maps its columns by id, and this file has no ids. Write it again.');
      const names = new Map(rows as [number | undefined, string][]);
      nameIn = ({ metadata }) => names.get(metadata?.['delta.columnMapping.id']);
    }
    const values = valuesOf(this.stored, await parquet.columnsOf(parquet.rows), sqlName, nameIn);
    return values.map(([name, sql]) => `${sql} AS ${sqlName(name)}`).join(', ');
  }

  private physicalName({ name, metadata }: Field): string {
    return (this.mode !== 'none' && metadata?.['delta.columnMapping.physicalName']) || name;
  }
}

function fieldsIn(json: string): Field[] {
  try {
    return z.object({ fields: z.array(fieldSchema) }).parse(JSON.parse(json)).fields;
  } catch {
    throw tableFault('the schema in its log is damaged.');
  }
}

function valuesOf(
  fields: Field[],
  columns: Column[],
  access: (name: string) => string,
  nameIn: NameIn,
): [name: string, sql: string][] {
  return fields.map((field) => {
    const wanted = nameIn(field)?.toLowerCase();
    const [name, type] = columns.find(([each]) => each.toLowerCase() === wanted) ?? [];
    return [field.name, name && type ? renamed(access(name), type, field.type, nameIn) : 'NULL::VARCHAR'];
  });
}

function renamed(sql: string, stored: DuckDBType, type: Type, nameIn: NameIn): string {
  if (typeof type === 'string') return sql;
  const [parts, element] = [partsOf(stored), elementOf(stored)];
  if (type.elementType && element)
    return `list_transform(${sql}, lambda x: ${renamed('x', element, type.elementType, nameIn)})`;
  if (!type.fields?.length || !parts) return sql;
  const values = valuesOf(type.fields, parts, (name) => `(${sql})[${sqlText(name)}]`, nameIn);
  return `{${values.map(([name, value]) => `${sqlText(name)}: ${value}`).join(', ')}}`;
}
