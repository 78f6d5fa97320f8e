import { access, mkdir, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { Context } from '../contract/context.js';
import { surroundingsOf } from '../../adapters/files/listing.js';
import { parseLocation, urlOf } from '../../adapters/files/location.js';
import { Storage } from '../../adapters/files/storage.js';
import { digest } from '../../store/format.js';
import type { Settings } from '../contract/settings.js';

// Without KINDRED_LOCATIONS the API may load nothing. `kindred load` still can: it leaves a mark for its
// source in the data folder, and whoever can write there owns the graph already.

const markOf = ({ dataDir }: Settings, source: string): string =>
  path.join(dataDir, 'grants', digest(source));

/** Lets loads read one source, given as a URL. Returns how to take that back. */
export async function grant(settings: Settings, source: string): Promise<() => Promise<void>> {
  const mark = markOf(settings, source);
  await mkdir(path.dirname(mark), { recursive: true, mode: 0o700 });
  await writeFile(mark, '');
  return () => rm(mark, { force: true });
}

export async function storageFor({ settings, storage }: Context, source: string): Promise<Storage> {
  const location = parseLocation(source);
  if (!location || settings.locations.length > 0) return storage;
  const url = urlOf(location);
  // A partition of a table is read through the table's log.
  const { root, metadata } = surroundingsOf(location);
  const granted = [location, root, metadata].flatMap((each) => (each ? urlOf(each) : []));
  return access(markOf(settings, url)).then(
    () => new Storage(granted),
    () => storage,
  );
}
