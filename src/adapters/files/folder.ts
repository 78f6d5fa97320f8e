import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { link, mkdir, open, readdir, readlink, realpath, rm, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { FolderLocation, Store, StoredFile } from './location.js';

const MAX_LINKS = 40;
const MAX_NAME_BYTES = 255;
const CHUNK_BYTES = 256 * 1024;

/** Where a path leads once symlinks are followed, dangling ones too. Its end need not exist yet. */
export async function followLinks(file: string, links = 0): Promise<string> {
  const real = await realpath(file).catch(() => undefined);
  if (real !== undefined) return real;
  const parent = await followLinks(path.dirname(file), links);
  const end = path.join(parent, path.basename(file));
  const target = links < MAX_LINKS ? await readlink(end).catch(() => undefined) : undefined;
  return target === undefined ? end : followLinks(path.resolve(parent, target), links + 1);
}

/** The code of the error that the path gives, or will give once the folders above it are made. */
export async function pathFault(file: string): Promise<string | undefined> {
  const code = await stat(file).then(
    () => undefined,
    (error: NodeJS.ErrnoException) => error.code,
  );
  const hasLongName = file.split(path.sep).some((name) => Buffer.byteLength(name) > MAX_NAME_BYTES);
  return code === 'ENOENT' && hasLongName ? 'ENAMETOOLONG' : code;
}

export class Folders implements Store<FolderLocation> {
  /** `admit` follows a path's symlinks, and throws if it then lies outside the allowed locations. */
  constructor(private readonly admit: (location: FolderLocation) => Promise<FolderLocation>) {}

  async *list(location: FolderLocation): AsyncIterable<StoredFile<FolderLocation>> {
    const exists = await stat(location.path).then(
      () => true,
      (error: NodeJS.ErrnoException) => {
        if (error.code === 'ENOENT') return false;
        throw error;
      },
    );
    if (exists) yield* this.walk(location.path, '', new Set());
  }

  /** `seen` holds the folders visited, since a symlink can lead back to one. */
  private async *walk(
    file: string,
    name: string,
    seen: Set<string>,
  ): AsyncIterable<StoredFile<FolderLocation>> {
    const location = await this.admit({ scheme: 'file', path: file });
    const stats = await stat(location.path);
    if (stats.isFile()) {
      const version = `${stats.size}/${stats.mtimeMs}`;
      yield { location, name: name || path.basename(file), size: stats.size, version };
    } else if (stats.isDirectory() && !seen.has(location.path)) {
      seen.add(location.path);
      for (const entry of (await readdir(location.path)).sort()) {
        yield* this.walk(path.join(location.path, entry), path.posix.join(name, entry), seen);
      }
    }
  }

  async read(location: FolderLocation, signal?: AbortSignal): Promise<Readable> {
    signal?.throwIfAborted();
    return (await open(location.path)).createReadStream({ highWaterMark: CHUNK_BYTES });
  }

  async write(location: FolderLocation, content: Readable, signal?: AbortSignal): Promise<void> {
    await mkdir(path.dirname(location.path), { recursive: true });
    await pipeline(content, createWriteStream(location.path), { signal });
  }

  /** A link, unlike a rename, fails if its name is taken. */
  async create(location: FolderLocation, content: string): Promise<boolean> {
    const draft = path.join(path.dirname(location.path), `.${randomUUID()}.tmp`);
    await mkdir(path.dirname(draft), { recursive: true });
    try {
      await writeFile(draft, content, { flush: true });
      await link(draft, location.path).catch((error: NodeJS.ErrnoException) => {
        // Some mounts have no links.
        if (error.code === 'EEXIST') throw error;
        return writeFile(location.path, content, { flag: 'wx' });
      });
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
      throw error;
    } finally {
      await rm(draft, { force: true });
    }
  }

  remove(location: FolderLocation): Promise<void> {
    return rm(location.path, { recursive: true, force: true });
  }
}
