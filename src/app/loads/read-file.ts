import type { TableFile, TableOptions } from '../../adapters/files/block.js';
import type { RawRow } from '../../adapters/files/csv.js';
import { FileFault, UnknownHeader } from '../../adapters/files/fault.js';
import { readTable } from '../../adapters/files/table.js';
import { shouldYield, yieldToEventLoop } from '../../adapters/runtime/event-loop.js';
import { closest, explainRefusal } from './columns/explain.js';
import { JSON_FIELDS } from './fields.js';
import { type Mapping, mappingOf } from './columns/mapping.js';
import type { ReadOptions } from './read-options.js';
import { RowReader } from './row-reader.js';
import type { FileOptions, Rows } from './rows.js';

/** A group of rows that is larger than this is split all the same. */
const MAX_GROUP_ROWS = 5000;

export function tableOptionsOf(options: ReadOptions & Pick<FileOptions, 'kinds' | 'signal'>): TableOptions {
  const { kinds, columns, encoding, quotes, signal } = options;
  return {
    recognise: (header) => mappingOf(header, kinds, options)?.missing.length === 0,
    jsonColumns: JSON_FIELDS.flatMap((field) => columns?.[field] ?? field),
    encoding,
    quotes,
    signal,
  };
}

/** A file's rows, in batches. A fault that stops the file is its last rejected row. */
export async function* readFile(file: TableFile, options: FileOptions): AsyncGenerator<Rows, void, void> {
  const { kinds, signal, afterLine } = options;
  const table = tableOptionsOf(options);
  let reader: RowReader | undefined;
  let layout: Rows['layout'];
  const start = (): Rows => ({
    layout,
    items: [],
    lines: [],
    buyers: [],
    rejected: [],
    rowsRead: 0,
    lastLine: 0,
    progress: 1,
  });
  let batch = start();
  let progress = 0;
  const readBlocks = (file.partitions.isEmpty && options.readTable) || readTable;
  try {
    for await (const block of readBlocks(file, { ...table, warn: (text) => options.warn(text) })) {
      const { header } = block;
      if (!reader) {
        const mapping = mappingOf(header, kinds, options) as Mapping;
        batch.layout = layout = { header, mapping };
        reader = new RowReader(header, mapping, options, () => readTable(file, table));
      }
      for (let i = 0; i < block.rows.length; i++) {
        const raw = block.rows[i] as RawRow;
        if (header.isRepeatedBy(raw.cells)) continue;
        if (raw.line <= afterLine) {
          reader.watch(raw);
          if (!reader.mapper.isOrdered) continue;
          const row = reader.map(raw);
          for (let need; (need = reader.read(row, start(), true));) await need.scan();
          continue;
        }
        const row = reader.map(raw);
        const startsGroup = reader.startsGroup(row);
        if (batch.rowsRead >= options.batchRows + (startsGroup ? 0 : MAX_GROUP_ROWS)) {
          yield { ...batch, progress: progress + ((block.progress - progress) * i) / block.rows.length };
          batch = start();
        }
        reader.watch(raw, batch);
        options.onRow?.(reader.mapper.header, row);
        for (let need; (need = reader.read(row, batch));) await need.scan();
        if (options.stopAtError && batch.rejected.length > 0) return yield { ...batch, progress };
        if (i % 8 === 0 && shouldYield()) {
          await yieldToEventLoop();
          signal?.throwIfAborted();
        }
      }
      progress = block.progress;
      signal?.throwIfAborted();
    }
  } catch (error) {
    if (!(error instanceof FileFault)) throw error;
    const isUnknown = error instanceof UnknownHeader;
    if (isUnknown) batch.layout = closest(error.candidates, kinds, options);
    const message = isUnknown ? explainRefusal(batch.layout, kinds, options) : error.message;
    batch.rejected.push({ line: error.line, message });
    batch.rowsRead++;
    batch.isUnreadable = reader === undefined;
  }
  yield { ...batch, lastLine: Number.MAX_SAFE_INTEGER };
}
