import path from 'node:path';
import { Problem } from '../../domain/common/problem.js';
import type { TableFile } from './block.js';
import { uncommitted } from './commits.js';
import { deltaFiles } from './delta/table.js';
import { tableFault } from './fault.js';
import { childOf, type Location, parentOf, pathOf, type StoredFile } from './location.js';
import { isPartitionFolder, Partitions } from './partitions.js';
import type { Storage } from './storage.js';

export interface ListOptions {
  signal?: AbortSignal;
  /** Hears of the files that were passed over though they look like data. */
  warn?: (message: string, file: string) => void;
}

/** What Spark, Hadoop, file managers and spreadsheets leave beside the data, and folders of unfinished output. */
const NOT_DATA =
  /(^|\/)(\.|~\$|_(SUCCESS|committed|started|(common_|spark_)?metadata|temporary\/|_MACOSX\/))|(\.crc|_\$folder\$|Thumbs\.db|desktop\.ini)$/;
const DELTA_LOG = /^(|.*?\/)_delta_log\//;
const OTHER_TABLES: [marker: RegExp, format: string][] = [
  [/(^|\/)metadata\/[^/]*\.metadata\.json(\.gz)?$/, 'Apache Iceberg'],
  [/(^|\/)\.hoodie\//, 'Apache Hudi'],
  [/(^|\/)manifest\/manifest-list-/, 'Apache Paimon'],
];

/** The files of a source that hold its rows now, by name. Of a Delta table, those are the ones that its log lists. */
export async function listTables(
  storage: Storage,
  location: Location,
  options: ListOptions = {},
): Promise<TableFile[]> {
  const stored = await storage.list(location);
  const enclosed = await withinTable(storage, location, stored, options);
  if (enclosed) return enclosed;

  const roots = [...new Set(stored.flatMap(({ name }) => DELTA_LOG.exec(name)?.[1] ?? []))];
  // A hidden folder's table is no more the source's than its files are.
  const shown = roots.filter((root) => !NOT_DATA.test(root));
  const rootOf = ({ name }: StoredFile): string | undefined =>
    roots.filter((root) => name.startsWith(root)).sort((a, b) => b.length - a.length)[0];
  const loose = stored.filter((file) => rootOf(file) === undefined);
  refuseOtherTables(loose.map(({ name }) => name));

  const above = partitionsAbove(location, stored);
  const unsound = await uncommitted(loose, async (file) =>
    (await storage.readAll(file.location, options.signal)).toString(),
  );
  let files: TableFile[] = [];
  for (const file of loose.filter(({ name }) => !NOT_DATA.test(name))) {
    if (!unsound.has(file.name))
      files.push({ ...file, storage, partitions: Partitions.ofPath(above + file.name) });
    else options.warn?.('A part that Spark did not commit, or has replaced, was passed over.', file.name);
  }
  for (const root of shown) {
    const own = stored.filter((file) => rootOf(file) === root);
    for (const { name } of own.filter((file) => /\.(csv|tsv|jsonl|xlsx|zip|gz)$/.test(file.name)))
      if (!/(^|\/)([._]|metadata\/)/.test(name.slice(root.length)))
        options.warn?.(
          "A file in a Delta table's folder that is no part of the table was passed over.",
          name,
        );
    const folder = root === '' ? location : childOf(location, root.slice(0, -1));
    const listed = own.map((file) => ({ ...file, name: file.name.slice(root.length) }));
    const live = await deltaFiles(storage, folder, listed, options);
    files = files.concat(live.map((file) => ({ ...file, name: root + file.name })));
  }
  return files.sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** Where the log would be of a table that the location is a partition or a part of. */
export function surroundingsOf(location: Location): { root?: Location; metadata?: Location } {
  const nameOf = (each: Location): string => path.posix.basename(pathOf(each));
  let root = nameOf(location).endsWith('.parquet') ? parentOf(location) : location;
  while (isPartitionFolder(nameOf(root))) root = parentOf(root);
  return {
    root: root === location ? undefined : root,
    metadata: nameOf(root) === 'data' ? childOf(parentOf(root), 'metadata') : undefined,
  };
}

/** A table's partition holds its dead files too. Undefined for a location that lies in no table. */
async function withinTable(
  storage: Storage,
  location: Location,
  stored: readonly StoredFile[],
  options: ListOptions,
): Promise<TableFile[] | undefined> {
  const [part] = stored.filter(({ name }) => name.endsWith('.parquet'));
  if (!part || stored.some(({ name }) => DELTA_LOG.test(name))) return undefined;
  const { root, metadata } = surroundingsOf(location);
  const look = async (folder: Location | undefined): Promise<StoredFile[]> => {
    if (!folder) return [];
    const name = path.posix.basename(pathOf(folder));
    try {
      return (await storage.list(folder)).map((file) => ({ ...file, name: `${name}/${file.name}` }));
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      if (name === '_delta_log' && /(^|\/)part-/.test(part.name))
        options.warn?.(
          'The folder above the source could not be read. If it is a Delta table, rows that it has deleted were read too: load the whole table instead.',
          part.name,
        );
      return [];
    }
  };
  const log = await look(root && childOf(root, '_delta_log'));
  if (!root || log.length === 0) {
    const markers = [...(await look(root && childOf(root, '.hoodie'))), ...(await look(metadata))];
    return void refuseOtherTables(markers.map(({ name }) => name));
  }
  const prefix = path.posix.relative(`/${pathOf(root)}`, `/${pathOf(location)}`);
  const below = isOneFile(location, stored) ? prefix.slice(0, -part.name.length) : `${prefix}/`;
  const listed = [...log, ...stored.map((file) => ({ ...file, name: below + file.name }))];
  const wants = (name: string): boolean => `${name}/`.startsWith(`${prefix}/`);
  const live = await deltaFiles(storage, root, listed, options, wants);
  if (live.length === 0)
    throw tableFault('The source lies in a Delta table, which has removed all of it. Load the table itself.');
  return live.map((file) => ({ ...file, name: file.name.slice(below.length) }));
}

function refuseOtherTables(names: readonly string[]): void {
  for (const [marker, format] of OTHER_TABLES) {
    const found = names.find((name) => marker.test(name));
    if (found !== undefined)
      throw tableFault(
        `${found} marks an ${format} table, which Kindred does not read: its files hold deleted rows too. Write its rows as Delta or as plain Parquet.`,
      );
  }
}

/** The partition folders that the location's own path ends in, as in `business_unit=US/`. */
function partitionsAbove(location: Location, stored: readonly StoredFile[]): string {
  const folders = pathOf(isOneFile(location, stored) ? parentOf(location) : location).split('/');
  const own = folders.slice(folders.findLastIndex((name) => !isPartitionFolder(name)) + 1);
  return own.map((name) => `${name}/`).join('');
}

function isOneFile(location: Location, [first]: readonly StoredFile[]): boolean {
  return first !== undefined && pathOf(first.location) === pathOf(location);
}
