import { existsSync } from 'node:fs';
import { mkdir, utimes } from 'node:fs/promises';
import { randomUUID } from 'node:crypto';
import { jobScratch, removeAbandonedScratch } from '../../src/adapters/duckdb/duckdb.js';
import { analysisJob } from '../../src/app/analysis/job.js';
import { createRecords } from '../../src/store/records.js';
import { startService } from '../support/service.js';
import { folderOf, newPath, readTables, root } from './helpers.js';

const SIZE = 5000;
const lines = (header, row) => [header, ...Array.from({ length: SIZE }, (_, n) => row(n))].join('\n');

let api;
beforeAll(async () => {
  api = await startService({ env: { KINDRED_LOCATIONS: `file://${root}` } });
  const source = await folderOf({
    'a.csv': lines('business_unit,customer_id,device_id', (n) => `US,c${n},device${n >> 1}`),
    'b.csv': lines(
      'transaction_id,sender_account_id,receiver_account_id,amount,currency,event_time',
      (n) => `t${n},payer${n % 7},US_c${n},1,USD,2025-03-10T12:00:00Z`,
    ),
  });
  expect(await api.runJob('/v1/loads', { source })).toMatchObject({ status: 'succeeded' });
});
afterAll(() => api.stop());

/** One run of a job, which dies when `dies` says so. Resolves to how many reads it made of the graph. */
async function attempt(job, dies = () => false) {
  api.trips.length = 0;
  const update = async (fields) => {
    job.checkpoint = fields.checkpoint ?? job.checkpoint;
    if (dies(fields)) throw new Error('killed');
  };
  // The job waits until the reader shows this stage.
  const record = { kind: 'job', id: job.id, at: 0, body: { stage: 'reading customers' } };
  await createRecords(api.context.graph, [record]);
  await analysisJob
    .run({ ...job, signal: new AbortController().signal, update }, api.context)
    .catch((error) => expect(error.message).toBe('killed'));
  return api.trips.filter((name) => ['scanCustomers', 'readPayments'].includes(name)).length;
}

const newJob = () => ({ id: randomUUID(), request: { destination: newPath() } });

async function tablesOf(job) {
  await analysisJob.cleanUp({ ...job, isWhole: true }, api.context);
  expect(existsSync(jobScratch(job.id))).toBe(false);
  return readTables(job.request.destination);
}

test('a resumed analysis reads only what it had not, and ends the same', async () => {
  const [whole, resumed] = [newJob(), newJob()];
  const all = await attempt(whole);
  await attempt(resumed, ({ checkpoint }) => checkpoint);
  const rest = await attempt(resumed, ({ stage }) => stage === 'analysing');
  expect(rest).toBeGreaterThan(0);
  expect(rest).toBeLessThan(all * 0.75);
  expect(await attempt(resumed)).toBe(0);
  expect(await tablesOf(resumed)).toEqual(await tablesOf(whole));
});

test('someone who is erased while it waits is in none of its tables', async () => {
  const job = newJob();
  await attempt(job, ({ stage }) => stage === 'analysing');
  await api.ok('delete', '/v1/customers/US_c4321');
  await attempt(job);
  const tables = await tablesOf(job);
  expect(tables.graph_customers).toHaveLength(SIZE - 1);
  expect(JSON.stringify(tables)).not.toContain('c4321');
});

test('what a job left on this machine goes once it is a day old', async () => {
  const [old, recent] = [jobScratch(randomUUID()), jobScratch(randomUUID())];
  for (const folder of [old, recent]) await mkdir(folder);
  await utimes(old, 0, 0);
  await removeAbandonedScratch();
  expect([existsSync(old), existsSync(recent)]).toEqual([false, true]);
  await utimes(recent, 0, 0);
  await removeAbandonedScratch();
});
