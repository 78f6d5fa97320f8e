import { childOf, urlOf } from '../../adapters/files/location.js';
import type { Location } from '../../adapters/files/location.js';
import type { Storage } from '../../adapters/files/storage.js';
import { forEachConcurrently } from '../../adapters/runtime/concurrency.js';
import { occupied, readOwnTable } from './delta.js';
import type { AnalysisRequest, Format } from './schemas.js';
import { TABLE_FOLDERS, TABLES } from './tables.js';

/** Where an analysis writes, and how. */
export interface Output {
  storage: Storage;
  destination: Location;
  format: Format;
}

export async function outputOf(
  storage: Storage,
  { destination, format }: AnalysisRequest,
): Promise<Output | undefined> {
  if (!destination) return undefined;
  return { storage, destination: await storage.resolve(destination), format: format ?? 'csv' };
}

/** Longer than the path of any table's file below the destination. */
const longestFile = (format: Format): string => 'x'.repeat(format === 'delta' ? 128 : 64);

/** Refuses now what would otherwise fail only when the finished analysis is written. */
export async function admitDestination(
  storage: Storage,
  text: string,
  format: Format,
  signal: AbortSignal,
): Promise<Location> {
  const destination = await storage.resolve(text, 'destination');
  await refuseOccupied({ storage, destination, format }, signal);
  await storage.resolve(urlOf(childOf(destination, longestFile(format))), 'destination');
  return destination;
}

/** Tables of two analyses in one place would be read as one, unless a Delta log tells them apart. */
export async function refuseOccupied(
  { storage, destination, format }: Output,
  signal?: AbortSignal,
): Promise<void> {
  if (await storage.isEmpty(destination, signal)) return;
  if (format === 'delta') {
    let hasTables = false;
    await forEachConcurrently(TABLE_FOLDERS, async (folder) => {
      if ((await readOwnTable(storage, childOf(destination, folder), signal)) !== 'absent') hasTables = true;
    });
    if (hasTables) return;
  }
  throw occupied(destination, 'already holds files');
}

/** Takes back the tables of an analysis that did not finish. A Delta table is never half written, and stays. */
export async function removeTables({ storage, destination, format }: Output): Promise<void> {
  if (format === 'delta') return;
  for (const table of TABLES) await storage.remove(childOf(destination, table));
}
