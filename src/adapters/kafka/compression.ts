import { compressionsAlgorithms } from '@platformatic/kafka';
import { decompress } from 'fzstd';

const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
/** The magic and two version numbers. */
const XERIAL_HEADER_BYTES = 16;

/** Java's producer frames Snappy as snappy-java does: a header, and then blocks that each follow their length. */
function* snappyBlocks(data: Buffer): Generator<Buffer> {
  if (!data.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) {
    yield data;
    return;
  }
  for (let at = XERIAL_HEADER_BYTES; at < data.length;) {
    const end = at + 4 + data.readUInt32BE(at);
    yield data.subarray(at + 4, end);
    at = end;
  }
}

/** Teaches the library what it cannot read: Java's Snappy, and zstd on a Node that has none. */
export function extendCompressions(): void {
  const { snappy, zstd } = compressionsAlgorithms;
  const readBlock = snappy.decompressSync.bind(snappy);
  Object.assign(snappy, {
    decompressSync: (data: Buffer) =>
      Buffer.concat(Array.from(snappyBlocks(data), (block) => readBlock(block))),
  });
  if (!zstd.available)
    Object.assign(zstd, { decompressSync: (data: Buffer) => Buffer.from(decompress(data)) });
}
