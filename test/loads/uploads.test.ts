import { readdir, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { uploadExpiry } from '../../src/app/loads/uploads.js';
import { createRecords, findRecords, readRecords } from '../../src/store/records.js';
import { borrowGraphServer } from '../support/graph-server.js';
import { startService } from '../support/service.js';
import { until } from '../support/until.js';

let api;
beforeAll(async () => (api = await startService()));
afterAll(() => api?.stop());

const fileOf = (content, name = 'shop.csv') => ({ name, content: Buffer.from(content).toString('base64') });
const SHOP = 'Nr,Post,created_at\n1,ada@post.net,03/04/2025\n2,Ada@post.net,05/04/2025\n';
const OPTIONS = {
  business_unit: 'GB',
  date_order: 'day_first',
  columns: { customer_id: 'Nr', account_email: 'Post' },
};
const waiting = async () =>
  (await findRecords(api.context.graph, 'upload', 'waiting', 10)).map(({ id }) => id);
const partsLeft = (id) => readRecords(api.context.graph, 'upload_part', [`${id}/0`, `${id}/1`]);

test('a preview shows what is missing, and then the rows as they are mapped, and keeps nothing', async () => {
  const preview = async (body) => (await api.ok('post', '/v1/previews', body)).files[0];
  const trips = api.trips.length;
  expect(await preview({ file: fileOf(SHOP) })).toMatchObject({
    columns: ['Nr', 'Post', 'created_at'],
    problem: expect.stringContaining('customer_id'),
  });
  const mapped = await preview({ file: fileOf(SHOP), ...OPTIONS });
  expect(mapped).toMatchObject({ file: 'shop.csv', problem: null, missing: [] });
  expect(mapped.rows[1]).toMatchObject({
    line: 3,
    values: { customer_id: '2', account_email: 'Ada@post.net' },
  });
  expect(api.trips.slice(trips)).not.toContain('createRecords');
  for (const name of (await readdir(tmpdir())).filter((each) =>
    each.startsWith(`kindred-scratch-${process.pid}-`),
  ))
    expect(await readdir(join(tmpdir(), name))).not.toContain('shop.csv');

  await writeFile(join(api.folder, 'shop.csv'), SHOP);
  expect(await preview({ source: api.folder, ...OPTIONS })).toEqual(mapped);
  expect((await api.post('/v1/previews', { source: join(api.folder, '..') })).status).toBe(403);
});

test('an upload of several parts is loaded whole, and is gone when its job has ended', async () => {
  const content = SHOP + '3,cy@post.net,05/04/2025\n'.repeat(9000) + '4,cy@post.net,soon\n5,cy@post.net,\n';
  const job = await api.runJob('/v1/uploads', { file: fileOf(content), ...OPTIONS });
  expect(job).toMatchObject({
    kind: 'load',
    status: 'partial',
    counts: { rows_read: 9004, rows_rejected: 1 },
  });
  expect(job.request).toMatchObject({ source: 'shop.csv', business_unit: 'GB' });
  expect(await api.all(`/v1/jobs/${job.id}/errors`, 'errors')).toMatchObject([
    { file: 'shop.csv', line: 9004 },
  ]);
  expect((await api.cluster('GB_2')).members).toHaveLength(2);
  expect([await waiting(), await partsLeft(job.request.upload)]).toEqual([[], []]);
  expect(JSON.stringify([job, api.logs])).not.toContain('post.net');
});

test.each([
  ['_hidden.csv', 'succeeded', (text) => text],
  ["ü #1 100% 'a'*.csv.gz", 'succeeded', gzipSync],
  ['photo.png', 'failed', () => Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 1])],
])('a file named %s has %s, and is gone', async (name, status, pack) => {
  const job = await api.runJob('/v1/uploads', { file: fileOf(pack(SHOP), name), ...OPTIONS, dry_run: true });
  expect([job.status, await waiting()]).toEqual([status, []]);
});

test.each([
  ['file.name', { file: fileOf(SHOP, '../shop.csv') }],
  ['file.name', { file: fileOf(SHOP, '..') }],
  ['file.name', { file: fileOf(SHOP, 'é'.repeat(200)) }],
  ['file.content', { file: { name: 'a.csv', content: SHOP } }],
  ['file.content', { file: fileOf('') }],
  ['file.content', { file: fileOf(Buffer.alloc(10_000_003)) }],
  ['upload', { file: fileOf(SHOP), upload: 'another' }],
])('a bad %s is refused by name', async (field, body) => {
  for (const route of ['/v1/uploads', '/v1/previews'])
    expect(await api.post(route, body)).toMatchObject({ status: 400, body: { errors: [{ field }] } });
});

test('another instance resumes an upload where the first left off', async () => {
  const graph = await borrowGraphServer({ open: true });
  const first = await startService({ graph });
  const rows = Array.from({ length: 4000 }, (_, i) => `${i},p${i}@post.net,`);
  const file = fileOf(['Nr,Post,created_at', ...rows].join('\n'));
  const { id } = await first.ok('post', '/v1/uploads', { file, ...OPTIONS });
  await until(async () => (await first.ok('get', `/v1/jobs/${id}`)).counts.rows_loaded > 0);
  await first.stop();
  const second = await startService({ graph });
  expect(await second.jobEnd(id)).toMatchObject({ status: 'succeeded', counts: { rows_read: 4000 } });
  expect(second.logs.map(({ msg }) => msg)).toContain('job resumed');
  await second.stop();
  await graph.release();
});

test('an upload that no job wants is deleted once it is old', async () => {
  const upload = (id, at) => [
    { kind: 'upload', id, at, body: { parts: 1 }, tags: ['waiting'] },
    { kind: 'upload_part', id: `${id}/0`, at, body: 'QQ==' },
  ];
  const request = { upload: 'wanted' };
  // No instance knows this kind, so it stays queued.
  const job = {
    kind: 'job',
    id: 'j',
    at: 0,
    body: { kind: 'later', status: 'queued', request },
    tags: ['active'],
  };
  const records = [...upload('old', 0), ...upload('wanted', 0), ...upload('new', Date.now()), job];
  await createRecords(api.context.graph, records);
  await uploadExpiry.run(api.context, new AbortController().signal);
  expect([(await waiting()).sort(), await partsLeft('old')]).toEqual([['new', 'wanted'], []]);
});
