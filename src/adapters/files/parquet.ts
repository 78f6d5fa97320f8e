import { Problem } from '../../domain/common/problem.js';
import { arrayName } from './arrays.js';
import type { Block, TableFile, TableOptions } from './block.js';
import { checkExpansion } from './decompress.js';
import { FileFault, UnknownHeader } from './fault.js';
import { Header } from './header.js';
import { asText, type Cell, cellsOf } from './parquet-cells.js';
import { openParquet, type ParquetFile, sqlName } from './parquet-file.js';
import { MAX_CELL_LENGTH } from './row.js';

/** What a table that the file belongs to makes of it. */
export interface ParquetView {
  /** The table's columns, as a SELECT list over the file's. */
  select(parquet: ParquetFile): Promise<string>;
  /** By the row's index, from 0. */
  isDeleted(index: number): boolean;
}

const CODECS = ['UNCOMPRESSED', 'SNAPPY', 'GZIP', 'BROTLI', 'ZSTD', 'LZ4_RAW'];
const MAX_MAP_KEYS = 100;

/** Gives every cell as the text that a CSV file would hold. A row's number stands for its line. */
export async function* readParquet(
  file: TableFile,
  options: TableOptions,
  view?: ParquetView,
): AsyncGenerator<Block, void> {
  const { signal } = options;
  const parquet = await openParquet(file.storage, file.location, signal);
  let line = 0;
  try {
    await checkPacking(parquet, file);
    const [[total] = []] = await parquet.query(`SELECT num_rows FROM parquet_file_metadata(${parquet.path})`);
    const from = view ? `(SELECT ${await view.select(parquet)} FROM ${parquet.rows})` : parquet.rows;
    const cells = await cellsIn(parquet, from, new Header(options.jsonColumns ?? []));
    const header = new Header(cells.map(({ name, isArray }) => (isArray ? arrayName(name) : name)));
    if (!options.recognise(header)) throw new UnknownHeader([header]);

    const texts = cells.map(({ sql }) => `coalesce(left(${sql}, ${MAX_CELL_LENGTH}), '')`);
    const result = await parquet.connection.stream(`SELECT ${texts.join(', ')} FROM ${from}`);
    for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk()) {
      const rows = chunk
        .getRows()
        .map((row) => ({ line: ++line, cells: row as string[] }))
        .filter((row) => row.cells.some(Boolean) && !view?.isDeleted(row.line - 1));
      yield { header, rows, progress: line / Number(total) };
    }
    // A stream that fails part of the way just ends.
    if (line < Number(total)) throw new Error('The rows ended early.');
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof FileFault || error instanceof Problem) throw error;
    throw new FileFault(
      'The Parquet data is damaged, cut short or too large to unpack, so the rest of the file was not read. Copy or export it again.',
      line + 1,
    );
  } finally {
    await parquet.close();
  }
}

async function checkPacking(parquet: ParquetFile, file: TableFile): Promise<void> {
  const codecs = (await parquet.query(
    `SELECT compression, sum(total_uncompressed_size) FROM parquet_metadata(${parquet.path}) GROUP BY ALL`,
  )) as [string, bigint][];
  const [unknown] = codecs.find(([codec]) => !CODECS.includes(codec)) ?? [];
  if (unknown !== undefined)
    throw new FileFault(
      `This Parquet file is compressed with ${unknown}. Write it with snappy, gzip or zstd.`,
    );
  checkExpansion(
    codecs.reduce((sum, [, bytes]) => sum + Number(bytes), 0),
    file,
  );
}

async function cellsIn(parquet: ParquetFile, from: string, kept: Header): Promise<Cell[]> {
  const keysOf = async (map: string): Promise<string[] | undefined> => {
    const keys = await parquet.query(
      `SELECT DISTINCT unnest(map_keys(${map})) FROM ${from} ORDER BY 1 LIMIT ${MAX_MAP_KEYS + 1}`,
    );
    return keys.length > MAX_MAP_KEYS ? undefined : keys.map(([key]) => key as string);
  };
  const cells: Cell[] = [];
  for (const [name, type] of await parquet.columnsOf(from)) {
    if (kept.has(name)) cells.push({ name, sql: asText(sqlName(name), String(type)) });
    else cells.push(...(await cellsOf(name, sqlName(name), type, keysOf)));
  }
  return cells;
}
