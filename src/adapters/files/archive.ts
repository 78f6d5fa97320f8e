import { isUtf8 } from 'node:buffer';
import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { crc32 } from 'node:zlib';
import type { Entry } from 'yauzl';
import { Problem } from '../../domain/common/problem.js';
import type { TableFile } from './block.js';
import { checkExpansion, damaged, decompress, peek } from './decompress.js';
import { FileFault } from './fault.js';

export type ArchiveFormat = 'ZIP' | 'tar';

interface Member {
  name: string;
  content: AsyncIterable<Buffer>;
}

const MAX_MEMBERS = 10_000;
const TAR_BLOCK = 512;
const [STORED, DEFLATED] = [0, 8];

/** By its first bytes, under any compression. */
export async function archiveFormatOf(
  file: TableFile,
  signal?: AbortSignal,
): Promise<ArchiveFormat | undefined> {
  const [head, chunks] = await peek(file.storage.read(file.location, signal), 16);
  let start = Buffer.alloc(0);
  try {
    for await (const chunk of decompress(head, chunks, file))
      if ((start = Buffer.concat([start, chunk])).length >= TAR_BLOCK) break;
  } catch (error) {
    // The reading proper reports it.
    if (!(error instanceof FileFault)) throw error;
  }
  if (/^504b(0304|0506)/.test(head.toString('hex', 0, 4))) return 'ZIP';
  return /^ustar[ \0]/.test(start.toString('latin1', 257, 263)) && start.includes(0) ? 'tar' : undefined;
}

/** Writes an archive's files into `folder`, and resolves to their names and their size. */
export async function extract(
  file: TableFile,
  format: ArchiveFormat,
  folder: string,
  signal?: AbortSignal,
): Promise<{ names: string[]; bytes: number }> {
  const names: string[] = [];
  let bytes = 0;
  async function* counted(content: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of content) {
      checkExpansion((bytes += chunk.length), file);
      yield chunk;
    }
  }
  try {
    const members = format === 'ZIP' ? zipMembers(file, `${folder}.zip`, signal) : tarMembers(file, signal);
    for await (const { name, content } of members) {
      const target = path.join(folder, name);
      if (!target.startsWith(folder + path.sep))
        throw new FileFault('A member\'s name leads out of the archive with "..". Pack it again.');
      if (names.push(path.relative(folder, target)) > MAX_MEMBERS)
        throw new FileFault(`The archive has more than the limit of ${MAX_MEMBERS} files. Unpack it first.`);
      await mkdir(path.dirname(target), { recursive: true });
      await pipeline(counted(content), createWriteStream(target, { flags: 'wx' }), { signal });
    }
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof FileFault || error instanceof Problem) throw error;
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOSPC') throw new Problem(507, 'disk_full', `TMPDIR has no room to unpack ${file.name}.`);
    if (code === 'EEXIST') throw new FileFault('The archive has two members of one name. Pack it again.');
    throw damaged(format);
  }
  return { names, bytes };
}

/** ZIP keeps its index at the end, so one in S3 is downloaded to `copy`. */
async function* zipMembers(file: TableFile, copy: string, signal?: AbortSignal): AsyncGenerator<Member> {
  const { openPromise } = (await import('yauzl')).default;
  const { location } = file;
  if (location.scheme !== 'file') await file.storage.download(location, copy, signal);
  const zip = await openPromise(location.scheme === 'file' ? location.path : copy, { autoClose: false });
  async function* checked(entry: Entry): AsyncGenerator<Buffer> {
    let sum = 0;
    for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      sum = crc32(chunk, sum);
      yield chunk;
    }
    if (sum !== entry.crc32) throw damaged('ZIP');
  }
  try {
    for await (const entry of zip.eachEntry()) {
      if (entry.fileName.endsWith('/')) continue;
      if (entry.isEncrypted()) throw new FileFault('This ZIP archive has a password. Unpack it first.');
      if (![STORED, DEFLATED].includes(entry.compressionMethod))
        throw new FileFault('This ZIP archive uses Deflate64, LZMA or another rare method. Unpack it first.');
      // Most tools write UTF-8 without saying so.
      const name = isUtf8(entry.fileNameRaw) ? entry.fileNameRaw.toString() : entry.fileName;
      yield { name: name.replaceAll('\\', '/'), content: checked(entry) };
    }
  } finally {
    zip.close();
  }
}

async function* tarMembers(file: TableFile, signal?: AbortSignal): AsyncGenerator<Member> {
  const tar = (await import('tar-stream')).default.extract();
  const [head, chunks] = await peek(file.storage.read(file.location, signal), 16);
  const bytes = Readable.from(decompress(head, chunks, file));
  bytes.on('error', (error) => tar.destroy(error)).pipe(tar);
  try {
    for await (const entry of tar) {
      const { name, type } = entry.header;
      if (type === 'file' || type === 'contiguous-file') yield { name, content: entry };
      else if (type === 'directory') entry.resume();
      else throw new FileFault('The archive holds a link or a special file. Pack it again, with tar -h.');
    }
  } finally {
    bytes.destroy();
  }
}
