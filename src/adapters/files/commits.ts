import path from 'node:path';
import { z } from 'zod';
import { tableFault } from './fault.js';
import { percentDecoded, type StoredFile } from './location.js';

type Read = (file: StoredFile) => Promise<string>;

const MARKER = /^_(started|committed)_(\w+)$/;
const STREAM_LOG = /^(.*\/|)_spark_metadata\/(\d+)(\.compact)?$/;

const commit = z.object({ added: z.array(z.string()).default([]), removed: z.array(z.string()).default([]) });
const streamEntry = z.object({ path: z.string(), action: z.string().default('add') });

/** The names of the files that a folder holds though Spark would not read them, as no commit vouches for them. */
export async function uncommitted(files: readonly StoredFile[], read: Read): Promise<Set<string>> {
  return new Set([...(await byDatabricks(files, read)), ...(await byStreaming(files, read))]);
}

/** Each write leaves `_started_ID` in the folder, names its parts with `tid-ID`, and ends with `_committed_ID`. */
async function byDatabricks(files: readonly StoredFile[], read: Read): Promise<string[]> {
  const [writes, added, removed] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const file of files) {
    const { dir, base } = path.posix.parse(file.name);
    const [, stage, id = ''] = MARKER.exec(base) ?? [];
    if (stage === undefined) continue;
    writes.add(`${dir}/${id}`);
    // An empty one is a commit that has not been written yet.
    if (stage === 'started' || file.size === 0) continue;
    const lists = parsed(commit, await read(file), file);
    for (const name of lists.added) added.add(path.posix.join(dir, name));
    for (const name of lists.removed) removed.add(path.posix.join(dir, name));
  }
  return files.flatMap(({ name }) => {
    const { dir, base } = path.posix.parse(name);
    // A vacuum takes the markers of old writes away, and their parts stand.
    const isMarked = writes.has(`${dir}/${/-tid-(\d+)-/.exec(base)?.[1]}`);
    return removed.has(name) || (isMarked && !added.has(name)) ? name : [];
  });
}

/** Structured Streaming lists the parts of each batch that it has finished, and now and then all so far. */
async function byStreaming(files: readonly StoredFile[], read: Read): Promise<string[]> {
  const logs = new Map<string, { file: StoredFile; batch: number; isWhole: boolean }[]>();
  for (const file of files) {
    const [, root, batch, compact] = STREAM_LOG.exec(file.name) ?? [];
    const entry = { file, batch: Number(batch), isWhole: compact !== undefined };
    if (root !== undefined && !logs.get(root)?.push(entry)) logs.set(root, [entry]);
  }
  let names: string[] = [];
  for (const [root, log] of logs) {
    log.sort((a, b) => a.batch - b.batch);
    // The log has absolute paths, which a copy of the folder outdates. A part's own name is unique.
    const parts = new Set<string>();
    for (const { file } of log.slice(
      Math.max(
        0,
        log.findLastIndex(({ isWhole }) => isWhole),
      ),
    )) {
      for (const line of (await read(file)).split('\n').slice(1).filter(Boolean)) {
        const entry = parsed(streamEntry, line, file);
        parts[entry.action === 'add' ? 'add' : 'delete'](path.posix.basename(percentDecoded(entry.path)));
      }
    }
    const isLeft = (name: string): boolean => name.startsWith(root) && !parts.has(path.posix.basename(name));
    names = names.concat(files.map(({ name }) => name).filter(isLeft));
  }
  return names;
}

function parsed<Value>(schema: z.ZodType<Value>, json: string, { name }: StoredFile): Value {
  try {
    return schema.parse(JSON.parse(json));
  } catch {
    throw tableFault(
      `${name} is damaged, so nothing says which parts were committed. Copy the folder again.`,
    );
  }
}
