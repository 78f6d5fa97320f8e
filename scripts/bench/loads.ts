// First loads, into an empty graph, against PostgreSQL loading the same files.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { checkClusters } from './check.js';
import { BLOCK, writeBackfill, writeDetails } from './customers.js';
import { liveHeapMegabytes, load, startKindred } from './kindred.js';
import type { Build, Kindred } from './kindred.js';
import { secondsOf } from './measure.js';
import { copyBackfill, startDatabase, startRival } from './postgres.js';
import type { Rival } from './postgres.js';
import { peakMegabytes } from './processes.js';
import type { Run } from './run.js';

/** The contenders, each holding the same `size` customers with checkout details. */
export interface Field {
  size: number;
  source: string;
  kindred: Kindred;
  loadSeconds: number;
  peakMb?: number;
  rival?: Rival;
}

type Loaded = Pick<Field, 'kindred' | 'loadSeconds' | 'peakMb'>;

async function firstLoad(scratch: string, source: string, build?: Build): Promise<Loaded> {
  const kindred = await startKindred(scratch, build);
  const loadSeconds = await secondsOf(() => load(kindred, source));
  return { kindred, loadSeconds, peakMb: peakMegabytes(kindred.pid) };
}

export async function benchFiles({ report, scratch, sizes }: Run): Promise<void> {
  for (const size of sizes) {
    const source = await writeBackfill(join(scratch, `backfill-${size}`), size);
    const { kindred, loadSeconds } = await firstLoad(scratch, source);
    await checkClusters(kindred, size, false);
    await kindred.stop();
    await rm(kindred.dataDir, { recursive: true });
    const database = await startDatabase(report, scratch);
    const theirs = database && (await copyBackfill(database, source, size));
    await database?.stop();
    const work = 'First load of vertex and edge files';
    report.add({ work, size, unit: 's', ours: loadSeconds, against: ['PostgreSQL', theirs], most: 3 });
  }
}

export async function loadField({ report, scratch }: Run, size: number): Promise<Field> {
  const source = await writeDetails(join(scratch, `details-${size}`), 0, size);
  const loaded = await firstLoad(scratch, source);
  await checkClusters(loaded.kindred, size, true);
  const database = await startDatabase(report, scratch);
  const rival = database && (await startRival(database, source, size));
  if (rival) await checkClusters(rival, size, false);
  return { size, source, ...loaded, rival };
}

/** The seconds that a field's source takes in a graph that has had a small load. */
async function laterLoad(scratch: string, { size, source }: Field): Promise<number> {
  const { kindred } = await firstLoad(scratch, await writeDetails(join(scratch, 'few'), size, size + BLOCK));
  const seconds = await secondsOf(() => load(kindred, source));
  await checkClusters(kindred, size, true);
  await kindred.stop();
  return seconds;
}

export async function benchDetails({ report, scratch, earlier }: Run, fields: Field[]): Promise<void> {
  const work = 'First load of checkout details';
  for (const { size, loadSeconds, rival } of fields)
    report.add({ work, size, unit: 's', ours: loadSeconds, against: ['PostgreSQL', rival?.loadSeconds] });

  const [small] = fields as [Field];
  let against: [string, number] | undefined;
  if (earlier) {
    const { kindred, loadSeconds } = await firstLoad(scratch, small.source, earlier);
    await checkClusters(kindred, small.size, true);
    await kindred.stop();
    against = [`${earlier.name}, at the smaller size`, small.size / loadSeconds];
  }
  for (const { size, loadSeconds } of fields)
    report.add({
      work: 'Its rate',
      size,
      unit: '/s',
      ours: size / loadSeconds,
      against,
      least: against && 5,
    });
  report.add({
    work: 'The same details as a later load',
    size: small.size,
    unit: 's',
    ours: await laterLoad(scratch, small),
    against: ['the first', small.loadSeconds],
  });
  for (const { size, peakMb } of fields)
    report.add({ work: "The service's peak memory during it", size, unit: 'MB', ours: peakMb });
  for (const { size, kindred } of fields)
    report.add({ work: "The graph's live heap", size, unit: 'MB', ours: await liveHeapMegabytes(kindred) });
}
