import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { updateRecord } from '../../src/store/records.js';
import { payment, paymentsOf } from '../payments/support.js';
import { backfill, dump } from '../support/customers.js';
import { startService } from '../support/service.js';
import { until } from '../support/until.js';
import { HISTORY, RETURNER, ROSALIND } from './history.js';

const services = [];
afterEach(() => Promise.all(services.splice(0).map((api) => api.stop())));

async function start(options = {}) {
  const api = await startService({ env: { KINDRED_IDENTIFIER_LIMIT: '30' }, ...options });
  services.push(api);
  return api;
}

let sources = 0;
async function startLoad(api, files = HISTORY, options = {}) {
  const folder = join(api.folder, String(sources++));
  await mkdir(folder);
  for (const [name, text] of Object.entries(files)) await writeFile(join(folder, name), text);
  return (await api.ok('post', '/v1/loads', { source: pathToFileURL(folder).href, ...options })).id;
}

async function load(api, files?, options?) {
  const job = await api.jobEnd(await startLoad(api, files, options));
  return { job, errors: await api.all(`/v1/jobs/${job.id}/errors`, 'errors') };
}

const wasFirst = (api) => api.trips.includes('scanChanged');
const alertsOf = async (api) =>
  (await api.all('/v1/alerts', 'alerts'))
    .map(({ kind, identifier, size }) => [kind, identifier, size])
    .sort();

test('it gives the graph, the counts, the bad rows and the alerts of the usual way, with no read of a customer', async () => {
  const [first, usual] = [await start(), await start()];
  await backfill(usual, [{ id: 'US_earlier' }]);
  const [quick, slow] = [await load(first), await load(usual)];
  expect([wasFirst(first), wasFirst(usual)]).toEqual([true, false]);
  expect(first.trips).not.toContain('readBlocks');

  const [graph, expected] = [await dump(first), await dump(usual)];
  delete expected.US_earlier;
  expect(graph).toEqual(expected);
  expect(Object.keys(graph).filter((id) => id.startsWith('similar:')).length).toBeGreaterThan(20);
  expect(Object.values(graph).some(({ doubts }) => doubts)).toBe(true);
  expect(quick.job).toMatchObject({ status: 'partial', counts: slow.job.counts, progress: 1 });
  expect(quick.errors).toEqual(slow.errors);
  expect(quick.errors).toHaveLength(2);
  expect(quick.job.warnings.join()).toContain('limit of 30 identifiers');
  expect(await alertsOf(first)).toEqual(await alertsOf(usual));
  expect((await alertsOf(first)).map(([kind]) => kind)).toEqual(expect.arrayContaining(['hub', 'ring']));

  await backfill(first, [{ id: 'US_earlier' }]);
  await load(first, { 'a.csv': HISTORY['a.csv'] });
  expect({ ...(await dump(first)), US_earlier: undefined }).toEqual(graph);
});

test('signups, erasures and payments, before it and while it reads, are kept and meet the loaded', async () => {
  const api = await start();
  await api.signUp('US_gone');
  await api.ok('delete', '/v1/customers/US_gone');
  await api.signUp('US_split', { first_name: 'Live', card_fingerprint: 'own' });
  await api.signUp('US_left', { card_fingerprint: 'ring' });
  await api.signUp('US_right', { card_fingerprint: 'second' });
  await paymentsOf(api).post([payment({ sender_account_id: 'US_5', card_fingerprint: 'own' })]);
  const id = await startLoad(api);
  await until(() => api.trips.includes('hasOnlySignups'));
  await api.signUp('US_returner', RETURNER);
  const job = await api.jobEnd(id);

  expect(wasFirst(api)).toBe(true);
  expect(job.counts).toMatchObject({ rows_erased: 1, rows_rejected: 2 });
  expect(job.counts.rows_loaded).toBe(job.counts.rows_read - 3);
  expect((await api.get('/v1/customers/US_gone')).status).toBe(404);
  expect(await api.customer('US_split')).toMatchObject({ name: 'Live Halves', decision: 'new' });
  const members = async (customer) => (await api.cluster(customer)).members.map((each) => each.id);
  expect(await members('US_split')).toContain('US_5');
  expect(await members('US_returner')).toEqual([ROSALIND, 'US_returner']);
  expect((await api.customer('US_returner')).current_decision).toBe('duplicate');
  const late = await api.all('/v1/alerts?kind=late_duplicate', 'alerts');
  expect(late.map(({ customer }) => customer)).toContain('US_right');
});

test('with on_error set to fail, it stores the rows before the bad one and no others', async () => {
  const api = await start();
  const { job, errors } = await load(api, HISTORY, { on_error: 'fail' });
  expect([wasFirst(api), job.status, errors.length]).toEqual([true, 'failed', 1]);
  expect(job.counts.rows_loaded).toBe(job.counts.rows_read - 1);
  expect((await api.cluster('US_ring0')).cluster_size).toBe(12);
  expect((await api.get('/v1/customers/US_last')).status).toBe(404);
});

test('payments that follow the customers in a source find them stored', async () => {
  const api = await start();
  const payments = 'transaction_id,sender_account_id,amount,currency,event_time,status,card_fingerprint';
  const { job } = await load(api, {
    'a.csv': HISTORY['a.csv'],
    'b.csv': HISTORY['b.csv'],
    'p.csv': `${payments}\np1,${ROSALIND},5.00,USD,2025-01-01T00:00:00Z,completed,ring\n`,
  });
  expect([wasFirst(api), job.counts.rows_loaded]).toEqual([true, job.counts.rows_read]);
  expect((await api.cluster(ROSALIND)).members.map(({ id }) => id)).toContain('US_ring0');
});

test('it meets the customers of a load that ran beside it', async () => {
  const api = await start();
  const beside = await api.runJob('/v1/loads', { source: pathToFileURL(api.folder).href });

  await updateRecord(api.context.graph, 'job', beside.id, (record) => [
    { ...record, body: { ...record.body, ended_at: Date.now() + 3_600_000 } },
  ]);
  const id = await startLoad(api);
  await until(() => api.trips.includes('hasOnlySignups'));
  await backfill(api, [{ id: 'US_returner', details: RETURNER }]);
  await api.jobEnd(id);
  expect(wasFirst(api)).toBe(true);
  expect((await api.cluster('US_returner')).cluster_size).toBe(2);
});
