import { pipeline, Readable } from 'node:stream';
import { createUnzip } from 'node:zlib';
import type { TableFile } from './block.js';
import { FileFault } from './fault.js';

/** Real tables shrink 5 to 50 times. A file built to exhaust its reader shrinks about 1,000 times. */
const MAX_EXPANSION = 200;
const EXPANSION_CHECKED_FROM_BYTES = 8 * 2 ** 20;

// Small, so that the count of bytes taken in keeps close to what has come out.
const SLICE_BYTES = 4096;
const CHUNK_BYTES = 256 * 1024;

/** As much as `zstd --long` asks for, and what its decoder allows by default. */
const MAX_ZSTD_WINDOW_LOG = 27;

/** What an unpacked size is held against. */
type Packed = Pick<TableFile, 'size' | 'expansion'>;

/** Takes bytes, and hands on what they hold before it returns. It knows no backpressure. */
interface Decoder {
  write(chunk: Buffer): void;
  end(): void;
}

/** A stream's first bytes (at least `length`, if it has that many), and the whole stream again. */
export async function peek(
  chunks: AsyncGenerator<Buffer>,
  length: number,
): Promise<[Buffer, AsyncGenerator<Buffer>]> {
  let head = Buffer.alloc(0);
  while (head.length < length) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* whole(): AsyncGenerator<Buffer, void> {
    try {
      yield head;
      yield* chunks;
    } finally {
      await chunks.return(undefined);
    }
  }
  return [head, whole()];
}

export function compressionOf(head: Buffer): 'gzip' | 'deflate' | 'bzip2' | 'Zstandard' | undefined {
  const magic = head.toString('hex', 0, 4);
  if (magic.startsWith('1f8b')) return 'gzip';
  if (/^78(01|9c|da)/.test(magic)) return 'deflate';
  if (/^(28b52ffd|5.2a4d18)/.test(magic)) return 'Zstandard';
  return /^BZh[1-9](1AY&SY|.rE8P)/s.test(head.toString('latin1', 0, 10)) ? 'bzip2' : undefined;
}

/** Goes by a file's first bytes, not its name. `consumed` hears how many of its bytes have been used. */
export async function* decompress(
  head: Buffer,
  chunks: AsyncGenerator<Buffer>,
  { expansion }: Packed,
  consumed?: (bytes: number) => void,
): AsyncGenerator<Buffer, void> {
  const format = compressionOf(head);
  let [taken, given] = [0, 0];
  const count = (block: Buffer): void => checkExpansion((given += block.length), { size: taken, expansion });
  if (format === undefined) {
    for await (const chunk of chunks) {
      consumed?.((taken += chunk.length));
      yield chunk;
    }
  } else if (format === 'gzip' || format === 'deflate') {
    const inflater = createUnzip({ chunkSize: CHUNK_BYTES });
    pipeline(Readable.from(slices(chunks)), inflater, () => undefined);
    try {
      for await (const chunk of inflater as AsyncIterable<Buffer>) {
        taken = inflater.bytesWritten;
        count(chunk);
        consumed?.(taken);
        yield chunk;
      }
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code?.startsWith('Z_') ? damaged(format) : error;
    }
  } else {
    const blocks: Buffer[] = [];
    const decoder = await (format === 'bzip2' ? bzip2Decoder : zstdDecoder)((block) => {
      count(block);
      if (block.length > 0) blocks.push(block);
    });
    function* decoded(step: () => void): Generator<Buffer> {
      let failure: Error | undefined;
      try {
        step();
      } catch (error) {
        failure = error instanceof FileFault ? error : damaged(format as string);
      }
      consumed?.(taken);
      yield* blocks.splice(0);
      if (failure) throw failure;
    }
    for await (const chunk of format === 'bzip2' ? chunks : slices(chunks)) {
      taken += chunk.length;
      yield* decoded(() => decoder.write(chunk));
    }
    yield* decoded(() => decoder.end());
  }
}

async function bzip2Decoder(onBlock: (block: Buffer) => void): Promise<Decoder> {
  // An old-style stream, which decodes within write() and end().
  const inflater = (await import('unbzip2-stream')).default();
  let failure: Error | undefined;
  inflater.on('data', onBlock).on('error', (error: Error) => (failure ??= error));
  const checked = (_: unknown): void => {
    if (failure) throw failure;
  };
  return { write: (chunk) => checked(inflater.write(chunk)), end: () => checked(inflater.end()) };
}

async function zstdDecoder(onBlock: (block: Buffer) => void): Promise<Decoder> {
  const inflater = new (await import('fzstd')).Decompress((block) => onBlock(Buffer.from(block)));
  let isFirst = true;
  return {
    write(chunk) {
      // The decoder sets aside as much memory as the frame's header asks for.
      const [, , , , flags = 0, window = 0] = chunk;
      if (isFirst && chunk[0] === 0x28 && !(flags & 0x20) && 10 + (window >> 3) > MAX_ZSTD_WINDOW_LOG)
        throw new FileFault('The Zstandard window is past the limit of 128 MiB. Compress it without --long.');
      isFirst = false;
      inflater.push(chunk);
    },
    end: () => void inflater.push(new Uint8Array(), true),
  };
}

async function* slices(chunks: AsyncGenerator<Buffer>): AsyncGenerator<Buffer, void> {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += SLICE_BYTES) yield chunk.subarray(at, at + SLICE_BYTES);
  }
}

export function checkExpansion(expanded: number, { size, expansion = 1 }: Packed): void {
  if (expanded <= EXPANSION_CHECKED_FROM_BYTES || expanded * expansion <= size * MAX_EXPANSION) return;
  throw new FileFault(
    `The decompressed size is past the limit of ${MAX_EXPANSION} times the file's size. If the file is sound, load it uncompressed.`,
  );
}

export function damaged(format: string): FileFault {
  return new FileFault(
    `The ${format} data is damaged or cut short, so the rest of the file was not read. Copy or export it again.`,
  );
}
