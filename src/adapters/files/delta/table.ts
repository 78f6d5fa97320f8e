import { Problem } from '../../../domain/common/problem.js';
import type { TableFile } from '../block.js';
import { tableFault } from '../fault.js';
import {
  childOf,
  type Location,
  parseLocation,
  percentDecoded,
  type StoredFile,
  urlOf,
} from '../location.js';
import { readParquet } from '../parquet.js';
import { Partitions } from '../partitions.js';
import type { Storage } from '../storage.js';
import { readDeletedRows } from './deletion-vector.js';
import { readSnapshot, type Snapshot, vectorId } from './log.js';
import { TableSchema } from './schema.js';

const MAX_READER_VERSION = 3;
/** Every cell is read as text, so a type that was widened or has no time zone asks for nothing more. */
const READER_FEATURES = [
  ...['columnMapping', 'deletionVectors', 'v2Checkpoint', 'vacuumProtocolCheck'],
  ...['timestampNtz', 'typeWidening', 'typeWidening-preview'],
];
const ABSOLUTE = /^([a-z][a-z0-9+.-]*:)?\//i;

/** The live files of a Delta table. They and `listed` are named from its `folder`. */
export async function deltaFiles(
  storage: Storage,
  folder: Location,
  listed: readonly StoredFile[],
  { signal }: { signal?: AbortSignal },
  wants: (name: string) => boolean = () => true,
): Promise<TableFile[]> {
  const byName = new Map(listed.map((file) => [file.name, file]));
  const locate = (path: string): Location => locationOf(folder, path);
  try {
    const snapshot = await readSnapshot(storage, listed, signal);
    checkProtocol(snapshot);
    const schema = new TableSchema(snapshot.metadata);
    const files: TableFile[] = [];
    for (const add of snapshot.files) {
      const name = percentDecoded(add.path);
      if (!wants(name)) continue;
      // A shallow clone's files lie in the table that it was made from.
      const stored = byName.get(name) ?? (await storage.list(locate(add.path)))[0];
      if (!stored) throw tableFault(`its log lists ${name}, which is not there. Copy the whole table.`);
      // An empty vector has no bitmap.
      const vector = add.deletionVector?.cardinality ? add.deletionVector : undefined;
      files.push({
        ...stored,
        name,
        version: `${stored.version}/${vectorId(add)}`,
        storage,
        partitions: new Partitions(schema.partitionsOf(add)),
        async *read(table, options) {
          const deleted = vector && (await readDeletedRows(storage, vector, locate, options.signal));
          try {
            yield* readParquet(table, options, {
              select: (parquet) => schema.select(parquet),
              isDeleted: (index) => deleted?.has(index) ?? false,
            });
          } finally {
            deleted?.dispose();
          }
        },
      });
    }
    return files.sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    if (!(error instanceof Problem) || error.code !== 'table_unreadable') throw error;
    throw tableFault(`The Delta table ${urlOf(folder)} was not read: ${error.message}`);
  }
}

function checkProtocol({ protocol: { minReaderVersion, readerFeatures }, metadata }: Snapshot): void {
  const remedy = 'which Kindred lacks. Write its rows to a new table, or as plain Parquet.';
  if (minReaderVersion > MAX_READER_VERSION)
    throw tableFault(`it needs reader version ${minReaderVersion}, ${remedy}`);
  const lacked = readerFeatures?.filter((feature) => !READER_FEATURES.includes(feature)) ?? [];
  if (lacked.length > 0) throw tableFault(`it needs the reader feature ${lacked.join(' and ')}, ${remedy}`);
  const format = metadata.format?.provider ?? 'parquet';
  if (format !== 'parquet') throw tableFault(`its files have the format ${format}, ${remedy}`);
}

/** The log's paths are URIs. */
function locationOf(folder: Location, path: string): Location {
  if (!ABSOLUTE.test(path)) return childOf(folder, percentDecoded(path));
  const location = parseLocation(path.startsWith('file:') ? path : percentDecoded(path));
  if (location) return location;
  throw tableFault(`it has files at ${path.split('/')[0]}, and Kindred reads only folders and S3.`);
}
