// An upload waits in the graph, where any instance can take its job, and is deleted when that job ends.
import { randomUUID } from 'node:crypto';
import { utimes, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { openScratch } from '../../adapters/duckdb/duckdb.js';
import { Storage } from '../../adapters/files/storage.js';
import { Problem } from '../../domain/common/problem.js';
import type { Graph } from '../../store/graph.js';
import { createRecords, deleteRecords, findRecords, readRecords } from '../../store/records.js';
import type { Context } from '../contract/context.js';
import { text } from '../contract/schemas.js';
import { findActiveJobs, queueJob } from '../jobs/job.js';
import type { JobRecord } from '../jobs/job.js';
import type { JobKind } from '../jobs/kind.js';
import type { PeriodicTask } from '../jobs/periodic.js';
import type { LoadRequest } from './request.js';

const MAX_FILE_MB = 10;
const MAX_CONTENT_LENGTH = 4 * Math.ceil((MAX_FILE_MB * 1_000_000) / 3);
export const MAX_UPLOAD_BODY_BYTES = MAX_CONTENT_LENGTH + 1_000_000;

/** Of base64. A signup may have to wait for one write. */
const PART_LENGTH = 256 * 1024;
const MAX_WAITING = 20;
/** Longer than any request takes from an upload's first write to its job. */
const UNCLAIMED_MS = 600_000;
const [UPLOAD, PART, WAITING] = ['upload', 'upload_part', 'waiting'];

export const uploadedFile = z
  .strictObject({
    name: text(255)
      .refine((name) => /^(?!\.\.?$)[^/\\\p{Cc}]+$/u.test(name), "must be a file's name, with no folder")
      .refine((name) => Buffer.byteLength(name) <= 255, 'must be at most 255 bytes')
      .meta({ example: 'customers.csv' }),
    content: z
      .string()
      .min(1)
      .max(MAX_CONTENT_LENGTH, `must be at most ${MAX_FILE_MB} MB. Load a larger file from a folder or S3`)
      .refine(
        (content) => /^[A-Za-z\d+/]*={0,2}$/.test(content) && content.length % 4 === 0,
        'must be base64',
      )
      .meta({ description: `The file's bytes in base64, up to ${MAX_FILE_MB} MB.` }),
  })
  .meta({ id: 'UploadedFile' });
export type UploadedFile = z.output<typeof uploadedFile>;

/** With an `upload`, the source is only the file's name. */
type Request = LoadRequest & { upload?: string };

const partIds = (id: string, parts: number): string[] =>
  Array.from({ length: parts }, (_, i) => `${id}/${i}`);

export async function queueUpload(
  outer: Context,
  { name, content }: UploadedFile,
  options: Omit<LoadRequest, 'source'>,
  actor: string,
): Promise<JobRecord> {
  const graph = outer.graph.allowingEach(outer.graph.timeoutMs);
  if ((await uploadsInUse(graph)).size >= MAX_WAITING)
    throw new Problem(429, 'too_many_jobs', `${MAX_WAITING} uploads are waiting already. Let some end.`);
  const [id, at, parts] = [randomUUID(), Date.now(), Math.ceil(content.length / PART_LENGTH)];
  // First, so that the parts of a request that fails are found and deleted.
  await createRecords(graph, [{ kind: UPLOAD, id, at, body: { parts }, tags: [WAITING] }]);
  for (const [i, part] of partIds(id, parts).entries()) {
    const body = content.slice(i * PART_LENGTH, (i + 1) * PART_LENGTH);
    await createRecords(graph, [{ kind: PART, id: part, at, body }]);
  }
  const request: Request = { ...options, source: name, upload: id };
  return queueJob({ ...outer, graph }, 'load', request, actor);
}

async function uploadsInUse(graph: Graph): Promise<Set<string>> {
  const jobs = await findActiveJobs(graph);
  return new Set(jobs.flatMap(({ body }) => (body.request as Request).upload ?? []));
}

async function partsOf(graph: Graph, id: string): Promise<string[]> {
  const [upload] = await readRecords<{ parts: number }>(graph, UPLOAD, [id]);
  return partIds(id, upload?.body.parts ?? 0);
}

async function readUpload(graph: Graph, id: string): Promise<string> {
  const parts: (string | undefined)[] = [];
  for (const part of await partsOf(graph, id))
    parts.push((await readRecords<string>(graph, PART, [part]))[0]?.body);
  if (parts.length === 0 || parts.includes(undefined))
    throw new Problem(422, 'source_empty', 'The uploaded file is no longer kept. Upload it again.');
  return parts.join('');
}

async function deleteUpload(graph: Graph, id: string): Promise<void> {
  await deleteRecords(graph, PART, await partsOf(graph, id));
  await deleteRecords(graph, UPLOAD, [id]);
}

/** Gives the file a place that can be read, for as long as `use` runs. */
export async function withFile<Result>(
  { name, content }: UploadedFile,
  use: (storage: Storage, source: string) => Promise<Result>,
): Promise<Result> {
  const scratch = await openScratch();
  try {
    const file = path.join(scratch.folder, name);
    await writeFile(file, Buffer.from(content, 'base64'), { mode: 0o600 });
    // A resumed load starts again if its file's time has changed.
    await utimes(file, 0, 0);
    const source = pathToFileURL(file).href;
    return await use(new Storage([source]), source);
  } finally {
    await scratch.remove();
  }
}

/** Lets loads read uploads. */
export function withUploads<Checkpoint>(
  load: JobKind<LoadRequest, Checkpoint>,
): JobKind<Request, Checkpoint> {
  return {
    ...load,
    async run(job, context) {
      const { upload, source: name } = job.request;
      if (upload === undefined) return load.run(job, context);
      await withFile({ name, content: await readUpload(context.graph, upload) }, (storage, source) =>
        load.run({ ...job, request: { ...job.request, source } }, { ...context, storage }),
      );
    },
    async cleanUp(job, context) {
      if (job.request.upload !== undefined) await deleteUpload(context.graph, job.request.upload);
      await load.cleanUp?.(job, context);
    },
  };
}

/** For those whose job was never queued, or was cancelled before it began. */
export const uploadExpiry: PeriodicTask = {
  name: 'uploads',
  everyMs: UNCLAIMED_MS,
  async run({ graph }) {
    const uploads = await findRecords(graph, UPLOAD, WAITING, 1000);
    const old = uploads.filter(({ at }) => at < Date.now() - UNCLAIMED_MS);
    if (old.length === 0) return;
    const inUse = await uploadsInUse(graph);
    for (const { id } of old) if (!inUse.has(id)) await deleteUpload(graph, id);
  },
};
