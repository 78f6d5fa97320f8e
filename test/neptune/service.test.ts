import { writeFile } from 'node:fs/promises';
import gremlin from 'gremlin';
import { range } from '../support/customers.js';
import { recordCount } from '../support/native.js';
import { runKindred } from '../support/process.js';
import { until } from '../support/until.js';
import { useService } from './stand-in/service.js';

const world = useService();

const signUp = (id) =>
  world.service.post('/v1/signups', { business_unit: 'US', customer_id: id, device_id: 'd' });

test('a signup uses only the writer, and a lookup the reader', async () => {
  const rolesOf = async (call) => {
    world.neptune.traversals = [];
    await call();
    const about = world.neptune.traversals.filter(({ args }) => JSON.stringify(args).includes('US_1'));
    return [...new Set(about.map(({ role }) => role))];
  };
  expect(await rolesOf(() => signUp('1'))).toEqual(['writer']);
  expect(await rolesOf(() => world.service.cluster('US_1'))).toEqual(['reader']);
});

test('an analysis scans the reader, once that has caught up', async () => {
  await signUp('1');
  Object.assign(world.neptune, { traversals: [], laggingReads: 3 });
  const job = await world.service.jobEnd((await world.service.ok('post', '/v1/analyses', {})).id);
  expect(job).toMatchObject({ status: 'succeeded', counts: { rows_read: 1 } });
  const scans = world.neptune.traversals.filter(({ args }) =>
    /"(customers|paid)\/\d+"/.test(JSON.stringify(args)),
  );
  expect(new Set(scans.map(({ role }) => role))).toEqual(new Set(['reader']));
  expect(JSON.stringify(world.neptune.traversals.filter(({ role }) => role === 'reader')[3])).toContain(
    job.id,
  );
});

test('batches keep to 200 records', async () => {
  await world.restart({ KINDRED_NEPTUNE_STAGING: '' });
  const { connection } = world.service.context.graph;
  const [{ run }, sizes] = [connection, {}];
  connection.run = (query) => {
    const records = recordCount(query.build(new gremlin.structure.Graph().traversal()));
    sizes[query.name] = Math.max(sizes[query.name] ?? 0, records);
    return run(query);
  };
  const rows = range(60).map((i) => `US,${i},Rosalind,Thackeray,ros.th+${i}@gmail.com,d${i}`);
  const header = 'business_unit,customer_id,first_name,last_name,account_email,device_id';
  expect((await world.load({ 'a.csv': [header, ...rows].join('\n') })).status).toBe('succeeded');
  const payments = range(240).map((i) => ({
    transaction_id: `t${i}`,
    sender_account_id: `US_${i}`,
    amount: '5',
    currency: 'USD',
    event_time: new Date(),
    card_fingerprint: `c${i >> 2}`,
  }));
  await world.service.ok('post', '/v1/payments', { payments });
  for (const name of [
    'writeBulk',
    'writeFindings',
    'writePayments',
    'writePendingIdentifiers',
    'swapRecords',
  ])
    expect([name, sizes[name] > 80]).toEqual([name, true]);
  expect(Object.entries(sizes).filter(([, records]) => records > 200)).toEqual([]);
});

test('signups are a 503 while there is no writer, and right again after the failover', async () => {
  await signUp('1');
  await world.restart({ KINDRED_TIMEOUT_MS: '1500' });
  world.neptune.failOver(Infinity);
  const refused = await signUp('2');
  expect([refused.status, refused.headers.has('retry-after')]).toEqual([503, true]);
  world.neptune.staleHandshakes = 0;
  let reply;
  await until(async () => (reply = await signUp('2')).status !== 503);
  expect(reply.body.decision).toBe('duplicate');
});

test('past the queue, requests are shed with Retry-After, and those that were let in are served', async () => {
  await world.restart({ KINDRED_POOL_SIZE: '1', KINDRED_QUEUE_LIMIT: '2' });
  await signUp('1');
  let release;
  world.neptune.gate = new Promise((resolve) => (release = resolve));
  const shed = [];
  const replies = Array.from({ length: 8 }, async () => {
    const reply = await world.service.get('/v1/customers/US_1/cluster');
    if (reply.status === 503) shed.push(reply.headers.get('retry-after'));
    return reply.status;
  });
  await until(() => shed.length >= 5);
  release();
  expect((await Promise.all(replies)).sort()).toEqual([200, 200, 200, 503, 503, 503, 503, 503]);
  for (const seconds of shed) expect(seconds).toMatch(/^\d+$/);
});

test('kindred doctor prints its findings, and exits with 1 only if a check failed', async () => {
  const certificate = `${world.service.folder}/stand-in.pem`;
  await writeFile(certificate, world.neptune.certificate);
  const env = { ...world.neptune.env, KINDRED_TIMEOUT_MS: '60000' };
  const [trusting, wary] = await Promise.all([
    runKindred(['doctor'], { ...env, NODE_EXTRA_CA_CERTS: certificate }),
    runKindred(['doctor', '--json'], env),
  ]);
  expect(trusting).toMatchObject({ code: 0, stdout: expect.stringMatching(/^ok +bulk loader +Loaded/m) });
  expect(wary.code).toBe(1);
  expect(JSON.parse(wary.stdout).findings).toContainEqual({
    check: 'writer',
    status: 'fail',
    message: expect.stringContaining('NODE_EXTRA_CA_CERTS'),
  });
});
