import { createReadStream, createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { invalidRequest, Problem } from '../../domain/common/problem.js';
import { Folders, followLinks, pathFault } from './folder.js';
import { contains, hasDotSegment, keyFault, parseLocation, urlOf } from './location.js';
import type { Location, S3Location, Store, StoredFile } from './location.js';

/** Faults of the location that was asked for, and not of the storage. */
const BAD_LOCATIONS: Record<string, string> = {
  ENOTDIR: 'a part of the path is a file, not a folder',
  EISDIR: 'it is a folder, not a file',
  ENAMETOOLONG: 'the path, or a name in it, is too long',
  ELOOP: 'its symlinks lead in a circle',
  EILSEQ: 'the file system does not allow that name',
  NoSuchBucket: 'there is no such bucket',
  InvalidBucketName: "that is not a bucket's name",
  KeyTooLongError: 'the key is too long',
};

const REMEDIES: Record<string, string> = {
  ...BAD_LOCATIONS,
  ENOENT: 'it is not there, or is a symlink to nothing',
  EACCES: "the service's user lacks permission",
  ENOSPC: 'the disk is full',
  NoSuchKey: 'it is no longer there',
  PreconditionFailed: 'it changed while it was being read',
  AccessDenied: "the service's AWS role lacks permission",
  CredentialsProviderError: 'no AWS credentials were found; set the AWS_* variables or attach a role',
  AbortError: 'it did not answer in time',
  ECONNREFUSED: 'nothing answers at the S3 endpoint; check AWS_ENDPOINT_URL_S3',
};

/** Folders and S3, within the allowed locations. Every method fails with a Problem. */
export class Storage {
  private readonly folders = new Folders((location) => this.admit(location));
  private s3?: Promise<Store<S3Location>>;

  constructor(private readonly locations: readonly string[] | 'anywhere') {}

  /**
   * Reads a source or destination. A 403 if it lies outside the allowed locations, whether or not it exists,
   * and a 400 about `field` if nothing could ever be there.
   */
  async resolve(text: string, field = 'source'): Promise<Location> {
    const location = parseLocation(text);
    if (!location)
      throw new Problem(
        403,
        'location_not_allowed',
        'That is not a path, a file:/// URL, or an s3:// URL without "..".',
      );
    const admitted = await this.admit(location);
    const fault = admitted.scheme === 'file' ? await pathFault(admitted.path) : keyFault(admitted);
    const cause = fault && BAD_LOCATIONS[fault];
    if (cause) throw invalidRequest({ field, message: `cannot be used: ${cause}` });
    return admitted;
  }

  /** The one file that a location names, or all those below it, by name. None if nothing is there. */
  list(location: Location): Promise<StoredFile[]> {
    return this.using(location, 'list', async (store, admitted) => {
      const files: StoredFile[] = [];
      for await (const file of store.list(admitted)) files.push(file);
      return files.sort((a, b) => (a.name < b.name ? -1 : 1));
    });
  }

  isEmpty(location: Location, signal?: AbortSignal): Promise<boolean> {
    return this.using(location, 'list', async (store, admitted) => {
      const files = store.list(admitted, signal)[Symbol.asyncIterator]();
      const { done } = await files.next();
      await files.return?.();
      return done === true;
    });
  }

  async *read(location: Location, signal?: AbortSignal): AsyncGenerator<Buffer> {
    const stream = await this.using(
      location,
      'read',
      (store, admitted) => store.read(admitted, signal),
      signal,
    );
    try {
      yield* stream as AsyncIterable<Buffer>;
    } catch (error) {
      signal?.throwIfAborted();
      throw explained(error, 'read', location);
    }
  }

  readAll(location: Location, signal?: AbortSignal): Promise<Buffer> {
    return buffer(this.read(location, signal));
  }

  async download(location: Location, localPath: string, signal?: AbortSignal): Promise<void> {
    await pipeline(this.read(location, signal), createWriteStream(localPath, { mode: 0o600 }), { signal });
  }

  /** Creates or replaces one file, and the folders above it. */
  write(location: Location, content: string | Buffer, signal?: AbortSignal): Promise<void> {
    const stream = Readable.from([Buffer.from(content)]);
    return this.using(location, 'write', (store, admitted) => store.write(admitted, stream, signal), signal);
  }

  /** Creates one file, whole at once, unless it is there. Of writers who race, one gets true. */
  create(location: Location, content: string): Promise<boolean> {
    return this.using(location, 'write', (store, admitted) => store.create(admitted, content));
  }

  upload(localPath: string, location: Location, signal?: AbortSignal): Promise<void> {
    return this.using(
      location,
      'write',
      (store, admitted) => store.write(admitted, createReadStream(localPath), signal),
      signal,
    );
  }

  /** Deletes the one file, or all those below the location. */
  remove(location: Location): Promise<void> {
    return this.using(location, 'delete', (store, admitted) => store.remove(admitted));
  }

  /** Admits the location afresh, since a symlink can change while a job waits. */
  private async using<Result>(
    location: Location,
    verb: string,
    work: (store: Store<Location>, admitted: Location) => Promise<Result>,
    signal?: AbortSignal,
  ): Promise<Result> {
    const admitted = await this.admit(location);
    try {
      if (admitted.scheme === 'file') return await work(this.folders, admitted);
      // The SDK takes a while to import, and many services never need it.
      this.s3 ??= import('../s3/s3.js').then(({ S3 }) => new S3());
      return await work(await this.s3, admitted);
    } catch (error) {
      signal?.throwIfAborted();
      throw explained(error, verb, location);
    }
  }

  private async admit<Where extends Location>(location: Where): Promise<Where> {
    const real = await withoutLinks(location);
    if (real.scheme === 's3' && hasDotSegment(real.key))
      throw forbidden(`${urlOf(real)} has a "." or ".." segment.`);
    if (this.locations === 'anywhere') return real;
    for (const allowed of this.locations.flatMap((text) => parseLocation(text) ?? [])) {
      if (contains(await withoutLinks(allowed), real)) return real;
    }
    if (this.locations.length === 0) throw forbidden('No location is allowed.');
    throw forbidden(`${urlOf(location)} is outside the allowed locations, or is a symlink that leaves them.`);
  }
}

async function withoutLinks<Where extends Location>(location: Where): Promise<Where> {
  return location.scheme === 'file' ? { ...location, path: await followLinks(location.path) } : location;
}

function forbidden(cause: string): Problem {
  const remedy = 'Set KINDRED_LOCATIONS to the file:// and s3:// prefixes that jobs may read and write.';
  return new Problem(403, 'location_not_allowed', `${cause} ${remedy}`);
}

function explained(error: unknown, verb: string, location: Location): Problem {
  if (error instanceof Problem) return error;
  const { code, name, message, path } = error as NodeJS.ErrnoException;
  const cause = REMEDIES[code ?? name] ?? `${message} (${code ?? name})`;
  const status = (code ?? name) in BAD_LOCATIONS ? 400 : 502;
  return new Problem(status, 'storage_failed', `Could not ${verb} ${path ?? urlOf(location)}: ${cause}.`);
}
