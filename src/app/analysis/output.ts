import { rm, stat } from 'node:fs/promises';
import path from 'node:path';
import { sqlText } from '../../adapters/duckdb/duckdb.js';
import { childOf } from '../../adapters/files/location.js';
import type { Location } from '../../adapters/files/location.js';
import { commitDelta, newDataFileName } from './delta.js';
import type { DeltaFile } from './delta.js';
import type { Output } from './destination.js';
import type { Workbench } from '../../adapters/duckdb/workbench.js';

/** Who reads a table, which decides how its cells are written. */
type Reader = 'spreadsheet' | 'loader' | 'parquet' | 'delta' | 'json';

// Spreadsheets pass over leading blanks, and some take the full-width signs for the plain ones.
const FORMULA = String.raw`^(?:[\t\r\n]|[\s\pZ\pC]*[=+\-@＝＋－＠])`;

function cell(column: string, type: string, reader: Reader): string {
  if (type === 'BIGNUM') return `decimal_text(${column})`;
  if (type === 'TIMESTAMP')
    return reader === 'parquet' || reader === 'delta' ? `${column}::TIMESTAMPTZ` : `iso_time(${column})`;
  // The other formats have always had a report's day as text.
  if (reader === 'delta' && column === '"day"') return `${column}::DATE`;
  if (type !== 'VARCHAR' || reader !== 'spreadsheet') return column;
  // The ranges spare nearly every cell the pattern.
  const isFormula = `${column} NOT BETWEEN 'A' AND 'z' AND ${column} NOT BETWEEN '0' AND ':' AND regexp_matches(${column}, '${FORMULA}')`;
  return `if(${isFormula}, '''' || ${column}, ${column})`;
}

function columnsOf(bench: Workbench, query: string): Promise<DeltaFile['columns']> {
  return bench.rows(`SELECT column_name AS name, column_type AS type FROM (DESCRIBE ${query}\n)`);
}

/** The query with its money and times as text, and for a spreadsheet with nothing that opens as a formula. */
export async function presented(bench: Workbench, query: string, reader: Reader): Promise<string> {
  const columns = await columnsOf(bench, query);
  const cells = columns.map(({ name, type }) => `${cell(`"${name}"`, type, reader)} AS "${name}"`);
  return `SELECT ${cells.join(', ')} FROM (${query}\n)`;
}

/**
 * Writes the tables of one analysis, each as the one file of a folder. Delta tables may have readers already, so
 * nothing that they would see changes before `publish`.
 */
export class TableWriter {
  private readonly uncommitted: { table: Location; file: DeltaFile }[] = [];
  private readonly unsent: { scratch: string; target: Location }[] = [];

  constructor(
    private readonly bench: Workbench,
    private readonly output: Output,
  ) {}

  /** Resolves to the number of rows. */
  async write(folder: string, query: string): Promise<number> {
    const { bench } = this;
    const { destination, format } = this.output;
    const reader = folder.startsWith('neptune/') ? 'loader' : format === 'csv' ? 'spreadsheet' : format;
    const extension = reader === 'loader' || reader === 'spreadsheet' ? 'csv' : 'parquet';
    const scratch = path.join(bench.folder, `${path.basename(folder)}.${extension}`);
    const cells = await presented(bench, query, reader);
    const copy = `COPY (${cells}) TO ${sqlText(scratch)} (FORMAT ${extension})`;
    const { rowsChanged: rows } = await bench.connection.run(copy);

    const table = childOf(destination, folder);
    const name = reader === 'delta' ? newDataFileName() : `part-00000.${extension}`;
    if (reader === 'delta') {
      const columns = await columnsOf(
        bench,
        `FROM read_parquet(${sqlText(scratch)}, hive_partitioning = false)`,
      );
      this.uncommitted.push({ table, file: { name, bytes: (await stat(scratch)).size, rows, columns } });
    }
    const upload = { scratch, target: childOf(table, name) };
    if (format === 'delta' && reader === 'loader') this.unsent.push(upload);
    else await this.send(upload, bench.signal);
    return rows;
  }

  /** Once begun, it is not interrupted, so that the tables stay of one analysis. */
  async publish(): Promise<void> {
    this.bench.signal?.throwIfAborted();
    // A file whose commit failed may have been committed all the same, so it is no longer ours to delete.
    for (let next; (next = this.uncommitted.shift());)
      await commitDelta(this.output.storage, next.table, next.file);
    for (const upload of this.unsent) await this.send(upload);
  }

  /** Deletes the files that no Delta table has taken. */
  async discard(): Promise<void> {
    for (const { table, file } of this.uncommitted)
      await this.output.storage.remove(childOf(table, file.name));
  }

  private async send({ scratch, target }: (typeof this.unsent)[number], signal?: AbortSignal): Promise<void> {
    await this.output.storage.upload(scratch, target, signal);
    await rm(scratch);
  }
}
