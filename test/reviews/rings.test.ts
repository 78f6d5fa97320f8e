import { parse } from 'csv-parse/sync';
import { backfill, holding } from '../support/customers.js';
import { startService } from '../support/service.js';
import { deskAt, idsOf } from './support.js';

let api, desk;
beforeAll(async () => {
  api = await startService({ policy: 'ring_size: 4' });
  desk = deskAt(api);
});
afterAll(() => api.stop());

const verdicts = async (id) => (await api.cluster(id)).members.map(({ verdict }) => verdict);
const sizes = (...ids) => Promise.all(ids.map(async (id) => (await api.cluster(id)).cluster_size));
const redeem = (customer, code, value = '10') =>
  api.ok('post', '/v1/redemptions', {
    order_id: customer + code,
    customer,
    code,
    value,
    currency: 'USD',
    confirm: true,
  });

test("the manager's figures count money, overturned decisions and the queue", async () => {
  await desk.signUpAll(['US_o1', 'US_o2', 'US_o3'], 'device:o');
  await desk.signUpAll(['US_o4', 'US_o5'], 'card:o');
  for (const id of ['US_o1', 'US_o2', 'US_o4']) await redeem(id, 'ONCE', '12.5');
  await api.change('US_o4', holding('device:o'));
  await desk.review('US_o2', 'legitimate');
  await desk.review('US_o3', 'legitimate');
  await desk.review('US_o3', 'none');
  await desk.review('US_o5', 'fraud');
  expect((await api.ok('get', '/v1/overview')).money.counted_at).toBeNull();

  await api.ok('post', '/v1/overview/recount');
  await api.jobEnd((await api.ok('get', '/v1/jobs?kind=recount')).jobs[0].id);
  const sum = { count: 1, value: [{ currency: 'USD', amount: '12.5' }] };
  expect(await api.ok('get', '/v1/overview')).toMatchObject({
    money: { refused: sum, lost: sum },
    decisions: {
      reviewed: 2,
      overturned: 1,
      evidence: [
        { kind: 'card', reviewed: 1, overturned: 0 },
        { kind: 'device', reviewed: 1, overturned: 1 },
      ],
    },
    queue: { open: 2, over_1_day: 0, kinds: [{ kind: 'late_duplicate' }, { kind: 'ring' }] },
  });
  expect(parse(await api.ok('get', '/v1/overview?format=csv'), { bom: true })).toEqual(
    expect.arrayContaining([
      ['money', 'all', 'lost', '12.5', 'USD'],
      ['decisions', 'device', 'overturned', '1', ''],
      ['queue', 'ring', 'open', '1', ''],
    ]),
  );
});

describe('a verdict', () => {
  test('for a whole cluster is previewed, closes its alerts, tells the shop, and is undone exactly', async () => {
    const ids = idsOf('US_a', 13);
    await backfill(
      api,
      ids.map((id, createdAt) => ({ id, createdAt, identifiers: ['card:a'] })),
    );
    await desk.review('US_a12', 'legitimate');
    const body = { verdict: 'fraud', scope: 'cluster' };
    expect(await api.ok('post', '/v1/customers/US_a5/reviews?dry_run=true', body)).toEqual({
      customers: 13,
      replaced: 1,
      changed_decisions: [
        { customer: 'US_a0', from: 'new', to: 'review' },
        { customer: 'US_a12', from: 'new', to: 'duplicate' },
      ],
      truncated: false,
    });
    const [ring] = await desk.queue('US_a');

    const review = await desk.review('US_a5', 'fraud', body);
    expect(await verdicts('US_a0')).toEqual(Array(13).fill('fraud'));
    expect(await desk.alert(ring.id)).toMatchObject({ status: 'confirmed', closed_by: 'verdict' });
    expect(await api.all('/v1/audit?subject=US_a11', 'entries')).toMatchObject([{ to: 'fraud' }]);
    expect(await desk.events('US_a12')).toMatchObject([
      { type: 'verdict.given', verdict: 'legitimate', decision: 'new' },
      { type: 'decision.changed', from: 'duplicate', to: 'new', cause: 'verdict' },
      { type: 'verdict.given', verdict: 'fraud' },
      { type: 'decision.changed', from: 'new', to: 'duplicate' },
    ]);

    await desk.review('US_a1', 'fraud');
    expect(await api.ok('delete', `/v1/reviews/${review.id}?dry_run=true`)).toMatchObject({ customers: 12 });
    await api.ok('delete', `/v1/reviews/${review.id}`);
    expect(await verdicts('US_a0')).toEqual([null, 'fraud', ...Array(10).fill(null), 'legitimate']);
    expect(await desk.decisions('US_a12')).toEqual(['new']);
    expect(await desk.alert(ring.id)).toMatchObject({ status: 'open' });
    expect((await api.delete(`/v1/reviews/${review.id}`)).body.code).toBe('review_not_found');
  });

  test('closes a review, and taking it back opens that again', async () => {
    await api.signUp('US_b1', holding('card:b'));
    await desk.review('US_b1', 'fraud');
    await api.signUp('DE_b2', holding('card:b'));
    const [{ id }] = await desk.queue('DE_b2');
    await desk.review('DE_b2', 'legitimate');
    expect(await desk.alert(id)).toMatchObject({ status: 'dismissed', closed_by: 'verdict' });
    await desk.review('DE_b2', 'none');
    expect(await desk.alert(id)).toMatchObject({ status: 'open' });

    await desk.review('US_b1', 'none');
    expect(await verdicts('US_b1')).toEqual([null, null]);
    expect(await desk.decisions('US_b1', 'DE_b2')).toEqual(['new', 'new']);
    expect(await desk.alert(id)).toMatchObject({ status: 'dismissed', closed_by: 'evidence' });
    expect((await desk.events('DE_b2')).filter(({ to }) => to).at(-1)).toMatchObject({
      from: 'review',
      to: 'new',
    });
  });

  test('of legitimate covers the accounts that the reviewer saw, and no ring that is joined later', async () => {
    await desk.signUpAll(['US_c1', 'US_c2'], 'device:c');
    await desk.review('US_c2', 'legitimate');
    await desk.review('US_c1', 'fraud');
    await api.signUp('US_c3', holding('device:c'));
    await api.signUp('US_c0', holding('card:c0'));
    await api.change('US_c1', holding('card:c0'));
    expect(await desk.decisions('US_c2')).toEqual(['new']);
    expect(await redeem('US_c2', 'FIRST')).toMatchObject({ outcome: 'granted' });

    await api.signUp('DE_c4', holding('card:c'));
    await desk.review('DE_c4', 'fraud');
    expect(await api.change('US_c2', holding('card:c'))).toMatchObject({
      current_decision: 'review',
      current_reasons: [{ code: 'fraud', customer: 'DE_c4', hops: 1 }],
    });
    expect(await redeem('US_c2', 'SECOND')).toMatchObject({ refusal: 'fraud' });

    await api.signUp('US_c5', holding('phone:+12025550143'));
    expect(await api.change('US_c2', holding('phone:+12025550143'))).toMatchObject({
      current_decision: 'duplicate',
    });
    expect((await desk.events('US_c2')).filter(({ cause }) => cause === 'late_duplicate')).toMatchObject([
      { type: 'decision.changed', from: 'review', to: 'duplicate' },
    ]);
    await desk.review('US_c2', 'legitimate');
    expect(await desk.decisions('US_c2')).toEqual(['new']);
  });
});

describe('two customers', () => {
  const home = {
    first_name: 'Ilse',
    last_name: 'Varnhagen',
    address: '14 Quillon Street',
    postcode: '60614',
  };

  test('are parted in one step, whatever links them, and stay apart', async () => {
    await api.signUp('US_d1', { ...home, device_id: 'd' });
    await api.signUp('US_d2', { ...home, device_id: 'd' });
    const body = { action: 'part', customers: ['US_d2', 'us_d1'] };
    const preview = await api.ok('post', '/v1/rules?dry_run=true', body);
    expect(preview.changed_decisions).toEqual([{ customer: 'US_d2', from: 'duplicate', to: 'new' }]);
    expect(preview.cuts.map(({ identifier }) => identifier.split(':')[0]).sort()).toEqual([
      'address',
      'device',
      'name_address',
    ]);
    expect(await sizes('US_d1')).toEqual([2]);

    const rule = await desk.rule(body);
    expect((await desk.rule(body)).id).toBe(rule.id);
    await api.change('US_d2', { ...home, account_email: 'ilse@varnhagen.example' });
    await api.change('US_d1', { ...home, account_email: 'ilse1@varnhagen.example' });
    expect(await desk.decisions('US_d1', 'US_d2')).toEqual(['new', 'new']);
    expect(await desk.events('US_d2')).toMatchObject([{ to: 'new', cause: 'rule', rule: rule.id }]);

    const undone = await api.ok('delete', `/v1/rules/${rule.id}?dry_run=true`);
    expect(undone.clusters).toMatchObject([{ cluster_size: 2 }]);
    await api.ok('delete', `/v1/rules/${rule.id}`);
    expect(await sizes('US_d1')).toEqual([2]);
    expect((await api.customer('US_d2')).identifiers.filter(({ cut }) => cut)).toEqual([]);
  });

  test('who are not linked, but doubted, are cleared by parting them', async () => {
    const flat = (first_name, unit) => ({ ...home, first_name, address: `9 Orrery Road Apt ${unit}` });
    await api.signUp('US_e1', { ...flat('Odo', 1), seen_at: '2025-01-01T00:00:00Z' });
    expect(await api.signUp('US_e2', { ...flat('Nia', 2), seen_at: '2025-05-01T00:00:00Z' })).toMatchObject({
      decision: 'review',
    });
    await desk.rule({ action: 'part', customers: ['US_e1', 'US_e2'] });
    expect(await desk.decisions('US_e2')).toEqual(['new']);
    expect(await desk.queue('US_e2')).toEqual([]);
  });

  test('stay parted from others when one of them is erased, by rules that can be undone', async () => {
    await desk.signUpAll(['US_f1', 'US_f2', 'US_f3'], 'device:f');
    await desk.rule({ action: 'part', customers: ['US_f1', 'US_f2'] });
    await api.ok('delete', '/v1/customers/US_f2');
    expect(await sizes('US_f1')).toEqual([1]);
    const left = (await api.all('/v1/rules', 'rules')).filter((rule) =>
      JSON.stringify(rule).includes('US_f'),
    );
    expect(left).toMatchObject([{ action: 'ignore', customer: 'US_f1', identifier: 'device:f' }]);
    await api.ok('delete', `/v1/rules/${left[0].id}`);
    expect(await sizes('US_f1')).toEqual([2]);
  });

  test('are joined, once, and that is undone', async () => {
    for (const id of ['US_g1', 'US_g2']) await api.signUp(id, holding(`card:${id}`));
    const body = { action: 'join', customers: ['US_g1', 'US_g2'] };
    expect((await api.ok('post', '/v1/rules?dry_run=true', body)).clusters).toMatchObject([
      { cluster_size: 2 },
    ]);
    const [one, other] = await Promise.all([desk.rule(body), desk.rule(body)]);
    expect(one.id).toBe(other.id);
    expect((await api.customer('US_g2')).current_reasons).toMatchObject([
      { message: expect.stringContaining('found by a reviewer to be the same household') },
    ]);
    expect(await desk.queue('US_g')).toEqual([]);
    await api.runJob('/v1/analyses', {});
    expect(await api.all('/v1/clusters', 'clusters')).toContainEqual(
      expect.objectContaining({ root_in_cluster: 'US_g1', cluster_size: 2 }),
    );
    await api.ok('delete', `/v1/rules/${one.id}`);
    expect((await api.customer('US_g2')).identifiers).toHaveLength(1);
    expect(await desk.decisions('US_g2')).toEqual(['new']);
  });

  test.each([
    [{ action: 'join', customers: ['US_g1', 'us_g1'] }, 400, 'two different'],
    [{ action: 'part', customers: ['US_g1'] }, 400, 'two customers'],
    [{ action: 'join', customers: ['US_g1', 'US_nobody'] }, 404, 'no such customer'],
    [{ action: 'merge', customers: ['US_g1', 'US_g2'] }, 400, 'join or part'],
  ])('%j is refused', async (body, status, words) => {
    const { body: problem } = await api.post('/v1/rules', { reason: 'x', ...body });
    expect(problem).toMatchObject({ status, detail: expect.stringContaining(words) });
  });
});

test('a rule that changes many decisions tells the shop of each', async () => {
  await backfill(
    api,
    idsOf('US_h', 30).map((id) => ({ id, identifiers: ['card:h'] })),
  );
  await desk.rule({ action: 'ignore', identifier: 'card:h' });
  const freed = (await desk.events('US_h')).filter(({ to }) => to === 'new');
  expect(freed.map(({ customer }) => customer).sort()).toEqual(idsOf('US_h', 30, 1).sort());
});

test("a cluster's summary and export", async () => {
  await api.signUp('US_i0', {
    first_name: '=cmd()',
    created_at: '2025-03-01T10:00:00Z',
    ...holding('card:i'),
  });
  await api.signUp('US_i1', holding('card:i1'));
  for (const id of ['US_i0', 'US_i1']) await redeem(id, 'RING');
  await api.change('US_i1', holding('card:i', 'card:i2'));
  await desk.signUpAll(idsOf('US_i', 5, 2), 'card:i2');
  await redeem('US_i2', 'RING', '7');

  const sum = (count, amount) => ({ count, value: [{ currency: 'USD', amount }] });
  expect(await api.ok('get', '/v1/customers/US_i3/cluster/summary')).toMatchObject({
    cluster_size: 5,
    is_ring: true,
    joined_last_7_days: 4,
    growth: expect.arrayContaining([{ day: '2025-03-01', joined: 1 }]),
    vouchers: { granted: sum(2, '20'), to_duplicates: sum(1, '10'), refused: sum(1, '7') },
    identifiers: [
      { identifier: 'card:i2', holders: 4, splits_off: 3 },
      { identifier: 'card:i', holders: 2, splits_off: 1 },
    ],
  });
  const rows = parse(await api.ok('get', '/v1/customers/US_i3/cluster?format=csv'), {
    bom: true,
    columns: true,
  });
  expect(rows).toHaveLength(5);
  expect(rows.slice(0, 2)).toMatchObject([
    { id: 'US_i0', name: "'=cmd()", current_decision: 'new' },
    { id: 'US_i1', current_decision: 'duplicate', linked_by: 'card:i; card:i2' },
  ]);
});
