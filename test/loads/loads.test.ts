import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { ownHost } from '../../src/cli/load/own-host.js';
import { GraphError } from '../../src/store/connection/types.js';
import { __, T } from '../../src/store/gremlin.js';
import { storeCustomers } from '../../src/app/customers/store.js';
import { queueJob } from '../../src/app/jobs/job.js';
import { startJobRunner } from '../../src/app/jobs/runner.js';
import { loadJob } from '../../src/app/loads/job.js';
import { loadRequest } from '../../src/app/loads/request.js';
import { folderOf, lines, root, writeParquet } from '../files/folders.js';
import { until } from '../support/until.js';
import { runKindred } from '../support/process.js';
import { startS3 } from '../support/s3.js';
import { startService } from '../support/service.js';

let api, s3;
beforeAll(async () => {
  s3 = await startS3();
  api = await startService({
    env: { KINDRED_LOCATIONS: `${pathToFileURL(root).href},${s3.url}/in` },
    policy: 'types: { device: { hub_limit: 3 } }',
  });
});
afterAll(() => api.stop().finally(s3.stop));

const EDGES = '~id,~from,~to,~label';
const many = (count, row) => Array.from({ length: count }, (_, i) => row(i));
const load = (files, options = {}) => api.runJob('/v1/loads', { source: folderOf(files), ...options });
const errorsOf = ({ id }) => api.all(`/v1/jobs/${id}/errors`, 'errors');
const exists = async (id) => (await api.get(`/v1/customers/${id}`)).status === 200;
const membersOf = async (id) => (await api.cluster(id)).members.map((member) => member.id);

/** Every customer and identifier, with its properties and edges. */
function wholeGraph() {
  return api.context.graph.read('wholeGraph', (g) =>
    g
      .V()
      .hasLabel('customer', 'identifier')
      .order()
      .by(T.id)
      .project('id', 'properties', 'edges')
      .by(T.id)
      .by(__.valueMap())
      .by(__.outE().order().by(T.id).elementMap().fold()),
  );
}

test('a corrected row replaces the values that were of no use, and no others', async () => {
  const row = (cells) => ({
    'a.csv': lines('business_unit,customer_id,email,phone,first_name,address,zip', `US,fix,${cells}`),
  });
  const details = async () => (await api.get('/v1/customers/US_fix')).body;
  await load(row('fix.post.net,330 482 0191,n/a,unknown,00000'));
  await load(row('fix@post.net,330 482 0192,Ada,9 Mend Rd,02139'));
  const corrected = {
    account_email: 'fix@post.net',
    phone: '330 482 0191',
    first_name: 'Ada',
    address: '9 Mend Rd',
    postcode: '02139',
  };
  expect(await details()).toMatchObject(corrected);
  await load(row('fix.post.net,12,Bea,none,10027'));
  expect(await details()).toMatchObject(corrected);
});

test("an order export's customers keep the ids that an earlier load gave them", async () => {
  const options = { business_unit: 'US' };
  await load(
    { 'c.csv': lines('Nr,Email', 'shop1,ola.vik@gmail.com') },
    { ...options, columns: { customer_id: 'Nr' } },
  );
  const orders = {
    'o.csv': lines(
      'Name,Email,Financial Status,Currency,Total,Created at',
      '#s1,Ola.Vik@gmail.com,paid,USD,5,2025-03-10',
      '#s2,olavik+2@gmail.com,paid,USD,6,2025-03-11',
    ),
  };
  expect((await load(orders, options)).counts).toMatchObject({ rows_loaded: 2, payments_accepted: 2 });
  expect((await load(orders, options)).counts).toMatchObject({ rows_rejected: 0, rows_repeated: 2 });
  expect(await membersOf('US_shop1')).toEqual(['US_shop1', expect.stringMatching(/^US_email-/)]);
  expect((await api.get('/v1/receipts/%23s1')).body.sender_account_id).toBe('US_shop1');
});

test('a mapping with its field and column the wrong way round is refused', async () => {
  const { status, body } = await api.post('/v1/loads', { source: root, columns: { Email: 'account_email' } });
  expect([status, body.errors[0].field]).toEqual([400, 'columns']);
});

describe('a source of every kind of file', () => {
  const files = {
    'vertices/_SUCCESS': '',
    'vertices/part-0.csv': lines(
      '~id,~label,created_at,checkout_success',
      'US_m1,customer,2025-02-05T12:51:03.123+00:00,True',
      'US_m2,customer,2025-01-01T00:00:00.000+00:00,False',
      'email:unheld@yahoo.com,identifier,,',
    ),
    'edges/part-0.csv.gz': gzipSync(
      lines(
        EDGES,
        'a,US_m1,email:Mo.Ray@gmail.com,email',
        'b,US_m2,email:moray@gmail.com,email',
        'c,US_m2,loyalty:7,loyalty',
      ),
    ),
    'details.csv': lines('business_unit;customer_id;created_at;phone', 'us;m4;25/03/2025;(212) 555-0187'),
  };
  let source, job;
  beforeAll(async () => {
    source = folderOf(files);
    const table =
      "FROM (VALUES ('US_m3', 'loyalty:7', DATE '2025-03-01'), ('US_m3', 'phone:212-555-0187', NULL)) t(src, dst, created_at)";
    await writeParquet(`${source}/table.parquet`, table);
    job = await api.runJob('/v1/loads', { source });
  });

  test('makes one graph, which a signup then meets', async () => {
    expect(job).toMatchObject({ kind: 'load', status: 'succeeded', progress: 1, warnings: [], error: null });
    expect(job.counts).toEqual({ rows_read: 9, rows_loaded: 9, rows_rejected: 0 });
    expect(await membersOf('US_m1')).toEqual(['US_m2', 'US_m1', 'US_m3', 'US_m4']);
    expect((await api.customer('US_m1')).created_at).toBe('2025-02-05T12:51:03.123Z');
    expect((await wholeGraph()).map((row) => row.get('id'))).not.toContain('email:unheld@yahoo.com');
    expect(await api.signUp('US_m5', { account_email: 'mo.ray+x@gmail.com' })).toMatchObject({
      decision: 'duplicate',
      root_in_cluster: 'US_m2',
    });
  });

  test('changes nothing when it is loaded again', async () => {
    const before = await wholeGraph();
    expect((await api.runJob('/v1/loads', { source })).counts).toEqual(job.counts);
    expect(await wholeGraph()).toEqual(before);
  });

  test('is in the audit trail', async () => {
    const entries = await api.all(`/v1/audit?subject=${job.id}`, 'entries');
    expect(entries.map(({ action }) => action)).toEqual(['job.succeeded', 'job.queued']);
  });
});

test('an S3 prefix loads, and warns of ids that another tool folded', async () => {
  await s3.put(
    'in/2025/part-0.csv',
    lines(EDGES, 'a,US_s1,address:1mainst,address', 'b,US_s2,address:1mainst,address'),
  );
  await s3.put('in/2025-old/part-0.csv', lines(EDGES, 'c,US_s3,address:1mainst,address'));
  const job = await api.runJob('/v1/loads', { source: `${s3.url}/in/2025` });
  expect(job).toMatchObject({
    status: 'succeeded',
    warnings: [expect.stringContaining('load the checkout details as well')],
  });
  expect(await membersOf('US_s1')).toEqual(['US_s1', 'US_s2']);
});

describe('bad rows', () => {
  const file = (prefix) => ({
    'a.csv': lines(
      EDGES,
      `e,US_${prefix}1,card:${prefix},card`,
      `e,US_${prefix}2,ann.lee@yahoo.com,email`,
      `e,US_${prefix}3,card:${prefix},card`,
      'ann.lee@yahoo.com',
    ),
  });

  test('are named and skipped, without personal data', async () => {
    const job = await load(file('k'));
    const errors = await errorsOf(job);
    expect(job).toMatchObject({
      status: 'partial',
      counts: { rows_read: 4, rows_loaded: 2, rows_rejected: 2 },
    });
    expect(errors).toMatchObject([
      { file: 'a.csv', line: 3 },
      { file: 'a.csv', line: 5 },
    ]);
    expect(JSON.stringify([job, errors, api.logs])).not.toContain('ann.lee');
    expect(await membersOf('US_k1')).toEqual(['US_k1', 'US_k3']);
  });

  test('stop the load at the first, with on_error fail', async () => {
    const job = await load(file('f'), { on_error: 'fail' });
    expect(job).toMatchObject({
      status: 'failed',
      error: { code: 'row_rejected', message: expect.stringContaining('a.csv line 3') },
    });
    expect(job.counts).toEqual({ rows_read: 2, rows_loaded: 1, rows_rejected: 1 });
    expect(await errorsOf(job)).toMatchObject([{ line: 3 }]);
    expect([await exists('US_f1'), await exists('US_f3')]).toEqual([true, false]);
  });

  test('are all named, however many', async () => {
    const job = await load({ 'a.csv': lines(EDGES, ...many(12_000, () => 'ragged')) });
    expect((await errorsOf(job)).map(({ line }) => line)).toEqual(many(12_000, (i) => i + 2));
  });
});

test('a source with no data fails', async () => {
  expect(await load({ _SUCCESS: '' })).toMatchObject({ status: 'failed', error: { code: 'source_empty' } });
  expect(await api.runJob('/v1/loads', { source: `${root}/missing`, dry_run: true })).toMatchObject({
    status: 'failed',
  });
});

test('a location outside those allowed is refused, and a symlink out of a source fails its job', async () => {
  for (const source of [api.folder, `file://${root}/../${api.folder.split('/').at(-1)}`, `${s3.url}/in-not`])
    expect(await api.post('/v1/loads', { source })).toMatchObject({
      status: 403,
      body: { code: 'location_not_allowed' },
    });
  const source = folderOf();
  symlinkSync(api.folder, `${source}/out`);
  expect(await api.runJob('/v1/loads', { source })).toMatchObject({
    status: 'failed',
    error: { code: 'location_not_allowed' },
  });
});

test.each([{ on_error: 'stop' }, { encoding: 'klingon' }, { dry_run: 'yes' }, { dryrun: true }])(
  '%j is refused by name',
  async (fields) => {
    const reply = await api.post('/v1/loads', { source: root, ...fields });
    expect(reply).toMatchObject({ status: 400, body: { errors: [{ field: Object.keys(fields)[0] }] } });
  },
);

describe('a dry run', () => {
  const rows = [
    ...many(4, (i) => `e,US_d${i},device:kiosk,device`),
    ...many(9, (i) => `e,US_d${i % 3},device:tablet,device`),
    ...many(51, (i) => `e,US_d${i},email:Desk+${i}@gmail.com,email`),
    'ragged',
  ];
  const files = { 'a.csv': lines(EDGES, ...rows) };

  test("writes nothing, and reports bad rows and the hubs by each type's limit", async () => {
    const before = await wholeGraph();
    const job = await load(files, { dry_run: true });
    expect(job).toMatchObject({
      status: 'partial',
      counts: { rows_read: 65, rows_loaded: 0, rows_rejected: 1, hubs: 2 },
    });
    expect(job.hubs).toEqual([
      { identifier: 'email:desk@gmail.com', type: 'email', count_connections: 51 },
      { identifier: 'device:kiosk', type: 'device', count_connections: 4 },
    ]);
    expect(await errorsOf(job)).toMatchObject([{ line: 66 }]);
    expect(await wholeGraph()).toEqual(before);
  });

  test('that is resumed counts the holders from before its checkpoint too', async () => {
    const far = lines(EDGES, ...many(1200, (i) => `e,US_${i},device:${i % 300 === 0 ? 'kiosk' : i},device`));
    const request = loadRequest.parse({ source: folderOf({ 'a.csv': far }), dry_run: true });
    const job = { id: 'dry', request, counts: {}, warnings: [], signal: new AbortController().signal };
    const run = (update) => loadJob().run({ ...job, update }, api.context);
    const save = async (update) =>
      void Object.assign(job, update, { counts: { ...job.counts, ...update.counts } });
    await expect(run((update) => save(update).then(() => Promise.reject(new Error('died'))))).rejects.toThrow(
      'died',
    );
    expect(job.counts.rows_read).toBe(500);
    await run(save);
    expect(job).toMatchObject({
      counts: { rows_read: 1200 },
      hubs: [{ identifier: 'device:kiosk', count_connections: 4 }],
    });
  });

  test('forgets a hub when its one holder in the graph is erased', async () => {
    const { id } = await load(files, { dry_run: true });
    await api.signUp('US_desk', { account_email: 'desk@gmail.com' });
    await api.ok('delete', '/v1/customers/US_desk');
    const job = await api.ok('get', `/v1/jobs/${id}`);
    expect(job.counts.hubs).toBe(2);
    expect(JSON.stringify(job)).not.toContain('desk@');
  });
});

test('a load does not bring an erased customer back', async () => {
  const files = { 'a.csv': lines(EDGES, 'e,US_x1,card:x,card', 'e,US_x2,card:x,card') };
  await load(files);
  await api.ok('delete', '/v1/customers/US_x1');
  expect(await load(files)).toMatchObject({
    status: 'succeeded',
    counts: { rows_read: 2, rows_loaded: 1, rows_erased: 1 },
  });
  expect(await membersOf('US_x2')).toEqual(['US_x2']);
});

test('an adoption takes in what another tool wrote, once', async () => {
  await api.context.graph.write('asSpark', (g) => {
    const traversal = g.addV('identifier').property(T.id, 'passport:9').as('passport');
    for (const id of ['US_a1', 'US_a2'])
      traversal
        .addV('customer')
        .property(T.id, id)
        .addE('passport')
        .to('passport')
        .property(T.id, `own-${id}`);
    return traversal.id();
  });
  const unbucketed = async () =>
    (await wholeGraph()).filter((row) => /^US_/.test(row.get('id')) && !row.get('properties').has('lookup'));
  expect(await unbucketed()).toHaveLength(2);

  expect(await api.runJob('/v1/adoptions')).toMatchObject({
    kind: 'adoption',
    status: 'succeeded',
    counts: { rows_loaded: 2 },
  });
  expect(await unbucketed()).toEqual([]);
  expect((await api.cluster('US_a1')).links).toHaveLength(2);
  expect((await api.runJob('/v1/adoptions')).counts.rows_loaded).toBe(0);
});

describe('the command, on a graph that a service shares', () => {
  const file = (id) => lines(EDGES, `e,${id},card:cli,card`);

  test('loads by itself what the service may not read', async () => {
    await s3.put('elsewhere/a.csv', file('US_cli1'));
    const env = { KINDRED_GREMLIN_URL: api.graph.url, KINDRED_DATA_DIR: folderOf() };
    expect(await runKindred(['load', `${s3.url}/elsewhere/`], env)).toMatchObject({ code: 0 });
    expect(await exists('US_cli1')).toBe(true);
  });

  test('loads through the service that --url names', async () => {
    const source = folderOf({ 'a.csv': file('US_cli2') });
    expect(await runKindred(['load', source, '--url', api.url])).toMatchObject({ code: 0 });
    expect(await exists('US_cli2')).toBe(true);
  });

  test('takes up the job that an earlier command left', async () => {
    const request = loadRequest.parse({ source: pathToFileURL(folderOf({ 'a.csv': file('US_cli3') })).href });
    const host = await ownHost({ ...api.context.settings, policyPath: undefined, logLevel: 'silent' });
    const { id } = await queueJob(api.context, 'load', request, 'kindred load', { reserved: true });
    expect((await host.start(request)).id).toBe(id);
    expect((await api.jobEnd(id)).status).toBe('succeeded');
    await host.close();
  });
});

describe('with other parts', () => {
  let [runner, runs] = [undefined, 0];
  afterEach(() => runner.stop());

  /** Under a name of its own, so that the service leaves it alone. */
  async function start(parts, files, options = {}) {
    const kind = { ...loadJob(parts), kind: `load_${++runs}` };
    runner = startJobRunner(api.context, [kind], { pollMs: 30 });
    const request = loadRequest.parse({ source: folderOf(files), ...options });
    return (await queueJob(api.context, kind.kind, request, 'olga')).id;
  }

  test('a load that the graph keeps failing still counts and names each row once', async () => {
    let calls = 0;
    const sink = {
      batchRows: 500,
      async store(context, records) {
        const stored = await storeCustomers(context, records);
        if (++calls % 2 === 0) throw new GraphError('timeout', 'The reply was lost.');
        return stored;
      },
    };
    const rows = many(1700, (i) => (i % 100 === 0 ? 'ragged' : `e,US_r${i % 20},card:r,card`));
    const job = await api.jobEnd(await start({ sink }, { 'a.csv': lines(EDGES, ...rows) }));
    expect(job.counts).toEqual({ rows_read: 1700, rows_loaded: 1683, rows_rejected: 17 });
    expect((await errorsOf(job)).map(({ line }) => line)).toEqual(many(17, (i) => i * 100 + 2));
    expect(calls).toBe(7);
  });

  test('signups are served during a load, and a cancel stops it and tells the sink', async () => {
    const calls = [];
    const sink = {
      batchRows: 500,
      async store(context, records, { signal }) {
        const stored = await storeCustomers(context, records);
        calls.push('store');
        if (!signal.aborted) await once(signal, 'abort');
        return stored;
      },
      canCreate: async () => false,
      abandon: async () => void calls.push('abandon'),
    };
    const id = await start(
      { sink },
      { 'a.csv': lines(EDGES, ...many(5000, (i) => `e,US_c${Math.floor(i / 100)},card:c,card`)) },
    );
    await until(() => calls.length);
    expect((await api.signUp('US_during', { card_fingerprint: 'c' })).decision).toBe('duplicate');
    await api.ok('post', `/v1/jobs/${id}/cancel`);
    expect(await api.jobEnd(id)).toMatchObject({ status: 'cancelled', counts: { rows_loaded: 500 } });
    expect(calls).toEqual(['store', 'abandon']);
    expect([await exists('US_c4'), await exists('US_c5')]).toEqual([true, false]);
  });

  test('a sink gets rows across files, and the rows of the customers that it failed are rejected', async () => {
    const sizes = [];
    const store = async (_, records) => (
      sizes.push(records.length),
      { erased: [], failed: new Map([['US_b', 'It failed.']]), skipped: new Map() }
    );
    const files = {
      'a.csv': lines(EDGES, 'e,US_a,card:1,', 'e,US_b,card:1,'),
      'b.csv': lines(EDGES, 'e,US_b,card:2,'),
    };
    const job = await api.jobEnd(await start({ sink: { batchRows: 100_000, store } }, files));
    expect(sizes).toEqual([3]);
    expect(job.counts).toEqual({ rows_read: 3, rows_loaded: 1, rows_rejected: 2 });
    expect(await errorsOf(job)).toMatchObject([
      { file: 'a.csv', line: 3 },
      { file: 'b.csv', line: 2 },
    ]);
  });

  test('another kind of file keeps its groups whole, and adds its own counts and bad rows', async () => {
    const stored = [];
    const orders = {
      name: 'orders',
      recognise: (header) => header.has('order_id'),
      columns: ['order_id'],
      groupBy: 'order_id',
      read: (row) => row.required('order_id'),
      async store(_, items) {
        stored.push(items.length);
        return {
          counts: { orders: new Set(items).size },
          repeats: [{ currency: 'EUR', count: 1, amount: stored.length === 1 ? '0.1' : '0.2' }],
          rejected: [{ index: 1, message: 'It conflicts.' }],
        };
      },
    };
    const files = { 'a.csv': lines('order_id', ...many(600, (i) => Math.floor(i / 3))) };
    const job = await api.jobEnd(await start({ otherKinds: [orders] }, files));
    expect(stored).toEqual([501, 99]);
    expect(job.repeats).toEqual([{ currency: 'EUR', count: 2, amount: '0.3' }]);
    expect(job.counts).toEqual({ rows_read: 600, rows_loaded: 598, rows_rejected: 2, orders: 200 });
    expect(await errorsOf(job)).toMatchObject([{ line: 3 }, { line: 504 }]);
  });
});
