import { alertId, alertRecord, readAlerts } from '../../src/store/alerts.js';
import { createRecords, readRecords } from '../../src/store/records.js';
import { backfill, holding } from '../support/customers.js';
import { startService } from '../support/service.js';
import { until } from '../support/until.js';
import { deskAt, idsOf } from './support.js';

const policy = 'ring_size: 3\ntypes: { device: { hub_limit: 4 } }';
let api, desk;
beforeAll(async () => {
  const env = { KINDRED_API_KEYS: 'admin:ops:o-secret,ann:reviewer:a-secret,bo:reviewer:b-secret' };
  api = await startService({ env, key: 'o-secret', policy });
  desk = deskAt(api);
});
afterAll(() => api.stop());

describe('a ring', () => {
  test('raises one alert, which grows with it and outlives a merge', async () => {
    await desk.signUpAll(idsOf('US_a', 2), 'card:a');
    expect(await desk.queue('US_a')).toEqual([]);
    await desk.signUpAll(idsOf('US_a', 5, 2), 'card:a');
    const [first] = await desk.queue('US_a');
    expect(first).toMatchObject({ kind: 'ring', customer: 'US_a0', accounts: 5, stake: 5, revision: 1 });

    await desk.signUpAll(idsOf('DE_a', 3), 'card:a2');
    const [second] = await desk.queue('DE_a');
    await api.ok('patch', `/v1/alerts/${second.id}`, { assignee: 'ann' });
    await api.signUp('FR_a', holding('card:a', 'card:a2'));
    expect(await desk.queue('_a')).toMatchObject([{ id: second.id, accounts: 9, assignee: 'ann' }]);
    expect(await desk.alert(first.id)).toMatchObject({ status: 'withdrawn', merged_into: second.id });
    expect((await desk.events('US_a0')).map(({ type, status }) => [type, status])).toEqual([
      ['alert.raised', 'open'],
      ['alert.updated', 'withdrawn'],
    ]);
  });

  test('that was loaded raises one too, and what it has cost puts it first', async () => {
    const chain = idsOf('US_b', 6).map((id, i) => ({
      id,
      createdAt: i,
      checkoutSuccess: true,
      details: { voucher_code: 'HELLO' },
      identifiers: [`card:b${i}`, `card:b${i + 1}`],
    }));
    for (const half of [chain.slice(0, 3), chain.slice(3)]) await backfill(api, half);
    const queue = await desk.alerts('status=open&sort=stake');
    expect(queue.map(({ stake }) => stake)).toEqual([11, 9]);
    expect(queue[0]).toMatchObject({ kind: 'ring', customer: 'US_b0', accounts: 6 });
  });

  test('that was stored with no alert gets one from the upgrade', async () => {
    const earlier = await startService({ policy: 'ring_size: none' });
    await deskAt(earlier).signUpAll(idsOf('US_u', 3), 'card:u');
    expect(await deskAt(earlier).alerts()).toEqual([]);
    const later = await startService({ graph: earlier.graph, policy });
    await later.runJob('/v1/upgrades');
    const alerts = await deskAt(later).alerts();
    await later.stop().then(earlier.stop);
    expect(alerts).toMatchObject([{ kind: 'ring', customer: 'US_u0', accounts: 3 }]);
  });

  test('is withdrawn when a rule breaks it up, and comes back with the undo', async () => {
    await desk.signUpAll(idsOf('US_c', 3), 'card:c');
    const [ring] = await desk.queue('US_c');
    const rule = await desk.rule({ action: 'ignore', identifier: 'card:c' });
    expect(await desk.queue('US_c')).toEqual([]);
    await api.ok('delete', `/v1/rules/${rule.id}`);
    expect(await desk.queue('US_c', 'kind=ring')).toMatchObject([{ id: ring.id, status: 'open' }]);
  });

  test('that was dismissed opens again once it has doubled', async () => {
    await desk.signUpAll(idsOf('US_d', 3), 'card:d');
    const [{ id }] = await desk.queue('US_d');
    await api.ok('patch', `/v1/alerts/${id}`, { status: 'dismissed' });
    await desk.signUpAll(idsOf('US_d', 5, 3), 'card:d');
    expect(await desk.alert(id)).toMatchObject({ status: 'dismissed', accounts: 5 });
    await desk.signUpAll(['US_d5'], 'card:d');
    expect(await desk.alert(id)).toMatchObject({ status: 'open', accounts: 6 });
  });

  test('keeps an alert when the member that it named is erased', async () => {
    await desk.signUpAll(idsOf('US_e', 4), 'card:e');
    expect(await desk.queue('US_e')).toMatchObject([{ customer: 'US_e0' }]);
    await api.ok('delete', '/v1/customers/US_e0');
    expect(await desk.queue('US_e')).toMatchObject([{ customer: 'US_e1', accounts: 3 }]);
  });

  test('that grows on two instances at once has one alert', async () => {
    const other = await startService({ graph: api.graph, policy });
    await Promise.all(
      idsOf('US_f', 12).map(async (id, i) => {
        await [api, other][i % 2].signUp(id, holding(`card:f${i}`, `card:f${i + 1}`));
        await [other, api][i % 2].ok('get', '/v1/alerts');
      }),
    );
    await other.stop();
    expect(await desk.queue('US_f', 'kind=ring')).toMatchObject([{ accounts: 12 }]);
  });
});

describe('a hub', () => {
  async function hubOf(letter) {
    await desk.signUpAll(idsOf(`US_${letter}`, 4), `device:${letter}`);
    expect(await desk.queue(`US_${letter}`)).toMatchObject([{ kind: 'ring' }]);
    await desk.signUpAll(idsOf(`US_${letter}`, 8, 4), `device:${letter}`);
    return (await desk.queue(`device:${letter}`))[0];
  }
  const statusesUnder = async ({ id }) => (await desk.alerts(`parent=${id}`)).map(({ status }) => status);

  test('takes the place of its ring, and gathers its reviews', async () => {
    const hub = await hubOf('g');
    expect(hub).toMatchObject({ kind: 'hub', accounts: 8, gathered: 4 });
    expect(await desk.queue('US_g')).toEqual([]);
    expect(await desk.queue('US_g', 'status=withdrawn')).toMatchObject([{ merged_into: hub.id }]);
    expect(await desk.queue('US_g', 'kind=signup_review')).toMatchObject(Array(4).fill({ parent: hub.id }));
    expect(await desk.queue('US_g', 'kind=signup_review&include_gathered=false')).toEqual([]);
    await desk.review('US_g7', 'legitimate');
    expect(await desk.alert(hub.id)).toMatchObject({ status: 'open', gathered: 3 });
  });

  test.each([
    ['h', 'link', 'confirmed'],
    ['i', 'ignore', 'dismissed'],
  ])('%s: the rule %s leaves no alert open, until it is undone', async (letter, action, status) => {
    const hub = await hubOf(letter);
    const rule = await deskAt(api.as('a-secret')).rule({ action, identifier: `device:${letter}` });
    expect(await desk.alert(hub.id)).toMatchObject({ status, updated_by: 'ann', gathered: 0 });
    expect(await desk.queue(`US_${letter}`, 'status=open&include_gathered=true')).toEqual([]);
    expect(await statusesUnder(hub)).toEqual(Array(4).fill(status));

    await api.ok('delete', `/v1/rules/${rule.id}`);
    expect(await desk.alert(hub.id)).toMatchObject({ status: 'open', gathered: 4 });
  });

  test('that is dismissed by hand takes its reviews along, changes no decision, and hides no later one', async () => {
    const hub = await hubOf('j');
    await api.ok('patch', `/v1/alerts/${hub.id}`, { status: 'dismissed' });
    expect(await statusesUnder(hub)).toEqual(Array(4).fill('dismissed'));
    expect(await desk.decisions('US_j7')).toEqual(['review']);

    await desk.signUpAll(idsOf('US_j', 11, 8), 'device:j');
    expect(await desk.queue('US_j')).toMatchObject([{ customer: 'US_j8', gathered: 2, stake: 3 }]);
    await desk.review('US_j8', 'fraud');
    expect(await desk.queue('US_j')).toMatchObject([{ customer: 'US_j9', gathered: 1 }]);
  });

  test('lists all its holders, a page at a time', async () => {
    await hubOf('k');
    const first = await api.ok('post', '/v1/holders', { identifier: 'device:k', limit: 5 });
    const rest = await api.ok('post', '/v1/holders', { identifier: 'device:k', cursor: first.next_cursor });
    expect(first).toMatchObject({ hub: true, links: false, count: 8 });
    expect([...first.holders, ...rest.holders].map(({ id }) => id)).toEqual(idsOf('US_k', 8));
    expect(rest.next_cursor).toBeNull();
    expect((await api.post('/v1/holders', { identifier: 'device:none' })).status).toBe(404);
  });
});

describe('colleagues', () => {
  test('do not overwrite each other, and find what is theirs', async () => {
    await desk.signUpAll(idsOf('US_l', 3), 'card:l');
    const [{ id, revision }] = await desk.queue('US_l');
    await desk.signUpAll(['US_l3'], 'card:l');
    const replies = await Promise.all(
      ['a', 'b'].map((who) => api.as(`${who}-secret`).patch(`/v1/alerts/${id}`, { assignee: who, revision })),
    );
    const [won, lost] = replies.sort((a, b) => a.status - b.status);
    expect([won.body.revision, lost.body.code]).toEqual([revision + 1, 'alert_changed']);
    expect(await desk.queue('US_l', `assignee=${won.body.assignee}`)).toHaveLength(1);
    expect(await desk.queue('US_l', 'assigned=false')).toEqual([]);

    const verdict = { verdict: 'fraud', reason: 'A ring', alert: { id, revision } };
    expect((await api.post('/v1/customers/US_l0/reviews', verdict)).body.code).toBe('alert_changed');
    expect((await api.customer('US_l0')).verdict).toBeNull();
    expect(await api.ok('patch', `/v1/alerts/${id}`, { assignee: null })).toMatchObject({ assignee: null });
    expect(await api.all(`/v1/audit?subject=${id}`, 'entries')).toMatchObject([
      { action: 'alert.assigned', from: won.body.assignee },
      { action: 'alert.assigned', to: won.body.assignee },
    ]);
  });

  test('are told when a verdict has changed under them', async () => {
    await api.signUp('US_m');
    await desk.review('US_m', 'fraud', { replaces: 'none' });
    const second = { verdict: 'legitimate', reason: 'Known to us', replaces: 'none' };
    expect((await api.post('/v1/customers/US_m/reviews', second)).body.code).toBe('verdict_changed');
  });
});

test("an instance that starts takes up what another left, and gathers an earlier release's reviews", async () => {
  await desk.signUpAll(idsOf('US_n', 7), 'device:n');
  const { graph } = api.context;
  // As that release stored it: in no list by stake, and under no other.
  const review = alertRecord(alertId('signup_review', 'US_n6'), {
    kind: 'signup_review',
    status: 'open',
    severity: 'medium',
    summary: 'Old',
    customer: 'US_n6',
  });
  const conflict = alertRecord('old', {
    ...review.body,
    kind: 'payment_conflict',
    customer: undefined,
    count: 99,
  });
  await createRecords(
    graph,
    [review, conflict].map((alert) => ({ ...alert, buckets: { alert: alert.buckets.alert } })),
  );

  const other = await startService({ graph: api.graph, policy, withoutTasks: [] });
  const stored = async (id) => (await readAlerts(graph, [id]))[0];
  await until(async () => (await stored(alertId('hub', 'device:n')))?.body.gathered === 3);
  await until(async () => (await readRecords(graph, 'migration', ['alerts-by-stake'])).length > 0);
  await other.stop();
  expect((await desk.alerts('sort=stake'))[0].id).toBe('old');
});
