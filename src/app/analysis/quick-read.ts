import { createReadStream } from 'node:fs';
import { open, rm, symlink } from 'node:fs/promises';
import path from 'node:path';
import { CsvParser } from '../../adapters/files/csv.js';
import type { RawRow } from '../../adapters/files/csv.js';
import { compressionOf, decompress, peek } from '../../adapters/files/decompress.js';
import { sqlText } from '../../adapters/duckdb/duckdb.js';
import { FileFault } from '../../adapters/files/fault.js';
import type { Header } from '../../adapters/files/header.js';
import { readTable } from '../../adapters/files/table.js';
import type { Block, TableFile, TableOptions } from '../../adapters/files/block.js';
import { normalizeWritten } from '../loads/customer-files.js';
import type { FileKind, RowOptions } from '../loads/file-kind.js';
import { PLAIN_DETAILS, plainRowsQuery } from './plain-rows.js';
import { MAY_NEED_NORMALIZING } from './normal-forms.js';
import type { Workbench } from '../../adapters/duckdb/workbench.js';

export interface QuickOptions extends RowOptions {
  /** In the order that they are tried. */
  kinds: readonly FileKind[];
  /** Whether a table will show the plain details. They cost more than the rest of a row. */
  keepsDetails: boolean;
  /** Hears of the rows that were staged here, and which the usual reader therefore never counts. */
  onStaged(rows: number): void;
}

const CHUNK_BYTES = 2 ** 20;
const ROWS_PER_NORMALISING = 122_880;
const [NUL, LF, CR, BACKSLASH] = [0, 10, 13, 92];
/** Below the header. */
const FIRST_LINE = 2;

/**
 * Stands in for `readTable`. DuckDB stages the plain rows of a CSV file, and only the others are handed on,
 * with their line numbers. A file that DuckDB might split into rows differently is handed on whole.
 */
export function quickReader(bench: Workbench, options: QuickOptions): typeof readTable {
  const local = path.join(bench.folder, 'source.csv');
  return async function* (file, table) {
    const header = await headerOf(file, table);
    const kind = header && options.kinds.find((each) => each.recognise(header));
    const query = kind && plainRowsQuery(header, kind, cellsOf(local, header));
    try {
      const lines = query && (await fetchLines(file, local));
      if (!header || !query || !lines || !(await parseRows(bench, query, lines - 1))) {
        yield* readTable(file, table);
        return;
      }
      if (options.normalize) await normalizeRows(bench, options, lines - 1);
      options.onStaged(await stage(bench, options));
      const others = bench.pages<{ line: number }>(`
        SELECT row + ${FIRST_LINE} AS line
        FROM (SELECT rowid AS row FROM parsed_rows WHERE NOT is_plain UNION SELECT row FROM normalized WHERE normal IS NULL)
        ORDER BY line`);
      yield* pickLines(local, header, table, others, lines);
    } finally {
      await rm(local, { force: true });
    }
  };
}

async function headerOf(file: TableFile, table: TableOptions): Promise<Header | undefined> {
  if (table.encoding !== undefined || file.read) return undefined;
  for await (const { header } of readTable(file, { ...table, warn: undefined })) {
    return header.delimiter !== undefined && header.line === 1 ? header : undefined;
  }
  return undefined;
}

/** A short row has nulls, which no blank cell gives, and a long one fills `overflow`. */
function cellsOf(local: string, { names, delimiter = ',' }: Header): string {
  const columns = [...names.map((_, i) => `c${i}`), 'overflow'].map((name) => `${name}: 'VARCHAR'`);
  return `read_csv(${sqlText(local)}, auto_detect = false, header = true, columns = {${columns.join(', ')}},
    delim = ${sqlText(delimiter)}, quote = '"', escape = '"', nullstr = chr(1), null_padding = true,
    compression = 'none', max_line_size = 1000000, buffer_size = 4000000)`;
}

/** Puts the file's text at `local` and counts its lines, unless its quoting or line ends are in doubt. */
async function fetchLines(file: TableFile, local: string): Promise<number | undefined> {
  const [head, chunks] = await peek(file.storage.read(file.location), 16);
  const isPacked = compressionOf(head) !== undefined;
  if (file.location.scheme === 'file' && !isPacked) await symlink(file.location.path, local);
  const copy = file.location.scheme === 'file' && !isPacked ? undefined : await open(local, 'wx');
  let [feeds, returns, last] = [0, 0, LF];
  try {
    for await (const chunk of decompress(head, chunks, file)) {
      if (chunk.includes(NUL) || chunk.includes(BACKSLASH)) return undefined;
      feeds += occurrences(chunk, LF);
      returns += occurrences(chunk, CR);
      last = chunk.at(-1) ?? last;
      await copy?.writeFile(chunk);
    }
  } catch (error) {
    // The usual reader reports it, after the rows before it.
    if (error instanceof FileFault) return undefined;
    throw error;
  } finally {
    await copy?.close();
  }
  return returns === 0 || returns === feeds ? feeds + (last === LF ? 0 : 1) : undefined;
}

function occurrences(chunk: Buffer, byte: number): number {
  let count = 0;
  for (let at = -1; (at = chunk.indexOf(byte, at + 1)) >= 0;) count++;
  return count;
}

/** Reads the file into `parsed_rows`. True if each line made one row, so that a row's number gives its line. */
async function parseRows(bench: Workbench, query: string, rows: number): Promise<boolean> {
  try {
    await bench.run(`CREATE OR REPLACE TABLE parsed_rows AS ${query}`);
  } catch (error) {
    if (/^(Invalid Input|Not implemented) Error/.test((error as Error).message)) return false;
    throw error;
  }
  // One row goes the usual way, which is how the header gets its warnings.
  await bench.run(`
    UPDATE parsed_rows SET is_plain = false WHERE rowid = (SELECT min(rowid) FROM parsed_rows WHERE is_plain);
    CREATE TABLE IF NOT EXISTS normalized (row BIGINT, normal VARCHAR);
    TRUNCATE normalized`);
  return (await bench.count('parsed_rows')) === rows;
}

/** Notes in `normalized` each identifier that has another normal form, or none. */
async function normalizeRows(bench: Workbench, { policy }: RowOptions, rows: number): Promise<void> {
  const fetch = async (from: number): Promise<string[]> => {
    if (from >= rows) return [];
    const result = await bench.connection.runAndReadAll(`
      SELECT string_agg(concat_ws(chr(10), rowid, business_unit_of(customer), identifier), chr(10)) FROM parsed_rows
      WHERE rowid >= ${from} AND rowid < ${from + ROWS_PER_NORMALISING} AND is_plain
        AND ${MAY_NEED_NORMALIZING}`);
    return (result.value(0, 0) as string | null)?.split('\n') ?? [];
  };
  const addNormalized = await bench.writer('normalized');
  // DuckDB fetches the next rows meanwhile.
  for (let from = 0, next = fetch(from); from < rows;) {
    const cells = await next;
    next = fetch((from += ROWS_PER_NORMALISING));
    for (let i = 0; i < cells.length; i += 3) {
      const written = cells[i + 2] ?? '';
      const normal = normalizeWritten(written, policy.businessUnit(cells[i + 1] ?? '').country);
      if (normal !== written)
        addNormalized(Number(cells[i]), typeof normal === 'string' ? normal : undefined);
    }
  }
  bench.flush();
}

async function stage(bench: Workbench, { keepsDetails }: QuickOptions): Promise<number> {
  const details = PLAIN_DETAILS.join(', ');
  await bench.run(`
    CREATE OR REPLACE VIEW plain AS
      SELECT parsed_rows.* REPLACE (coalesce(normal, identifier) AS identifier)
      FROM parsed_rows LEFT JOIN normalized ON row = parsed_rows.rowid WHERE is_plain AND (row IS NULL OR normal IS NOT NULL);
    INSERT INTO records BY NAME
      SELECT customer, created_at, checkout_success, identifier, first_seen, first_seen AS seen_at FROM plain WHERE customer IS NOT NULL;
    INSERT INTO raw_details BY NAME
      SELECT customer, min(created_at) AS created_at, ${details} FROM plain
      WHERE ${keepsDetails} AND customer IS NOT NULL AND coalesce(${details}) IS NOT NULL GROUP BY ALL`);
  return (
    (await bench.count('parsed_rows WHERE is_plain')) - (await bench.count('normalized WHERE normal IS NULL'))
  );
}

async function* pickLines(
  local: string,
  header: Header,
  { quotes }: TableOptions,
  wanted: AsyncGenerator<{ line: number }[]>,
  total: number,
): AsyncGenerator<Block> {
  const stream = createReadStream(local, { highWaterMark: CHUNK_BYTES });
  const chunks = (stream as AsyncIterable<Buffer>)[Symbol.asyncIterator]();
  const parser = new CsvParser(header.delimiter ?? ',', header.names.length, FIRST_LINE, quotes);
  let [text, start, line] = [Buffer.alloc(0), 0, 1];
  try {
    for await (const page of wanted) {
      const rows: RawRow[] = [];
      for (const next of page) {
        while (line <= next.line) {
          const end = text.indexOf(LF, start);
          if (end < 0) {
            const more = await chunks.next();
            [text, start] = [
              Buffer.concat([text.subarray(start), more.done ? Buffer.of(LF) : more.value]),
              0,
            ];
            continue;
          }
          parser.line = line;
          if (line++ === next.line) rows.push(...parser.parse(text.toString('utf8', start, end), true));
          start = end + 1;
        }
      }
      yield { header, rows, progress: (line - 1) / total };
    }
  } finally {
    stream.destroy();
  }
}
