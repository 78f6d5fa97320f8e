import { symlink } from 'node:fs/promises';
import path from 'node:path';
import type { DuckDBConnection, DuckDBType } from '@duckdb/node-api';
import { openDuckDb, sqlText } from '../duckdb/duckdb.js';
import type { Location } from './location.js';
import type { Storage } from './storage.js';

export type Column = [name: string, type: DuckDBType];

/** A Parquet file that DuckDB can query. */
export interface ParquetFile {
  connection: DuckDBConnection;
  /** Its path, as a SQL literal. */
  path: string;
  /** Its rows, for a FROM clause. */
  rows: string;
  query(sql: string): Promise<unknown[][]>;
  columnsOf(from: string): Promise<Column[]>;
  close(): Promise<void>;
}

export async function openParquet(
  storage: Storage,
  location: Location,
  signal?: AbortSignal,
): Promise<ParquetFile> {
  const database = await openDuckDb({ memoryLimitMb: 256, threads: 1, signal });
  const { connection } = database;
  // A name of our own, since DuckDB reads `*` and `[` in a path as a pattern.
  const local = path.join(database.folder, 'source.parquet');
  try {
    if (location.scheme === 'file') await symlink(location.path, local);
    else await storage.download(location, local, signal);
  } catch (error) {
    await database.close();
    throw error;
  }
  return {
    connection,
    path: sqlText(local),
    rows: `read_parquet(${sqlText(local)})`,
    query: async (sql) => (await connection.runAndReadAll(sql)).getRows(),
    async columnsOf(from) {
      const result = await connection.run(`FROM ${from} LIMIT 0`);
      return result.columnNames().map((name, i) => [name, result.columnType(i)]);
    },
    close: () => database.close(),
  };
}

export function sqlName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

// The library's own enum of types would load DuckDB with this module.

export function partsOf(type: DuckDBType): Column[] | undefined {
  if (!('entryNames' in type)) return undefined;
  return type.entryNames.map((name, i) => [name, type.entryTypes[i] as DuckDBType]);
}

export function elementOf(type: DuckDBType): DuckDBType | undefined {
  return 'valueType' in type && !('keyType' in type) ? type.valueType : undefined;
}
