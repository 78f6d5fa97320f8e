import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { forgetRetained } from '../../src/app/vouchers/retention.js';
import { range } from '../support/customers.js';
import { startService } from '../support/service.js';
import { until } from '../support/until.js';
import { ask, campaign, confirm, figuresOf, household, redeem, release, statusOf } from './support.js';

let api;
beforeAll(async () => (api = await startService({ policy: 'hub_limit: 8' })));
afterAll(() => api.stop());

const paid = { confirm: true };
const lapse = (redemption) => until(async () => (await statusOf(api, redemption)) === 'expired');
const pay = (transaction_id, sender_account_id, status, event_time = new Date().toISOString()) =>
  api.ok('post', '/v1/payments', {
    payments: [{ transaction_id, sender_account_id, status, event_time, amount: '9', currency: 'USD' }],
  });

test('a household has one use of a code, in each business unit, and is told who had it', async () => {
  await household(api, 'a', 'US_a1', 'US_a2', 'GB_a3');
  const first = await redeem(api, 'US_a1', ' welcome ');
  expect(first).toMatchObject({
    outcome: 'granted',
    status: 'held',
    code: 'WELCOME',
    expires_at: expect.any(String),
  });
  expect(await ask(api, 'US_a2', 'WELCOME')).toBe('held_by_another_order');
  expect((await confirm(api, first)).body).toMatchObject({ status: 'confirmed', expires_at: null });

  expect(await ask(api, 'US_a1', 'Welcome', { details: { account_email: 'fresh@example.org' } })).toBe(
    'already_used',
  );
  expect(await redeem(api, 'US_a2', 'WELCOME')).toMatchObject({
    refusal: 'used_by_household',
    reasons: [
      {
        customer: 'US_a1',
        order_id: first.order_id,
        identifiers: ['card:a'],
        message: expect.stringMatching(/^US_a1 used this offer on .*, and has the same card\.$/),
      },
    ],
  });
  expect([await ask(api, 'GB_a3', 'WELCOME'), await ask(api, 'US_a2', 'OTHER')]).toEqual([
    'granted',
    'granted',
  ]);
  const listed = await api.all('/v1/customers/US_a2/redemptions', 'redemptions', 2);
  expect(listed.map(({ status }) => status)).toEqual(['held', 'refused', 'refused', 'refused', 'confirmed']);
});

test('one order sent three times is one use, and a dry run is none', async () => {
  await household(api, 'b', 'US_b1');
  await api.signUp('US_b2');
  const body = { order_id: 'thrice', customer: 'US_b1', code: 'WELCOME' };
  expect((await api.ok('post', '/v1/redemptions?dry_run=true', { ...body, order_id: 'dry' })).outcome).toBe(
    'granted',
  );
  const replies = await Promise.all(range(3).map(() => api.post('/v1/redemptions', body)));
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 200, 201]);
  expect(new Set(replies.map((reply) => JSON.stringify(reply.body))).size).toBe(1);

  const linked = { order_id: 'dry', customer: 'US_b2', code: 'WELCOME', details: { card_fingerprint: 'b' } };
  expect((await api.ok('post', '/v1/redemptions?dry_run=true', linked)).refusal).toBe(
    'held_by_another_order',
  );
  expect((await api.cluster('US_b2')).cluster_size).toBe(1);
});

test.each(['declined', 'removed', 'cancelled'])(
  'a use that is released as %s is free again, once',
  async (reason) => {
    await campaign(api, reason);
    await household(api, reason, `US_${reason}`, `US_${reason}_guest`);
    const first = await redeem(api, `US_${reason}`, reason, { confirm: reason === 'cancelled' });
    for (let tries = 0; tries < 2; tries++)
      expect(await release(api, first, reason)).toMatchObject({ status: 'released', release_reason: reason });
    expect((await confirm(api, first)).status).toBe(409);
    expect(await ask(api, `US_${reason}_guest`, reason)).toBe('granted');
    expect(await ask(api, `US_${reason}`, reason, { order_id: first.order_id })).toBe(
      'held_by_another_order',
    );
    expect(await figuresOf(api, reason)).toMatchObject({ granted: { count: 1 }, refused: { count: 1 } });
  },
);

test('a refund gives the use back only if the terms say so', async () => {
  await campaign(api, 'BACK', { release_on_refund: true });
  await api.signUp('US_r');
  for (const [code, status] of [
    ['BACK', 'released'],
    ['KEPT', 'confirmed'],
  ])
    expect((await release(api, await redeem(api, 'US_r', code, paid), 'refunded')).status).toBe(status);
});

test('a hold that lapsed is confirmed only if its use is still free, and frees the totals', async () => {
  await campaign(api, 'BRIEF', { hold_seconds: 1, limit_total: 2, limit_per_code: 2 });
  for (const id of ['US_l1', 'US_l2', 'US_l3']) await api.signUp(id);
  const [one, other] = [await redeem(api, 'US_l1', 'BRIEF'), await redeem(api, 'US_l2', 'BRIEF')];
  await lapse(other);
  expect(await ask(api, 'US_l3', 'BRIEF', paid)).toBe('granted');
  expect((await confirm(api, one)).body.status).toBe('confirmed');
  expect((await confirm(api, other)).body).toMatchObject({
    status: 409,
    code: 'not_confirmable',
    detail: expect.stringContaining('code_exhausted'),
  });
  expect(await statusOf(api, other)).toBe('expired');
});

test('codes count together, each and in all, with the uses from before the campaign', async () => {
  for (const n of range(4)) await api.signUp(`US_s${n}`);
  await redeem(api, 'US_s0', 'ONCE-1', { value: '2.50', currency: 'usd', at: '2025-02-05T12:00:00Z' });
  await campaign(api, 'single', { codes: [], code_prefixes: ['once-'], limit_per_code: 1, limit_total: 2 });
  const asks = [
    ['US_s0', 'ONCE-2'],
    ['US_s1', 'ONCE-1'],
    ['US_s1', 'ONCE-2'],
    ['US_s2', 'ONCE-3'],
  ];
  const answers = [];
  for (const each of asks)
    answers.push(await ask(api, ...each, { value: 1, currency: 'USD', at: '2025-03-05T12:00:00Z' }));
  expect(answers).toEqual(['held_by_another_order', 'code_exhausted', 'granted', 'campaign_exhausted']);
  expect(await figuresOf(api, 'single')).toMatchObject({
    granted: { count: 2, value: [{ currency: 'USD', amount: '3.5' }] },
    months: [
      { month: '2025-02', granted: { count: 1 } },
      { month: '2025-03', refused: { count: 3 } },
    ],
  });
});

test.each([
  [{ codes: ['once-9'] }, 409, 'single'],
  [{ limit: 2 }, 400, 'codes'],
  [{ codes: ['X'], limit_totl: 2 }, 400, 'limit_totl'],
])('the terms %j get a %i', async (terms, status, named) => {
  expect((await api.request('put', '/v1/campaigns/bad', terms)).body).toMatchObject({
    status,
    detail: expect.stringContaining(named),
  });
});

test('one trial a year, and a win-back code once a customer has lapsed', async () => {
  await campaign(api, 'TRIAL', { window_days: 365 });
  await campaign(api, 'WINBACK', { window_days: 90, first_order_only: true });
  await household(api, 'w', 'US_w1', 'US_w2');
  await pay('w-order', 'US_w2', 'completed', '2022-01-01T00:00:00Z');
  const on = (code, day) => ask(api, 'US_w1', code, { ...paid, at: `${day}T00:00:00Z` });
  expect([await on('WINBACK', '2022-03-01'), await on('WINBACK', '2022-06-01')]).toEqual([
    'not_first_order',
    'granted',
  ]);
  expect([
    await on('TRIAL', '2023-01-01'),
    await on('TRIAL', '2023-12-01'),
    await on('TRIAL', '2024-01-02'),
  ]).toEqual(['granted', 'already_used', 'granted']);
});

test('a household has one first order, which may carry two codes', async () => {
  for (const id of ['FIRST1', 'FIRST2']) await campaign(api, id, { first_order_only: true });
  await api.signUp('US_f');
  const first = await redeem(api, 'US_f', 'FIRST1');
  expect(await ask(api, 'US_f', 'FIRST2')).toBe('held_by_another_order');
  await pay(first.order_id, 'US_f', 'completed');
  expect(await ask(api, 'US_f', 'FIRST2')).toBe('not_first_order');
  expect(await ask(api, 'US_f', 'FIRST2', { order_id: first.order_id })).toBe('granted');
});

test('a payment settles its order, whichever comes first, and a stale failure undoes nothing', async () => {
  await api.signUp('US_p');
  const held = await redeem(api, 'US_p', 'PAY1');
  const after = async (status) => (
    await pay(held.order_id, 'US_p', status, '2025-01-01T00:00:00Z'),
    statusOf(api, held)
  );
  expect([await after('pending'), await after('failed')]).toEqual(['held', 'released']);
  await redeem(api, 'US_p', 'PAY1', { order_id: held.order_id });
  expect([await after('failed'), await after('completed'), await after('cancelled')]).toEqual([
    'held',
    'confirmed',
    'released',
  ]);

  await pay('early', 'US_p', 'completed');
  expect((await redeem(api, 'US_p', 'PAY2', { order_id: 'early' })).status).toBe('confirmed');
});

test.each([
  ['pending', {}, 'held'],
  ['failed', {}, 'held'],
  ['cancelled', {}, 'released'],
  ['cancelled', { confirm: true }, 'released'],
  ['refunded', {}, 'confirmed'],
  ['returned', { code: 'BACK' }, 'released'],
])('after a %s payment, a redemption with %j is %s', async (status, more, expected) => {
  const order_id = `${status}${Object.keys(more)}`;
  const customer = `US_${order_id}`;
  await api.signUp(customer);
  await campaign(api, 'BACK', { release_on_refund: true });
  await pay(order_id, customer, status);
  const redemption = await redeem(api, customer, 'PAY3', { order_id, ...more });
  expect([redemption.status, await statusOf(api, redemption)]).toEqual([expected, expected]);
});

test('referrers, verdicts and doubts', async () => {
  await household(api, 'v', 'US_v1', 'US_v2');
  const verdict = (id, verdict) =>
    api.ok('post', `/v1/customers/${id}/reviews`, { verdict, reason: 'Checked' });
  expect(await ask(api, 'US_v2', 'REFER', { referrer: 'US_v1' })).toBe('self_referral');
  expect(await ask(api, 'US_v1', 'REFER', { ...paid, referrer: 'US_a1' })).toBe('granted');
  await verdict('US_v1', 'fraud');
  expect(await ask(api, 'US_v2', 'REFER')).toBe('fraud');
  await verdict('US_v2', 'legitimate');
  expect([await ask(api, 'US_v2', 'REFER', paid), await ask(api, 'US_v2', 'REFER')]).toEqual([
    'granted',
    'already_used',
  ]);

  await campaign(api, 'STRICT', { on_review: 'refuse' });
  for (const n of range(9)) await api.signUp(`US_k${n}`, { device_id: 'kiosk' });
  expect(await ask(api, 'US_k8', 'STRICT')).toBe('needs_review');
  expect(await redeem(api, 'US_k8', 'LAX')).toMatchObject({ outcome: 'granted', reasons: [{ code: 'hub' }] });
});

test('a card that is a hub still has one use, until a rule ignores it', async () => {
  await household(api, 'hub', ...range(10).map((n) => `US_h${n}`));
  expect([await ask(api, 'US_h0', 'WELCOME', paid), await ask(api, 'US_h9', 'WELCOME')]).toEqual([
    'granted',
    'used_by_household',
  ]);
  await api.ok('post', '/v1/rules', { identifier: 'card:hub', action: 'ignore', reason: 'A company card' });
  expect(await ask(api, 'US_h9', 'WELCOME')).toBe('granted');
});

test('signups’ codes are uses if they were paid for, and a second code loses no first', async () => {
  const card = { card_fingerprint: 'old' };
  await api.signUp('US_o1', { ...card, voucher_code: 'declined', checkout_success: false });
  await api.change('US_o1', { voucher_code: 'one', checkout_success: true });
  await api.change('US_o1', { voucher_code: 'two' });
  const uses = async (id, voucher_code) =>
    (await api.signUp(id, { ...card, voucher_code, checkout_success: false })).voucher_uses;
  expect([
    await uses('US_o2', 'DECLINED'),
    await uses('US_o3', 'ONE'),
    await uses('US_o4', 'two'),
    await uses('US_o5', 'one'),
  ]).toEqual([0, 1, 1, 1]);
  expect([
    await ask(api, 'US_o2', 'one'),
    await ask(api, 'US_o1', 'two'),
    await ask(api, 'US_o2', 'declined'),
  ]).toEqual(['used_by_household', 'already_used', 'granted']);

  // Once the ledger knows an account, reporting its checkout makes no use that cannot be released.
  await api.signUp('US_n');
  const held = await redeem(api, 'US_n', 'NEW', { details: { voucher_code: 'NEW', checkout_success: true } });
  await release(api, held, 'cancelled');
  expect([held.outcome, await ask(api, 'US_n', 'NEW')]).toEqual(['granted', 'granted']);
});

test('past redemptions load once, with every bad row named', async () => {
  await campaign(api, 'PAST', { limit: 2 });
  await api.signUp('US_past', { voucher_code: 'PAST', checkout_success: true });
  const file = join(api.folder, 'redemptions.csv');
  const rows = [
    'p1,US_past,past,2024-01-01,5,USD',
    'p1,US_past,PAST,2024-01-01,5,USD',
    'p2,US_past,PAST,,5,USD',
    'p3,nobody,PAST,2024-01-01,,',
    'p4,US_later,PAST,2024-02-01,-1,USD',
  ];
  await writeFile(file, ['order_id,customer,code,at,value,currency', ...rows].join('\n'));
  for (const redemptions_loaded of [1, 0]) {
    const job = await api.runJob('/v1/loads', { source: pathToFileURL(file).href });
    expect(job.counts).toMatchObject({ redemptions_loaded, rows_rejected: 3 });
  }
  // The signup and the file tell of one use.
  expect([await ask(api, 'US_past', 'PAST', paid), await ask(api, 'US_past', 'PAST')]).toEqual([
    'granted',
    'already_used',
  ]);
});

test('households that are joined later keep their uses, and a recount shows the cost', async () => {
  await campaign(api, 'JOINED');
  const uses = [];
  for (const n of range(3)) {
    await api.signUp(`US_j${n}`);
    uses.push(await redeem(api, `US_j${n}`, 'JOINED', { ...paid, value: n + 1, currency: 'EUR' }));
  }
  for (const id of ['US_j0', 'US_j2']) await api.change(id, { card_fingerprint: 'joined' });
  expect((await api.runJob('/v1/recounts')).status).toBe('succeeded');
  expect(await statusOf(api, uses[2])).toBe('confirmed');
  expect(await figuresOf(api, 'JOINED')).toMatchObject({
    granted: { count: 3 },
    repeats: { count: 1, value: [{ amount: '3' }] },
  });
});

describe('erasure', () => {
  async function useEraseAndReturn(service, tag) {
    await household(service, `erased-${tag}`, `US_e${tag}`);
    const use = await redeem(service, `US_e${tag}`, 'ERASED', paid);
    await service.ok('delete', `/v1/customers/US_e${tag}`);
    await household(service, `erased-${tag}`, `US_back${tag}`);
    return [use, await ask(service, `US_back${tag}`, 'ERASED')];
  }

  test('removes the person, keeps the totals, and by default resets the offer', async () => {
    await campaign(api, 'ERASED');
    const [use, again] = await useEraseAndReturn(api, 1);
    expect(await api.ok('get', `/v1/redemptions/${use.id}`)).toMatchObject({
      customer: null,
      status: 'confirmed',
    });
    expect([again, (await figuresOf(api, 'ERASED')).granted.count]).toEqual(['granted', 2]);

    const refused = await redeem(api, 'US_a2', 'WELCOME');
    await api.ok('delete', '/v1/customers/US_a1');
    expect(await api.ok('get', `/v1/redemptions/${refused.id}`)).toMatchObject({
      refusal: 'used_by_household',
      reasons: [],
    });
  });

  test('with hashes kept, resets neither the offer nor a ban, until they are deleted', async () => {
    const policy = 'erasure: {keep_hashes_days: 30}';
    await expect(startService({ policy, graph: api.graph })).rejects.toThrow('KINDRED_HASH_KEY');
    const keeping = await startService({ policy, env: { KINDRED_HASH_KEY: 'k'.repeat(32) } });
    try {
      expect((await useEraseAndReturn(keeping, 2))[1]).toBe('used_by_household');
      await keeping.signUp('US_banned', { account_email: 'banned@gmail.com' });
      await keeping.ok('post', '/v1/customers/US_banned/reviews', {
        verdict: 'fraud',
        reason: 'Chargebacks',
      });
      await keeping.ok('delete', '/v1/customers/US_banned');
      await keeping.signUp('GB_alias', { account_email: 'ban.ned+1@gmail.com' });
      await forgetRetained(keeping.context);
      expect(await ask(keeping, 'GB_alias', 'ANY')).toBe('fraud');

      await forgetRetained({ ...keeping.context, policy: api.context.policy });
      expect(await ask(keeping, 'GB_alias', 'ANY')).toBe('granted');
    } finally {
      await keeping.stop();
    }
  });
});
