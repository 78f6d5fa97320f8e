import path from 'node:path';
import { Readable } from 'node:stream';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  paginateListObjectsV2,
  PutObjectCommand,
  S3Client,
  S3ServiceException,
} from '@aws-sdk/client-s3';
import type { GetObjectCommandInput, GetObjectCommandOutput } from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import type { S3Location, Store, StoredFile } from '../files/location.js';

const MAX_FRUITLESS_READS = 3;

export class S3 implements Store<S3Location> {
  private readonly client = new S3Client({
    // Servers other than AWS's rarely have a host name for each bucket.
    forcePathStyle: Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL),
    followRegionRedirects: true,
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 120_000 },
  });

  /** The objects under `key/`, or else the object that has the key. */
  async *list(location: S3Location, signal?: AbortSignal): AsyncIterable<StoredFile<S3Location>> {
    const prefix = location.key === '' ? '' : `${location.key}/`;
    let found = false;
    for await (const page of paginateListObjectsV2(
      { client: this.client },
      { Bucket: location.bucket, Prefix: prefix },
      { abortSignal: signal },
    )) {
      for (const { Key: key = '', Size: size = 0, ETag: version = '' } of page.Contents ?? []) {
        // The S3 console makes an empty object for each folder.
        if (key.endsWith('/')) continue;
        found = true;
        yield { location: { ...location, key }, name: key.slice(prefix.length), size, version };
      }
    }
    if (found || location.key === '') return;
    try {
      const head = await this.client.send(new HeadObjectCommand(objectOf(location)), { abortSignal: signal });
      const name = path.posix.basename(location.key);
      yield { location, name, size: head.ContentLength ?? 0, version: head.ETag ?? '' };
    } catch (error) {
      // A role that may list only one prefix gets 403 for a key that is not there.
      const status = error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;
      if (status !== 404 && status !== 403) throw error;
    }
  }

  async read(location: S3Location, signal?: AbortSignal): Promise<Readable> {
    const get = (more?: Partial<GetObjectCommandInput>): Promise<GetObjectCommandOutput> =>
      this.client.send(new GetObjectCommand({ ...objectOf(location), ...more }), { abortSignal: signal });
    return Readable.from(resuming(await get(), get, signal), { objectMode: false });
  }

  async write(location: S3Location, content: Readable, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    const upload = new Upload({ client: this.client, params: { ...objectOf(location), Body: content } });
    const abort = (): void => void upload.abort();
    signal?.addEventListener('abort', abort);
    await upload.done().finally(() => signal?.removeEventListener('abort', abort));
  }

  async create(location: S3Location, content: string): Promise<boolean> {
    try {
      await this.client.send(
        new PutObjectCommand({ ...objectOf(location), Body: content, IfNoneMatch: '*' }),
      );
      return true;
    } catch (error) {
      // 409 is for a rival's write that is still under way.
      const status = error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;
      if (status === 412 || status === 409) return false;
      throw error;
    }
  }

  async remove(location: S3Location): Promise<void> {
    const files = [];
    for await (const file of this.list(location)) files.push(file);
    for (const file of files) await this.client.send(new DeleteObjectCommand(objectOf(file.location)));
  }
}

/** A large object is read as slowly as it is loaded, and S3 hangs up on a connection that has stood idle. */
async function* resuming(
  first: GetObjectCommandOutput,
  get: (more: Partial<GetObjectCommandInput>) => Promise<GetObjectCommandOutput>,
  signal?: AbortSignal,
): AsyncGenerator<Buffer> {
  let [offset, fruitless] = [0, 0];
  for (let reply = first; ; reply = await get({ Range: `bytes=${offset}-`, IfMatch: first.ETag })) {
    try {
      for await (const chunk of reply.Body as AsyncIterable<Buffer>) {
        [offset, fruitless] = [offset + chunk.length, 0];
        yield chunk;
      }
      return;
    } catch (error) {
      const isCutShort = offset < (first.ContentLength ?? 0);
      if (signal?.aborted || !isCutShort || ++fruitless >= MAX_FRUITLESS_READS) throw error;
    }
  }
}

function objectOf({ bucket, key }: S3Location): { Bucket: string; Key: string } {
  return { Bucket: bucket, Key: key };
}
