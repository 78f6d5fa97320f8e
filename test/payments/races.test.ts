import { Graph } from '../../src/store/graph.js';
import { acceptMessages } from '../../src/app/payments/accept.js';
import { erasePayments } from '../../src/app/payments/erasure.js';
import { startService } from '../support/service.js';
import { brief, payment, paymentsOf, unique } from './support.js';

// Two instances, on a server whose writers overlap and conflict as Neptune's do.
let first, second, instances;
beforeAll(async () => {
  first = await startService({ workers: 4 });
  second = await startService({ graph: first.graph });
  instances = [first, second].map(paymentsOf);
});
afterAll(async () => {
  await second.stop();
  await first.stop();
});

const race = (batches) => Promise.all(batches.map((batch, i) => instances[i % 2].post(batch)));
const withOutcome = (replies, wanted) =>
  replies.flatMap(({ results }) =>
    results.filter(({ outcome }) => outcome === wanted).map((each) => each.transaction_id),
  );

/** The first instance, with `meddle` in place of the first traversal of this name. It is handed the real one. */
function meddling(name, meddle) {
  const { graph } = first.context;
  let isDue = true;
  const run = (query) => {
    if (query.name !== name || !isDue) return graph.connection.run(query);
    isDue = false;
    return meddle(() => graph.connection.run(query));
  };
  return { ...first.context, graph: new Graph({ run }, graph.timeoutMs) };
}
const crash = () => Promise.reject(new Error('crash'));

test('of overlapping batches sent at once, one accepts each payment', async () => {
  const all = Array.from({ length: 60 }, () => payment({ sender_account_id: 'racer' }));
  const replies = await race(Array.from({ length: 12 }, (_, i) => [...all, ...all].slice(i * 5, i * 5 + 30)));
  expect(withOutcome(replies, 'accepted').sort()).toEqual(all.map((each) => each.transaction_id).sort());
  expect(withOutcome(replies, 'duplicate')).toHaveLength(300);
  expect(await instances[0].totals({ sender: 'racer' })).toEqual([
    { currency: 'USD', count: 60, amount: '600' },
  ]);
});

test('of racing amounts one stays, and the others are conflicts with one alert', async () => {
  const contested = payment();
  const replies = await race(Array.from({ length: 8 }, (_, amount) => [{ ...contested, amount }]));
  expect(withOutcome(replies, 'conflict')).toHaveLength(7);
  const winner = replies.findIndex(({ counts }) => counts.accepted === 1);
  expect((await instances[0].receipt(contested.transaction_id)).amount).toBe(`${winner}`);
  expect(await first.all('/v1/alerts?kind=payment_conflict', 'alerts')).toHaveLength(1);
});

test('racing copies leave the furthest status and the earliest time, in one bucket', async () => {
  const moved = payment({ currency: 'CHF' });
  const statuses = ['pending', 'refunded', 'completed', 'failed', 'returned', 'cancelled'];
  await race(statuses.map((status, i) => [{ ...moved, status, event_time: `2022-01-0${6 - i}` }]));
  const totals = (from, to) => instances[0].totals({ from, to, status: 'refunded' });
  expect(await totals('2022-01-01', '2022-01-02')).toEqual([{ currency: 'CHF', count: 1, amount: '10' }]);
  expect(await totals('2022-01-02', '2022-02-01')).toEqual([]);
});

test('racing uses of a card all reach its alerts', async () => {
  await race(
    Array.from({ length: 12 }, (_, i) => [payment({ card_fingerprint: 'hot', region: `R${i % 2}` })]),
  );
  expect((await instances[0].alerts('hot')).map(({ count }) => count)).toEqual([12, 12, 12]);
});

test('a writer that was overtaken takes back the alert that it raised too late', async () => {
  const uses = [1, 2].map(() => payment({ card_fingerprint: 'slow' }));
  const context = meddling('swapRecords', async (write) => {
    await instances[1].send({ ...uses[0], event_time: '2025-01-01' });
    return write();
  });
  await acceptMessages(context, uses);
  expect(await instances[0].alerts('slow')).toEqual([]);
  expect(await instances[0].alerts('slow', 'withdrawn')).toHaveLength(2);
});

test("a reviewer's note is not lost to a use that arrives as it is written", async () => {
  const use = () => payment({ card_fingerprint: 'noted' });
  await instances[0].send(use(), use());
  const [{ id }] = await instances[0].alerts('noted');
  const context = meddling('swapRecords', async (write) => {
    await second.ok('patch', `/v1/alerts/${id}`, { status: 'confirmed', note: 'Stolen.' });
    return write();
  });
  await acceptMessages(context, [use()]);
  expect(await first.ok('get', `/v1/alerts/${id}`)).toMatchObject({
    status: 'confirmed',
    note: 'Stolen.',
    count: 3,
  });
});

test('a write that is sent again after a lost reply is still accepted, even if a refund came between', async () => {
  const sale = payment();
  const context = meddling('writePayments', async (write) => {
    await write();
    expect(await instances[1].send({ ...sale, status: 'refunded' })).toEqual(['updated']);
    return write();
  });
  expect((await acceptMessages(context, [sale])).results).toMatchObject([{ outcome: 'accepted' }]);
  expect((await instances[0].receipt(sale.transaction_id)).status).toBe('refunded');
});

test('a redelivery finishes what a crash left undone', async () => {
  await first.signUp('US_crash');
  const uses = ['k1', 'k2'].map((transaction_id) =>
    payment({ transaction_id, sender_account_id: 'US_crash', card_fingerprint: 'crash' }),
  );
  await expect(acceptMessages(meddling('readBuckets', crash), uses)).rejects.toThrow('crash');
  expect(await instances[1].send(...uses)).toEqual(['duplicate', 'duplicate']);
  expect(brief(await instances[1].alerts('crash'))).toContainEqual(['card_same_day', '2025-03-10', 'k1,k2']);
  expect((await second.customer('US_crash')).identifiers).toMatchObject([{ identifier: 'card:crash' }]);

  const earlier = { ...uses[0], event_time: '2024-01-01' };
  await expect(acceptMessages(meddling('readBuckets', crash), [earlier])).rejects.toThrow('crash');
  expect(await instances[1].alerts('crash')).toHaveLength(2);
  await instances[1].send(earlier);
  expect(await instances[1].alerts('crash')).toEqual([]);
});

test('a payment on its way while its sender is erased does not bring them back', async () => {
  await first.signUp('US_leaving');
  const sale = payment({ sender_account_id: 'US_leaving', device_id: 'theirs' });
  const context = meddling('writePayments', async (write) => {
    await second.delete('/v1/customers/US_leaving');
    return write();
  });
  await acceptMessages(context, [sale]);
  expect(await instances[0].receipt(sale.transaction_id)).toMatchObject({
    sender_account_id: expect.stringMatching(/^@erased\//),
    device_id: null,
  });
});

test('an erasure that fails halfway withdraws its alerts when repeated', async () => {
  const [customer, card] = ['US_halfway', unique('card')];
  await first.signUp(customer);
  await instances[0].post(
    [customer, 'guest'].map((id) => payment({ sender_account_id: id, card_fingerprint: card })),
  );
  await first.signUp('US_sharer', { card_fingerprint: card });
  await expect(erasePayments(meddling('swapRecords', crash), { customer })).rejects.toThrow('crash');
  expect(await instances[0].alerts(card)).toHaveLength(2);
  await second.delete(`/v1/customers/${customer}`);
  expect(await instances[0].alerts(card)).toEqual([]);
});
