import { readdir } from 'node:fs/promises';
import fc from 'fast-check';
import { analysisJob } from '../../src/app/analysis/job.js';
import { readResults, storeResults } from '../../src/app/analysis/results.js';
import { __, T } from '../../src/store/gremlin.js';
import { parsePolicy } from '../../src/domain/policy/policy.js';
import { JobInterrupted } from '../../src/app/jobs/kind.js';
import { editionOf, GROUPINGS, REPORT_NAMES } from '../../src/app/analysis/reports/catalog.js';
import { startS3 } from '../support/s3.js';
import { startService } from '../support/service.js';
import { analyseSource, brief, folderOf, newPath, readTables, root } from './helpers.js';

const POLICY = 'hub_limit: 4\nblocked: ["card:k0"]';
let api, s3;
beforeAll(async () => {
  s3 = await startS3();
  api = await startService({ policy: POLICY, env: { KINDRED_LOCATIONS: `${s3.url}/,file://${root}` } });
});
afterAll(() => Promise.all([api?.stop(), s3?.stop()]));

async function analysed(service = api) {
  const destination = newPath();
  const job = await service.runJob('/v1/analyses', { destination });
  expect(job).toMatchObject({ kind: 'analysis', status: 'succeeded', progress: 1 });
  return { job, destination, tables: await readTables(destination) };
}

async function load(source, service = api) {
  expect(await service.runJob('/v1/loads', { source })).toMatchObject({ status: 'succeeded' });
}

/** Rings, chains and hubs across two business units, with equal and missing dates and awkward text. */
const CUSTOMERS = fc
  .sample(fc.tuple(fc.nat(90), fc.nat(150), fc.nat(5), fc.nat(8)), { numRuns: 120, unbiased: true })
  .map(([card, device, ip, day], i) => ({
    business_unit: i % 3 === 0 ? 'GB' : 'US',
    customer_id: i === 7 ? 'a,"b"\\_é' : `c${i}`,
    created_at: day === 0 ? '' : `2025-01-0${day}T10:00:00.123Z`,
    card_fingerprint: `k${card}`,
    device_id: i % 10 === 0 ? `kiosk${i % 20}` : `d${device}`,
    ip: `192.0.2.${ip + 1}`,
    checkout_success: i % 7 > 0,
    voucher_code: i % 2 === 0 ? '=WELCOME' : 'two\nlines; "one" cell',
  }));
const HOME = { business_unit: 'US', postcode: '44408', last_name: 'Vandersloot' };
const DISGUISED = [
  { ...HOME, customer_id: 'm1', first_name: 'Marguerite', address: '58 Quillow Street' },
  { ...HOME, customer_id: 'm2', first_name: 'Margeurite', address: '85 Quilow Street' },
];
const RECEIPTS = Array.from({ length: 60 }, (_, i) =>
  ['tea', 'milk', 'jam'].slice(i % 2).map((product_id) => ({
    transaction_id: `t${i}`,
    sender_account_id: `US_c${1 + (i % 17)}`,
    receiver_account_id: `US_c${i % 5}`,
    amount: `${i}.05`,
    currency: i % 9 === 0 ? 'GBP' : 'USD',
    event_time: `2025-0${1 + (i % 4)}-1${i % 7}T10:00:00Z`,
    status: i % 11 === 0 ? 'refunded' : 'completed',
    store_id: `s${i % 2}`,
    ...{
      product_id,
      name: product_id,
      category: 'food',
      quantity: 2,
      unit_price: '1.99',
      discount_percent: i % 3,
    },
  })),
).flat();
const PAYMENTS = [
  ...RECEIPTS,
  ...RECEIPTS.slice(0, 3).map((row) => ({ ...row, transaction_id: 'x', device_id: 'till' })),
];
const EDGES = [{ '~from': 'US_m1', '~to': 'loyalty:7', first_seen: '2025-02-03T04:05:06.789Z' }];

test('before any analysis, and after one of an empty graph, the lists are empty', async () => {
  expect(await api.ok('get', '/v1/clusters')).toEqual({ clusters: [], next_cursor: null, analysis: null });
  const job = await api.runJob('/v1/analyses');
  expect(job.status).toBe('succeeded');
  for (const name of REPORT_NAMES) {
    const report = await api.ok('get', `/v1/reports/${name}?by=person`);
    expect(report).toMatchObject({ rows: [], truncated: false, analysis: { job: job.id } });
  }
  expect((await api.get('/v1/reports/sales')).body.code).toBe('report_not_found');
  expect((await api.get('/v1/reports/duplicates?by=store')).status).toBe(400);
});

describe('a loaded graph', () => {
  let source, first;
  beforeAll(async () => {
    source = await folderOf({
      'checkout.csv': [...CUSTOMERS, ...DISGUISED],
      'edges.csv': EDGES,
      'payments.csv': PAYMENTS,
    });
    await load(source);
    first = await analysed();
  });

  test('gives the tables that its files give', async () => {
    expect(first.job.counts).toMatchObject({ rows_read: 183, customers: 122, payments: 61 });
    expect(first.tables.customer_identifiers.map((row) => row.identifier_source)).toContain('similar');
    const { tables } = await analyseSource(source, { policy: parsePolicy(POLICY) });
    expect(timeless(first.tables)).toEqual(timeless(tables));
  });

  test('serves the reports that it wrote, and flows that agree with the route', async () => {
    for (const by of GROUPINGS) {
      for (const name of REPORT_NAMES) {
        const { rows } = await api.ok('get', `/v1/reports/${name}?by=${by}`);
        expect(rows.length).toBeGreaterThan(0);
        // The route adds `warning`, from the graph as it is now.
        const asNumbers = (row) =>
          Object.values(row)
            .slice(0, 'warning' in row ? -1 : undefined)
            .map((cell) => (cell === null || cell === '' ? '' : isNaN(cell) ? cell : Number(cell)));
        expect(rows.map(asNumbers)).toEqual(first.tables[`reports/${editionOf(name, by)}`].map(asNumbers));
      }
    }
    const { accounts, canonical_edges } = first.tables;
    expect(accounts[1].account).toBe('US_c1');
    const own = canonical_edges.filter(({ src, dst }) => src === '2' || dst === '2');
    const flows = own.map(({ src, dst, currency, flow }) =>
      src === '2'
        ? `${accounts[dst - 1].account} ${currency} ${flow}`
        : `${accounts[src - 1].account} ${currency} ${-flow}`,
    );
    const routed = await api.ok('get', '/v1/customers/US_c1/flows');
    expect(brief(routed.flows, 'counterparty', 'currency', 'net').sort()).toEqual(flows.sort());
  });

  test('is exported in a form that loads back to the same graph', async () => {
    const other = await startService({ policy: POLICY, env: { KINDRED_LOCATIONS: `file://${root}` } });
    try {
      await load(`${first.destination}/neptune`, other);
      const { tables } = await analysed(other);
      for (const name of ['neptune/vertices', 'neptune/edges', 'graph_customers']) {
        expect(tables[name]).toEqual(first.tables[name]);
      }
      for (const { id } of first.tables.graph_customers) {
        expect(await other.customer(id)).toEqual(await api.customer(id));
      }
    } finally {
      await other.stop();
    }
  });

  test('lists its clusters by size and by growth, a page at a time', async () => {
    const clusters = await api.all('/v1/clusters', 'clusters', 3);
    const sizes = clusters.map((cluster) => cluster.cluster_size);
    expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
    expect(brief(clusters, 'root_in_cluster', 'cluster_size').sort()).toEqual(
      brief(first.tables.graph_clusters, 'component', 'cluster_size').sort(),
    );
    const joined = (await api.all('/v1/clusters?sort=growth', 'clusters')).map(
      (each) => each.joined_last_7_days,
    );
    expect(joined).toEqual(joined.toSorted((a, b) => b - a));
  });

  test('has tables that agree with the lookups, under rules of every kind', async () => {
    const linked = first.tables.connected_components.filter(({ id }) => id.includes(':')).map(({ id }) => id);
    const rules = [
      { action: 'link', identifier: 'device:kiosk0' },
      ...linked.slice(0, 3).map((identifier) => ({ action: 'ignore', identifier })),
      // The earliest holder of each is cut from it.
      ...linked.slice(3, 12).map((identifier) => {
        const customer = first.tables.customer_identifiers.find(({ dst }) => dst === identifier).src;
        return { action: 'ignore', identifier, customer };
      }),
    ];
    for (const rule of rules) await api.ok('post', '/v1/rules', { ...rule, reason: 'A test.' });
    const { tables } = await analysed();
    expect(tables.graph_customers).not.toEqual(first.tables.graph_customers);

    for (const row of tables.graph_customers) {
      const [cluster, customer] = [await api.cluster(row.id), await api.customer(row.id)];
      const placed = ['root_in_cluster', 'cluster_size', 'nth_in_cluster', 'is_duplicate_in_business_unit'];
      expect(placed.map((key) => row[key])).toEqual(placed.map((key) => String(cluster[key])));

      const own = cluster.links.filter((link) => link.customer === row.id).map((link) => link.identifier);
      const shares = ({ id }) =>
        cluster.links.some((link) => link.customer === id && own.includes(link.identifier));
      const earlier = cluster.members.slice(0, cluster.nth_in_cluster - 1).filter(shares);
      expect(row.direct_parent).toBe(earlier[0]?.id ?? '');
      const inUnit = earlier.find((member) => member.business_unit === row.business_unit);
      expect(row.direct_parent_in_business_unit).toBe(inUnit?.id ?? '');

      const held = tables.customer_identifiers.filter(({ src }) => src === row.id);
      expect(brief(held, 'dst')).toEqual(brief(customer.identifiers, 'identifier'));
      const columns = ['count_connections', 'direct_parent', 'direct_parent_in_business_unit'];
      const isExact = (_, i) => !customer.identifiers[i].hub;
      expect(brief(held.filter(isExact), ...columns)).toEqual(
        brief(customer.identifiers.filter(isExact), ...columns),
      );
    }
    for (const { component, digraph } of tables.graph_clusters) {
      expect(digraph).toBe(
        await api.ok('get', `/v1/customers/${encodeURIComponent(component)}/cluster?format=dot`),
      );
    }
  });
});

/** Without the reports that count up to the hour in which they were made. */
function timeless(tables) {
  return Object.entries(tables)
    .filter(([name]) => !/lifetime_value|data_quality/.test(name))
    .sort();
}

test('customers that Spark wrote, with text dates and repeated edges, are found and counted once', async () => {
  await api.context.graph.write('asSpark', (g) => {
    const traversal = g.addV('identifier').property(T.id, 'coupon:s');
    for (const [id, day] of [
      ['DE_s1', 9],
      ['DE_s2', 1],
    ]) {
      traversal
        .addV('customer')
        .property(T.id, id)
        .property('created_at', `2025-03-0${day}T12:51:03.250+01:00`);
      for (const n of [1, 2]) {
        traversal.addE('coupon').from_(__.V(id)).to(__.V('coupon:s')).property(T.id, `${id}-${n}`);
      }
    }
    return traversal.count();
  });
  const rows = (await analysed()).tables.customer_identifiers.filter(({ dst }) => dst === 'coupon:s');
  expect(brief(rows, 'src', 'created_at', 'direct_parent', 'count_connections')).toEqual([
    'DE_s2 2025-03-01T11:51:03.250Z - 2',
    'DE_s1 2025-03-09T11:51:03.250Z DE_s2 2',
  ]);
});

describe('erasure', () => {
  const stored = async () => {
    const paths = REPORT_NAMES.flatMap((name) => [`reports/${name}`, `reports/${name}?by=person`]);
    const lists = [...paths, 'clusters?limit=1000', 'clusters?limit=1000&sort=growth'];
    return JSON.stringify(await Promise.all(lists.map((list) => api.ok('get', `/v1/${list}`))));
  };

  test('takes a customer out of the stored reports and clusters, and leaves the others', async () => {
    for (const id of ['FR_gone', 'FR_stays'])
      await api.signUp(id, { card_fingerprint: 'erasure', last_name: id.slice(3) + 'son' });
    const payment = {
      transaction_id: 'e',
      sender_account_id: 'FR_gone',
      amount: '5',
      currency: 'EUR',
      store_id: 'e',
    };
    await api.ok('post', '/v1/payments', {
      payments: [{ ...payment, event_time: new Date().toISOString() }],
    });
    await api.runJob('/v1/analyses', {});
    expect(await stored()).toContain('"root_in_cluster":"FR_gone"');
    expect(await stored()).toContain('goneson');
    await api.ok('delete', '/v1/customers/FR_gone');
    expect(await stored()).not.toMatch(/FR_gone|goneson/);
    expect(await stored()).toContain('FR_stays');
    await api.runJob('/v1/analyses', {});
    expect(await stored()).not.toMatch(/FR_gone|goneson/);
    expect(await stored()).toContain('FR_stays');
  });

  test('reaches an analysis that had read the customer before, and earlier analyses leave no trace', async () => {
    const { graph } = api.context;
    const rows = ['FR_gone', ...Array.from({ length: 1200 }, (_, i) => `FR_${i}`)].map((customer) => ({
      customer,
    }));
    const job = { id: 'slow', startedAt: Date.now(), signal: new AbortController().signal };
    await storeResults(graph, job, new Map([['people', { rows, truncated: true }]]));
    expect(await readResults(graph, 'people')).toMatchObject({ rows: rows.slice(1), truncated: true });
    const count = (label) => graph.read('countRecords', (g) => g.V().hasLabel(label).count());
    expect([await count('kindred_analysis'), await count('kindred_analysis_page')]).toEqual([[1], [5]]);
  });
});

describe('destinations', () => {
  test('one that holds files is refused, as is one outside the allowed locations', async () => {
    const occupied = await api.post('/v1/analyses', { destination: await folderOf({ 'notes.txt': 'mine' }) });
    expect([occupied.status, occupied.body.code]).toEqual([409, 'destination_not_empty']);
    expect((await api.post('/v1/analyses', { destination: `${root}/../elsewhere` })).status).toBe(403);
  });

  test('S3 takes Parquet, beside a prefix of a like name', async () => {
    await s3.put('2025-old/notes.txt', 'mine');
    const job = await api.runJob('/v1/analyses', { destination: `${s3.url}/2025`, format: 'parquet' });
    expect(job.status).toBe('succeeded');
    expect((await s3.get('2025/graph_customers/part-00000.parquet')).toString('latin1', 0, 4)).toBe('PAR1');
    expect(String(await s3.get('2025/neptune/edges/part-00000.csv'))).toMatch(/^~id,~from,~to,~label/);
  });

  const run = (destination, more = {}) =>
    analysisJob.run(
      {
        id: 'j',
        request: { destination },
        signal: new AbortController().signal,
        update: async () => {},
        ...more,
      },
      api.context,
    );

  test('files that came while the job waited are left alone, but a resumed job clears its own', async () => {
    const destination = await folderOf({ 'graph_customers/part-00000.parquet': 'half' });
    await expect(run(destination)).rejects.toMatchObject({ code: 'destination_not_empty' });
    expect(await readdir(`${destination}/graph_customers`)).toEqual(['part-00000.parquet']);
    await run(destination, { checkpoint: 'writing' });
    expect(await readdir(`${destination}/graph_customers`)).toEqual(['part-00000.csv']);
  });

  test('a cancelled job leaves no tables, and the reports of the analysis before', async () => {
    const [destination, cancel] = [newPath(), new AbortController()];
    const before = await api.ok('get', '/v1/reports/duplicates');
    const update = async ({ progress }) => progress > 0.9 && cancel.abort(new JobInterrupted('cancelled'));
    await expect(run(destination, { signal: cancel.signal, update })).rejects.toThrow('cancelled');
    expect(await readdir(destination)).toEqual([]);
    expect(await api.ok('get', '/v1/reports/duplicates')).toEqual(before);
  });
});

test('a graph too large to be searched for unadopted customers is still analysed, with a warning', async () => {
  const { connection } = api.context.graph;
  const { run } = connection;
  connection.run = (query) => run(query.name === 'findUnadopted' ? { ...query, deadline: 0 } : query);
  const job = await api.runJob('/v1/analyses', {}).finally(() => (connection.run = run));
  expect(job).toMatchObject({ status: 'succeeded', warnings: [expect.stringContaining('ran out of time')] });
});
