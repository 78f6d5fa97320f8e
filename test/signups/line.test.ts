import { backfill, range } from '../support/customers.js';
import { startService } from '../support/service.js';

let api, other;
beforeAll(async () => {
  api = await startService({ policy: 'types: {office: {hub_limit: 2}, ring: {hub_limit: 500}}' });
  other = await startService({ graph: api.graph });
});
afterAll(async () => {
  await other.stop();
  await api.stop();
});

const current = async (id) => (await api.ok('get', `/v1/signups/${id}`)).current_decision;
const currents = (...ids) => Promise.all(ids.map(current));
const alertsOn = async (prefix) =>
  (await api.all('/v1/alerts?kind=late_duplicate', 'alerts'))
    .filter(({ customer }) => customer.includes(`_${prefix}`))
    .map(({ customer, other_customer }) => `${customer} behind ${other_customer}`)
    .sort();
let payments = 0;
const payment = (id, card) => ({
  transaction_id: `t${payments++}`,
  sender_account_id: id,
  amount: '5',
  currency: 'USD',
  event_time: new Date(),
  card_fingerprint: card,
});
const pay = (service, id, card) => service.ok('post', '/v1/payments', { payments: [payment(id, card)] });

/** Runs `work` while `intercept` stands between a service and its graph. */
async function intercepting(service, intercept, work) {
  const { connection } = service.context.graph;
  const { run } = connection;
  connection.run = (query) => intercept(query, run);
  return work().finally(() => (connection.run = run));
}
const failing = (name, work) =>
  intercepting(api, (query, run) => run(query.name === name ? { ...query, deadline: 0 } : query), work);

let house = 0;
const WAYS = {
  'a change': (service, id, key) => service.change(id, { card_fingerprint: key, checkout_success: true }),
  'a repeated signup': (service, id, key) => service.signUp(id, { card_fingerprint: key }),
  'a payment': (service, id, key) => pay(service, id, key),
  'an address': (service, id) => service.change(id, { address: `${house} Varn Road`, postcode: '44101' }),
  'a load': (service, id, key) => backfill(service, [{ id, identifiers: [`card:${key}`] }]),
};

describe.each(Object.entries(WAYS))('whoever brings a link by %s', (_, bring) => {
  test('goes behind those whom it reaches, however old their account', async () => {
    const key = `a${++house}x`;
    const ids = range(4).map((i) => `US_${key}${i}`);
    for (const id of ids) expect((await api.signUp(id)).decision).toBe('new');
    for (const id of ids.toReversed()) {
      const reply = await bring(api, id, key);
      const expected = id === ids[3] ? 'new' : 'duplicate';
      expect([reply.current_decision ?? expected, await current(id)]).toEqual([expected, expected]);
    }
    expect(await currents(...ids)).toEqual(['duplicate', 'duplicate', 'duplicate', 'new']);
    expect(await alertsOn(key)).toEqual(ids.slice(0, 3).map((id) => `${id} behind ${ids[3]}`));
  });

  test.each([1, 2])('at once with five others, on %i instance(s), leaves one new', async (instances) => {
    const key = `b${++house}x`;
    const ids = range(6).map((i) => `US_${key}${i}`);
    for (const id of ids) await api.signUp(id);
    const replies = await Promise.all(ids.map((id, i) => bring(i % instances ? other : api, id, key)));
    const now = await currents(...ids);
    expect(now.filter((decision) => decision === 'new')).toHaveLength(1);
    expect(replies.map((reply, i) => reply.current_decision ?? now[i])).toEqual(now);
    expect(await alertsOn(key)).toHaveLength(5);
  });
});

test('of one batch of payments, the first to give a card stays new', async () => {
  for (const id of ['US_c0', 'US_c1', 'US_c2']) await api.signUp(id);
  await api.ok('post', '/v1/payments', {
    payments: ['US_c1', 'US_c2', 'US_c0'].map((id) => payment(id, 'c')),
  });
  expect(await currents('US_c0', 'US_c1', 'US_c2')).toEqual(['duplicate', 'new', 'duplicate']);
});

test('a similar name and address moves its writer too', async () => {
  const person = {
    first_name: 'Rosalind',
    last_name: 'Thackeray',
    address: '58 Quillow Street',
    postcode: '43004',
  };
  await api.signUp('US_d0');
  await api.signUp('US_d1', person);
  const changed = await api.change('US_d0', { ...person, last_name: 'Thackerey', postcode: '43040' });
  expect([changed.current_decision, await current('US_d1')]).toEqual(['duplicate', 'new']);
});

test('a move promotes none of the duplicates behind, and a cut gives the place back', async () => {
  const ring = { identifiers: [{ type: 'ring', value: 'e' }] };
  await backfill(
    api,
    range(300).map((i) => ({ id: `US_e${i}`, createdAt: i, identifiers: ['ring:e'] })),
  );
  await api.signUp('US_e-live', ring);
  await api.signUp('US_e-late', { card_fingerprint: 'e' });
  const names = [];
  const noting = (query, run) => names.push(query.name) && run(query);
  const moved = await intercepting(api, noting, () => api.change('US_e0', { card_fingerprint: 'e' }));
  expect(moved.current_decision).toBe('duplicate');
  // So many take more than one transaction.
  expect(names).toContain('moveInLine');
  const sample = ['US_e0', 'US_e1', 'US_e150', 'US_e299', 'US_e-live'];
  expect(await currents('US_e-late', ...sample)).toEqual(['new', ...sample.map(() => 'duplicate')]);
  await api.ok('post', '/v1/rules', { identifier: 'card:e', action: 'ignore', reason: 'A shop card' });
  expect(await currents(...sample)).toEqual(['new', ...sample.slice(1).map(() => 'duplicate')]);
});

test('a date from checkout moves no loaded customer up', async () => {
  const dates = [5000, 6000, undefined];
  await backfill(
    api,
    dates.map((createdAt, i) => ({ id: `US_n${i}`, createdAt, identifiers: ['card:n'] })),
  );
  for (const id of ['US_n1', 'US_n2'])
    for (const seconds of [2, 1]) await api.change(id, { created_at: new Date(seconds * 1000) });
  expect(await currents('US_n0', 'US_n1', 'US_n2')).toEqual(['new', 'duplicate', 'duplicate']);
  expect((await api.cluster('US_n0')).root_in_cluster).toBe('US_n1');
});

test('a loaded customer whose failed checkout succeeds goes behind whoever has paid', async () => {
  await backfill(api, [{ id: 'US_f0', checkoutSuccess: false, identifiers: ['card:f'] }]);
  expect((await api.signUp('US_f1', { card_fingerprint: 'f' })).decision).toBe('new');
  expect((await api.change('US_f0', { checkout_success: true })).current_decision).toBe('duplicate');
  expect(await current('US_f1')).toBe('new');
});

test.each([
  ['a signup', 'g', (ids) => api.signUp('DE_g', ids)],
  [
    'a change',
    'h',
    (ids) => api.signUp('US_h', { checkout_success: false }).then(() => api.change('US_h', ids)),
  ],
  ['a load', 'i', () => backfill(api, [{ id: 'DE_i', identifiers: ['card:i', 'device:i'] }])],
])(
  'when %s of a third party joins two new accounts, the earlier stays and an alert says so',
  async (_, key, join) => {
    await api.signUp(`US_${key}0`, { card_fingerprint: key });
    await api.signUp(`US_${key}1`, { device_id: key });
    await join({ card_fingerprint: key, device_id: key });
    expect(await currents(`US_${key}0`, `US_${key}1`)).toEqual(['new', 'duplicate']);
    expect(await alertsOn(`${key}1`)).toEqual([`US_${key}1 behind US_${key}0`]);
  },
);

test('so it does when a rule is undone', async () => {
  await api.signUp('US_j0', { card_fingerprint: 'j' });
  const rule = await api.ok('post', '/v1/rules', {
    identifier: 'card:j',
    action: 'ignore',
    reason: 'A slip',
  });
  expect((await api.signUp('US_j1', { card_fingerprint: 'j' })).decision).toBe('new');
  await api.ok('delete', `/v1/rules/${rule.id}`);
  expect(await alertsOn('j')).toEqual(['US_j1 behind US_j0']);
});

describe.each(['walk', 'storePlacement'])('a write whose first try failed at %s', (step) => {
  test('is a duplicate meanwhile, and the retry of a change raises its alerts', async () => {
    const key = `k${step}`;
    const office = { identifiers: [{ type: 'office', value: key }] };
    await api.signUp(`US_${key}0`);
    await api.signUp(`US_${key}1`, { card_fingerprint: key });
    for (const id of [`DE_${key}`, `FR_${key}`]) await api.signUp(id, office);
    const change = () => api.patch(`/v1/customers/US_${key}0`, { card_fingerprint: key, ...office });
    expect((await failing(step, change)).status).toBe(503);
    expect(await currents(`US_${key}0`, `US_${key}1`)).toEqual(['duplicate', 'new']);
    expect((await change()).body.current_decision).toBe('duplicate');
    expect(await alertsOn(key)).toEqual([`US_${key}0 behind US_${key}1`]);
    expect((await api.all('/v1/alerts?kind=hub', 'alerts')).map(({ identifier }) => identifier)).toContain(
      `office:${key}`,
    );
  });

  test('is finished by the redelivery of a payment', async () => {
    const key = `l${step}`;
    await api.signUp(`US_${key}0`);
    await api.signUp(`US_${key}1`, { card_fingerprint: key });
    const message = { payments: [payment(`US_${key}0`, key)] };
    expect((await failing(step, () => api.post('/v1/payments', message))).status).toBe(503);
    await api.ok('post', '/v1/payments', message);
    expect(await alertsOn(key)).toEqual([`US_${key}0 behind US_${key}1`]);
  });
});

describe.each([
  ['signups', (service, id, key) => service.signUp(id, { card_fingerprint: key }), false],
  ['changes', WAYS['a change'], true],
])('of two %s that race across instances', (kind, write, exists) => {
  // The first is held before each of its steps in turn, while the second runs whole.
  test.each(['walk', 'storePlacement'])(
    'exactly one is told new, if the first is overtaken before %s',
    async (step) => {
      const key = `m${kind}${step}`;
      const ids = [`US_${key}0`, `US_${key}1`];
      if (exists) for (const id of ids.toReversed()) await api.signUp(id);
      let second;
      const overtaken = async (query, run) => {
        if (query.name === step) await (second ??= write(other, ids[1], key));
        return run(query);
      };
      const first = await intercepting(api, overtaken, () => write(api, ids[0], key));
      expect([first.current_decision, (await second).current_decision]).toEqual(['new', 'duplicate']);
      expect(await currents(...ids)).toEqual(['new', 'duplicate']);
    },
  );
});
