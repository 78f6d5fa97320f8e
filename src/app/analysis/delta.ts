// Writes by the Delta transaction log protocol, at reader version 1 and writer version 2, which every reader opens.
import { randomUUID } from 'node:crypto';
import { readSnapshot } from '../../adapters/files/delta/log.js';
import type { Snapshot } from '../../adapters/files/delta/log.js';
import { childOf, urlOf } from '../../adapters/files/location.js';
import type { Location, StoredFile } from '../../adapters/files/location.js';
import type { Storage } from '../../adapters/files/storage.js';
import { VERSION } from '../../adapters/runtime/package.js';
import { Problem } from '../../domain/common/problem.js';

/** A Parquet file that is in its table's folder, and is to become all of the table. */
export interface DeltaFile {
  name: string;
  bytes: number;
  rows: number;
  /** With DuckDB's types. */
  columns: { name: string; type: string }[];
}

const TYPES: Record<string, string> = {
  VARCHAR: 'string',
  BOOLEAN: 'boolean',
  INTEGER: 'integer',
  BIGINT: 'long',
  DOUBLE: 'double',
  DATE: 'date',
  'TIMESTAMP WITH TIME ZONE': 'timestamp',
};

const PROTOCOL = { minReaderVersion: 1, minWriterVersion: 2 };
/** The table property that marks a table as ours to overwrite. */
const MARK = 'kindred.writtenBy';
const DATA_FILE = /^part-00000-kindred-[\da-f-]{36}\.snappy\.parquet$/;
const ENGINE = 'Kindred/';
const MAX_COMMIT_TRIES = 5;

const commitName = (version: number): string => `_delta_log/${String(version).padStart(20, '0')}.json`;
export const newDataFileName = (): string => `part-00000-kindred-${randomUUID()}.snappy.parquet`;

export function occupied(location: Location, why: string): Problem {
  const place = location.scheme === 'file' ? location.path : urlOf(location);
  return new Problem(409, 'destination_not_empty', `${place} ${why}. Name a new or empty place.`);
}

/** Each of our commits gives the whole table, so if one is the latest, a long log need not be replayed. */
async function readOwnCommit(
  storage: Storage,
  files: StoredFile[],
  signal?: AbortSignal,
): Promise<Snapshot | undefined> {
  const latest = files.findLast(({ name }) => /^_delta_log\/\d{20}\.json$/.test(name));
  if (!latest || !(await storage.readAll(latest.location, signal)).includes(`"engineInfo":"${ENGINE}`))
    return undefined;
  const alone = await readSnapshot(storage, [{ ...latest, name: commitName(0) }], signal);
  return { ...alone, version: Number(/\d+/.exec(latest.name)) };
}

/**
 * The state of a table that Kindred may overwrite: `absent` if its folder is empty, and `unborn` if it has
 * only the files of an analysis that died before its first commit. Refuses anything else.
 */
export async function readOwnTable(
  storage: Storage,
  table: Location,
  signal?: AbortSignal,
): Promise<Snapshot | 'absent' | 'unborn'> {
  if (await storage.isEmpty(table, signal)) return 'absent';
  const files = await storage.list(table);
  if (files.every(({ name }) => DATA_FILE.test(name) || name.endsWith('.tmp'))) return 'unborn';
  if (!files.some(({ name }) => name.startsWith('_delta_log/')))
    throw occupied(table, 'already holds files, and is no Delta table');
  const snapshot =
    (await readOwnCommit(storage, files, signal)) ?? (await readSnapshot(storage, files, signal));
  const { protocol, metadata } = snapshot;
  if (!metadata.configuration?.[MARK]) throw occupied(table, 'is a Delta table that Kindred did not write');
  const features = [
    ...(metadata.configuration['delta.appendOnly']?.toLowerCase() === 'true' ? ['appendOnly'] : []),
    ...(metadata.schemaString.includes('"delta.invariants"') ? ['invariants'] : []),
    ...(Number(protocol.minWriterVersion) > PROTOCOL.minWriterVersion
      ? ((protocol.writerFeatures as string[] | null) ?? [
          `writer version ${Number(protocol.minWriterVersion)}`,
        ])
      : []),
  ];
  if (features.length > 0)
    throw occupied(table, `has been given Delta features that Kindred cannot write (${features.join(', ')})`);
  return snapshot;
}

function schemaOf(columns: DeltaFile['columns']): string {
  const fields = columns.map(({ name, type }) => {
    if (!TYPES[type]) throw new Error(`Delta has no type for ${type}.`);
    return { name, type: TYPES[type], nullable: true, metadata: {} };
  });
  return JSON.stringify({ type: 'struct', fields });
}

function actionsOf(file: DeltaFile, earlier: Snapshot | undefined): object[] {
  const now = Date.now();
  const metaData = {
    id: randomUUID(),
    configuration: { [MARK]: 'analysis' },
    createdTime: now,
    ...earlier?.metadata,
    format: { provider: 'parquet', options: {} },
    schemaString: schemaOf(file.columns),
    partitionColumns: [],
  };
  const commitInfo = {
    timestamp: now,
    operation: 'WRITE',
    operationParameters: { mode: 'Overwrite', partitionBy: '[]' },
    isBlindAppend: false,
    engineInfo: ENGINE + VERSION,
  };
  const add = {
    path: file.name,
    partitionValues: {},
    size: file.bytes,
    modificationTime: now,
    dataChange: true,
    stats: JSON.stringify({ numRecords: file.rows }),
  };
  return [
    { commitInfo },
    { protocol: PROTOCOL },
    { metaData },
    ...(earlier?.files ?? []).map(({ path }) => ({
      remove: { path, deletionTimestamp: now, dataChange: true },
    })),
    { add },
  ];
}

/** Makes the file the table's next version, in one step that no reader sees half of. */
export async function commitDelta(storage: Storage, table: Location, file: DeltaFile): Promise<void> {
  for (let tries = 0; tries < MAX_COMMIT_TRIES; tries++) {
    const state = await readOwnTable(storage, table);
    const earlier = typeof state === 'string' ? undefined : state;
    // A commit whose reply was lost is refused when it is sent again.
    if (earlier?.files.some(({ path }) => path === file.name)) return;
    const commit = childOf(table, commitName((earlier?.version ?? -1) + 1));
    const lines = actionsOf(file, earlier).map((action) => `${JSON.stringify(action)}\n`);
    if (await storage.create(commit, lines.join(''))) return;
  }
  throw occupied(table, 'is being written by another program');
}
