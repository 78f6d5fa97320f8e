import type { Block, TableFile, TableOptions } from './block.js';
import { HEADER_WITHIN_CHARACTERS, readCsv } from './csv-table.js';
import { peek } from './decompress.js';
import { UnknownHeader } from './fault.js';
import type { Header } from './header.js';
import { isJsonLines, readJsonLines } from './json-lines.js';
import { readParquet } from './parquet.js';
import { readText, takeText } from './text.js';

/** Reads CSV, JSON lines or Parquet, whatever the file is called. An empty file gives nothing. */
export async function* readTable(file: TableFile, options: TableOptions): AsyncGenerator<Block, void> {
  const { partitions, read = readByContent } = file;
  if (partitions.isEmpty) return yield* read(file, options);
  const recognise = (header: Header): boolean => options.recognise(partitions.widen(header));
  try {
    yield* partitions.fill(read(file, { ...options, recognise }));
  } catch (error) {
    if (error instanceof UnknownHeader)
      error.candidates = error.candidates.map((each) => partitions.widen(each));
    throw error;
  }
}

async function* readByContent(file: TableFile, options: TableOptions): AsyncGenerator<Block, void> {
  if (file.size === 0) return;
  const [head, chunks] = await peek(file.storage.read(file.location, options.signal), 16);
  if (head.toString('latin1', 0, 4) === 'PAR1') {
    await chunks.next();
    await chunks.return(undefined);
    return yield* readParquet(file, options);
  }
  let progress = 0;
  const texts = readText(file, options, (share) => (progress = share), [head, chunks]);
  try {
    const start = await takeText(texts, HEADER_WITHIN_CHARACTERS);
    if (isJsonLines(start)) {
      await texts.return();
      return yield* readJsonLines(file, options);
    }
    for await (const block of readCsv(file, options, start, texts)) yield { ...block, progress };
  } finally {
    await texts.return();
  }
}
