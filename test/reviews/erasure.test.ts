import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { eraseCustomer } from '../../src/app/erasure/erasure.js';
import { beginErasure, findPendingErasures, findUntracked } from '../../src/store/erasure.js';
import { T } from '../../src/store/gremlin.js';
import { backfill, holding } from '../support/customers.js';
import { startService } from '../support/service.js';
import { until } from '../support/until.js';

const details = {
  first_name: 'Philippa',
  last_name: 'Zanderholm',
  account_email: 'pzanderholm@post.net',
  phone: '+13304820147',
  address: '58 Quixwood Street',
  postcode: '43004',
  device_id: 'device-only-hers',
};
const TRACES = /philippa|zanderholm|3304820147|quixwood|device-only-hers/i;

/** The stock server keeps nothing in its folder. */
const isOnDisk = !process.env.KINDRED_TEST_STOCK;

let api, theirs, twinLink;
beforeAll(async () => {
  api = await startService({ policy: 'hub_limit: 3' });
  await api.signUp('US_left', holding('card:left'));
  await api.signUp('US_her', { ...details, ...holding('card:left', 'card:right') });
  await api.signUp('US_right', holding('card:right'));
  await api.signUp('US_twin', {
    first_name: 'Phillipa',
    last_name: 'Zanderhelm',
    address: '58 Quixwod Street',
    postcode: '43040',
  });
  theirs = (await api.customer('US_her')).identifiers.map(({ identifier }) => identifier);
  twinLink = theirs.find((identifier) => identifier.startsWith('similar:'));
  await api.ok('post', '/v1/customers/US_her/reviews', { verdict: 'fraud', reason: 'Rang Mrs Zanderholm' });
  await api.ok('post', '/v1/customers/US_right/reviews', {
    verdict: 'legitimate',
    reason: 'Lent a card to PHILIPPA',
  });
  await api.ok('post', '/v1/rules', {
    identifier: 'device:device-only-hers',
    action: 'ignore',
    reason: 'A library',
  });
  await api.signUp('DE_review', holding('card:left'));
  const [{ id }] = await api.all('/v1/alerts', 'alerts');
  await api.ok('patch', `/v1/alerts/${id}`, { status: 'dismissed', note: 'Not pzanderholm@post.net' });
  expect((await api.cluster('US_her')).cluster_size).toBe(5);
  if (isOnDisk) expect(await bytesInFolder()).toMatch(TRACES);
  await api.ok('delete', '/v1/customers/US_her');
});
afterAll(() => api.stop());

async function bytesInFolder() {
  const entries = await readdir(api.graph.dataDir, { recursive: true, withFileTypes: true });
  const files = entries
    .filter((entry) => entry.isFile())
    .map((entry) => readFile(join(entry.parentPath, entry.name), 'latin1'));
  return (await Promise.all(files)).join('\n');
}

test('the customer is gone, and the cluster has split', async () => {
  expect((await api.get('/v1/customers/US_her')).status).toBe(404);
  expect((await api.cluster('US_right')).cluster_size).toBe(1);
  expect((await api.customer('US_left')).identifiers).toMatchObject([
    { identifier: 'card:left', count_connections: 2 },
  ]);
  expect((await api.customer('US_twin')).identifiers.map(({ identifier }) => identifier)).not.toContain(
    twinLink,
  );
  expect((await api.ok('post', '/v1/search', { query: 'Philippa Zanderholm' })).customers).toEqual([]);
});

test("other customers' decisions stand, without the evidence that passed through her", async () => {
  expect(await api.customer('US_twin')).toMatchObject({
    decision: 'duplicate',
    current_decision: 'new',
    reasons: [{ customer: 'US_left', hops: 2, path: [], identifiers: [] }],
  });
});

test('her details are nowhere in the graph, the data folder or the log', async () => {
  const everything = await api.context.graph.read('test', (g) => g.V().elementMap().unfold());
  const values = await api.context.graph.read('test', (g) => g.V().values());
  expect(JSON.stringify([everything.map((entry) => [...entry]), values, api.logs])).not.toMatch(TRACES);
  expect(await bytesInFolder()).not.toMatch(TRACES);
});

test('the audit trail keeps who did what, and notes keep their other words', async () => {
  expect(await api.all('/v1/audit?subject=US_her', 'entries')).toMatchObject([
    { action: 'customer.erased', actor: 'local' },
    { action: 'customer.reviewed', to: 'fraud', reason: null },
  ]);
  expect(await api.all('/v1/audit?subject=US_right', 'entries')).toMatchObject([
    { reason: 'Lent a card to [erased]' },
  ]);
  expect(await api.all('/v1/alerts', 'alerts')).toMatchObject([
    { customer: 'DE_review', note: 'Not [erased]' },
  ]);
  expect(await api.all('/v1/rules', 'rules')).toEqual([]);
});

test('nothing brings her back', async () => {
  const rows = [
    { id: 'US_her', details, identifiers: theirs },
    { id: 'US_twin', identifiers: [twinLink] },
  ];
  expect((await backfill(api, rows)).erased).toEqual(['US_her']);
  for (const query of ['', '?dry_run=true']) {
    expect(
      (await api.post(`/v1/signups${query}`, { business_unit: 'US', customer_id: 'her', ...details })).body,
    ).toMatchObject({ status: 410, code: 'customer_erased' });
  }
  expect((await api.patch('/v1/customers/US_her', details)).status).toBe(404);
  const left = await api.context.graph.read('test', (g) => g.V('US_her', ...theirs).id());
  expect(left.sort()).toEqual(['card:left', 'card:right']);
});

test('erasing again succeeds and adds no entry, while a stranger is a 404', async () => {
  expect((await api.delete('/v1/customers/US_her')).status).toBe(204);
  expect(await api.all('/v1/audit?subject=US_her', 'entries')).toHaveLength(2);
  expect((await api.delete('/v1/customers/US_stranger')).status).toBe(404);
});

test('notes lose details that were changed since or spelt otherwise, even after a cut', async () => {
  await api.signUp('US_moved', {
    first_name: 'Zebulon',
    last_name: 'Quartzwick',
    account_email: 'zeb.q@gmail.com',
    phone: '+13304820199',
    address: '77 Xylo Rd #4',
    postcode: '44399',
    ...holding('card:lent'),
  });
  await api.signUp('US_lender', holding('card:lent'));
  await api.ok('patch', '/v1/customers/US_moved', {
    first_name: 'Yorick',
    last_name: 'Plum',
    account_email: 'plum@post.net',
    phone: '+13304820198',
    address: '3 Wombat St',
  });
  const cut = { identifier: 'card:lent', customer: 'US_lender', action: 'ignore', reason: 'Lent' };
  await api.ok('post', '/v1/rules', cut);
  const notes = {
    "Not Zébulon, nor Quartzwick's son.": "Not [erased], nor [erased]'s son.",
    'Wrote to <Zeb.Q+x@gmail.com> twice': 'Wrote to <[erased]> twice',
    'Rang (330) 482-0199 at 10': 'Rang [erased] at 10',
    'Left 77 Xylo Road, Apt 4, for 3 Wombat Street in May': 'Left [erased], for [erased] in May',
    'Zed of 78 Xylo Rd has 2 cards': 'Zed of 78 Xylo Rd has 2 cards',
  };
  for (const reason of Object.keys(notes))
    await api.ok('post', '/v1/customers/US_lender/reviews', { verdict: 'legitimate', reason });
  await api.ok('delete', '/v1/customers/US_moved');
  const entries = await api.all('/v1/audit?subject=US_lender', 'entries');
  expect(entries.map(({ reason }) => reason).reverse()).toEqual(['Lent', ...Object.values(notes)]);
});

test('erasures that were cut short are finished at the next start, also those of an earlier release', async () => {
  const { graph } = api.context;
  for (const id of ['US_cut', 'US_legacy']) await api.signUp(id, { device_id: `device-of-${id}` });
  await beginErasure(graph, 'US_cut', 'olga');
  for (const id of ['US_legacy', 'US_long_gone', 'similar:US_a|US_b'])
    await graph.write('test', (g) => g.addV('kindred_erased').property(T.id, `@erased/${id}`).id());

  const instances = await Promise.all([1, 2].map(() => startService({ graph: api.graph })));
  const isLeft = async () =>
    (await findUntracked(graph)).erased.length + (await findPendingErasures(graph)).length;
  await until(async () => !(await isLeft()));
  await Promise.all(instances.map((instance) => instance.stop()));

  const actors = { US_cut: ['olga'], US_legacy: ['unknown'], US_long_gone: [] };
  for (const [id, expected] of Object.entries(actors)) {
    expect(await graph.read('test', (g) => g.V(id, `device:device-of-${id}`).id())).toEqual([]);
    expect((await api.all(`/v1/audit?subject=${id}`, 'entries')).map(({ actor }) => actor)).toEqual(expected);
  }
});

test('a signup on the same card is answered while an erasure runs, and keeps what it has come to share', async () => {
  await api.signUp('US_slow', holding('card:slow'));
  let signup;
  const erasers = [async () => void (signup = await api.signUp('US_meanwhile', holding('card:slow')))];
  await eraseCustomer({ ...api.context, erasers }, 'US_slow', 'olga');
  expect(signup.decision).toBe('duplicate');
  expect(await api.customer('US_meanwhile')).toMatchObject({
    current_decision: 'new',
    reasons: [{ path: [] }],
    identifiers: [{ identifier: 'card:slow', count_connections: 1 }],
  });
});
