import { crc32 } from 'node:zlib';
import type { RoaringBitmap32 } from 'roaring-wasm';
import { Problem } from '../../../domain/common/problem.js';
import { FileFault } from '../fault.js';
import type { Location } from '../location.js';
import type { Storage } from '../storage.js';
import type { DeletionVector } from './actions.js';

const Z85 = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';
const UUID_LENGTH = 20;
const PORTABLE = 1_681_511_377;
/** An earlier format, which the protocol's own inline example has, with its numbers big-endian. */
const NATIVE = 1_681_511_376;

/** The indexes of a file's deleted rows. The caller disposes of it. `locate` takes a path as the log writes it. */
export async function readDeletedRows(
  storage: Storage,
  vector: DeletionVector,
  locate: (path: string) => Location,
  signal?: AbortSignal,
): Promise<RoaringBitmap32> {
  const { storageType, pathOrInlineDv: text, sizeInBytes, cardinality } = vector;
  if (!['i', 'u', 'p'].includes(storageType))
    throw new FileFault(`Its deletion vector has the storage type ${storageType}, which Kindred lacks.`);
  const { RoaringBitmap32 } = await import('roaring-wasm');
  try {
    const bytes =
      storageType === 'i'
        ? fromZ85(text).subarray(0, sizeInBytes)
        : await readStored(storage, locate(storageType === 'p' ? text : pathOf(text)), vector, signal);
    const rows = RoaringBitmap32.deserialize(firstBitmap(bytes), 'portable');
    if (rows.size === cardinality) return rows;
    rows.dispose();
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof Problem) throw error;
  }
  throw new FileFault('Its deletion vector is damaged, so the file was not read. Copy the table again.');
}

/** An optional folder, and then a UUID. */
function pathOf(text: string): string {
  const hex = fromZ85(text.slice(-UUID_LENGTH)).toString('hex');
  const name = `deletion_vector_${hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')}.bin`;
  return text.length > UUID_LENGTH ? `${encodeURIComponent(text.slice(0, -UUID_LENGTH))}/${name}` : name;
}

/** A file holds several vectors, each between its size and its checksum. */
async function readStored(
  storage: Storage,
  location: Location,
  { offset, sizeInBytes }: DeletionVector,
  signal?: AbortSignal,
): Promise<Buffer> {
  const entry = (await storage.readAll(location, signal)).subarray(offset ?? 1);
  const bytes = entry.subarray(4, 4 + sizeInBytes);
  if (entry.readUInt32BE(0) !== sizeInBytes || entry.readUInt32BE(4 + sizeInBytes) !== crc32(bytes))
    throw new Error('The checksum differs.');
  return bytes;
}

/** There is a bitmap for each 2^32 rows. No file has more, and the cardinality would show it. */
function firstBitmap(bytes: Buffer): Buffer {
  if (bytes.readUInt32LE(0) === PORTABLE) return bytes.subarray(16);
  if (bytes.readUInt32LE(0) === NATIVE || bytes.readUInt32BE(0) === NATIVE) return bytes.subarray(12);
  throw new Error('The format is not known.');
}

function fromZ85(text: string): Buffer {
  const bytes = Buffer.alloc((text.length / 5) * 4);
  for (let at = 0; at < text.length; at += 5) {
    const digits = [...text.slice(at, at + 5)].map((char) => Z85.indexOf(char));
    if (digits.includes(-1)) throw new Error('This is not Z85.');
    bytes.writeUInt32BE(
      digits.reduce((sum, digit) => sum * 85 + digit),
      (at / 5) * 4,
    );
  }
  return bytes;
}
