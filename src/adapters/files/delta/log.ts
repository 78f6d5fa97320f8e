import path from 'node:path';
import { Problem } from '../../../domain/common/problem.js';
import { sqlText } from '../../duckdb/duckdb.js';
import { tableFault } from '../fault.js';
import { percentDecoded, type StoredFile } from '../location.js';
import { openParquet, partsOf, sqlName } from '../parquet-file.js';
import type { Storage } from '../storage.js';
import { type Action, action, ACTIONS, type AddFile, type Metadata, type Protocol } from './actions.js';

/** A table as its latest version has it. */
export interface Snapshot {
  version: number;
  protocol: Protocol;
  metadata: Metadata;
  files: AddFile[];
}

const COMMIT = /^_delta_log\/(\d{20})\.json$/;
/** One file, part of several, or with a UUID as the second version of checkpoints has. */
const CHECKPOINT =
  /^_delta_log\/(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10})|\.([\da-f-]{36}))?\.(?:parquet|json)$/i;

/** Replays the log from its last whole checkpoint. `listed` are the table's files, named from its folder. */
export async function readSnapshot(
  storage: Storage,
  listed: readonly StoredFile[],
  signal?: AbortSignal,
): Promise<Snapshot> {
  const { version, checkpoint, commits } = segmentOf(listed);
  const live = new Map<string, AddFile>();
  let protocol: Protocol | undefined, metadata: Metadata | undefined;
  const pending = [...checkpoint];
  const apply = (actions: Action[]): void => {
    for (const each of actions) {
      [protocol, metadata] = [each.protocol ?? protocol, each.metaData ?? metadata];
      if (each.add) live.set(percentDecoded(each.add.path), each.add);
      if (each.sidecar) pending.push(sidecarOf(listed, each.sidecar.path));
    }
  };
  // A checkpoint's `remove` actions are only reminders for a vacuum.
  for (const file of pending) for await (const actions of actionsIn(storage, file, signal)) apply(actions);
  for (const file of commits) {
    for await (const actions of actionsIn(storage, file, signal)) {
      // A commit's actions have no order, and a delete removes a file and adds it again with another vector.
      for (const { remove } of actions) {
        const name = percentDecoded(remove?.path ?? '');
        if (remove && vectorId(live.get(name)) === vectorId(remove)) live.delete(name);
      }
      apply(actions);
    }
  }
  if (!protocol || !metadata) throw tableFault("its log does not give the table's protocol and schema.");
  return { version, protocol, metadata, files: [...live.values()] };
}

export function vectorId(file?: Pick<AddFile, 'deletionVector'>): string {
  const vector = file?.deletionVector;
  return vector ? `${vector.storageType}${vector.pathOrInlineDv}@${vector.offset ?? ''}` : '';
}

/** `_last_checkpoint` only spares a listing, and may be stale, so it is not asked. */
function segmentOf(listed: readonly StoredFile[]): {
  version: number;
  checkpoint: StoredFile[];
  commits: StoredFile[];
} {
  const commits = new Map<number, StoredFile>();
  const checkpoints = new Map<string, StoredFile[]>();
  let [latest, start, checkpoint] = [0, -1, [] as StoredFile[]];
  for (const file of listed) {
    const [, committed] = COMMIT.exec(file.name) ?? [];
    const [, version = committed, parts = '1', uuid] = CHECKPOINT.exec(file.name) ?? [];
    if (version === undefined) continue;
    latest = Math.max(latest, Number(version));
    if (committed !== undefined) commits.set(Number(version), file);
    else if (file.size > 0) {
      const key = `${version} ${parts} ${uuid}`;
      const files = [...(checkpoints.get(key) ?? []), file];
      checkpoints.set(key, files);
      if (files.length === Number(parts) && Number(version) > start)
        [start, checkpoint] = [Number(version), files];
    }
  }
  const later: StoredFile[] = [];
  for (let version = start + 1; version <= latest; version++) {
    const file = commits.get(version);
    if (!file)
      throw tableFault(
        `its log lacks version ${version}, and no checkpoint stands for it. Copy all of _delta_log.`,
      );
    later.push(file);
  }
  return { version: latest, checkpoint, commits: later };
}

function sidecarOf(listed: readonly StoredFile[], given: string): StoredFile {
  const name = `_delta_log/_sidecars/${path.posix.basename(percentDecoded(given))}`;
  const file = listed.find((each) => each.name === name);
  if (!file) throw tableFault(`${name} is missing from its checkpoint. Copy all of _delta_log.`);
  return file;
}

/** A commit's actions come all at once. */
async function* actionsIn(
  storage: Storage,
  file: StoredFile,
  signal?: AbortSignal,
): AsyncGenerator<Action[]> {
  const parse = (line: string): Action => action.parse(JSON.parse(line));
  try {
    if (file.name.endsWith('.json')) {
      const lines = (await storage.readAll(file.location, signal)).toString().split('\n');
      const actions = lines.filter((line) => line.trim() !== '').map(parse);
      if (actions.length === 0) throw new Error('A commit has at least one action.');
      yield actions;
    } else for await (const lines of checkpointLines(storage, file, signal)) yield lines.map(parse);
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof Problem) throw error;
    throw tableFault(`${file.name} is damaged, cut short or compressed with LZ4. Copy or write it again.`);
  }
}

/** Each row as a commit would have it, less the statistics, which are most of its size. */
async function* checkpointLines(
  storage: Storage,
  file: StoredFile,
  signal?: AbortSignal,
): AsyncGenerator<string[]> {
  const parquet = await openParquet(storage, file.location, signal);
  try {
    const types = new Map(await parquet.columnsOf(parquet.rows));
    const entries = Object.entries(ACTIONS).flatMap(([name, { shape }]) => {
      const type = types.get(name);
      const keys = (type && partsOf(type))
        ?.map(([key]) => key)
        .filter((key) => name !== 'add' || key in shape);
      if (!keys || name === 'remove') return [];
      const values = keys.map((key) => `${sqlText(key)}: ${sqlName(name)}[${sqlText(key)}]`);
      return `${sqlText(name)}: CASE WHEN ${sqlName(name)} IS NOT NULL THEN {${values.join(', ')}} END`;
    });
    const [[total] = []] = await parquet.query(`SELECT count(*) FROM ${parquet.rows}`);
    const result = await parquet.connection.stream(
      `SELECT to_json({${entries.join(', ')}})::VARCHAR FROM ${parquet.rows}`,
    );
    let count = 0;
    for await (const rows of result.yieldRows()) {
      count += rows.length;
      yield rows.map(([json]) => json as string);
    }
    // A stream that fails part of the way just ends.
    if (count < Number(total)) throw new Error('The rows ended early.');
  } finally {
    await parquet.close();
  }
}
