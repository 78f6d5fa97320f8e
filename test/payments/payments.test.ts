import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { scanPayments } from '../../src/app/payments/scan.js';
import { startService } from '../support/service.js';
import { brief, payment, paymentsOf, unique } from './support.js';

let api, pay;
beforeAll(async () => {
  api = await startService();
  pay = paymentsOf(api);
});
afterAll(() => api.stop());

async function withPolicy(policy, work) {
  const other = await startService({ graph: api.graph, policy });
  await work(paymentsOf(other)).finally(() => other.stop());
}

const minutesAgo = (minutes) => new Date(Date.now() - minutes * 60_000).toISOString();
const held = async (id) => (await api.customer(id)).identifiers.map(({ identifier }) => identifier).sort();
const item = (product_id, name, fields = {}) => ({
  product_id,
  name,
  quantity: 1,
  unit_price: '2',
  ...fields,
});

describe('exactly once', () => {
  test('an empty graph has no totals and no receipts', async () => {
    expect(await pay.totals()).toEqual([]);
    expect(await pay.totals({ from: '2025-01-01' })).toEqual([]);
    expect((await pay.search({ product: 'milk' })).counts).toEqual({
      total: 0,
      by_store: [],
      by_product: [],
    });
    expect((await pay.post([])).results).toEqual([]);
  });

  test('ten messages total four payments, and the reply says what it dropped', async () => {
    const [a, b, c, d] = ['1000', '500', '2000', '750'].map((amount) => payment({ amount }));
    const reply = await pay.post([a, b, a, c, d, d, b, a, d, d]);
    expect(reply.results.map(({ outcome }) => outcome[0]).join('')).toBe('aadaaddddd');
    expect(reply.counts).toMatchObject({ accepted: 4, duplicate: 6 });
    expect(reply.repeats).toEqual([{ currency: 'USD', count: 6, amount: '4750' }]);
    expect(await pay.send(a, b, c, d)).toEqual(Array(4).fill('duplicate'));
    expect(await pay.totals()).toEqual([{ currency: 'USD', count: 4, amount: '4250' }]);
  });

  test('the earliest event time stays, with the time that the first copy came', async () => {
    const first = payment({ event_time: '2021-05-02T00:30:00.123Z' });
    await pay.send(first);
    const { received_at } = await pay.receipt(first.transaction_id);
    expect(Math.abs(Date.parse(received_at) - Date.now())).toBeLessThan(60_000);
    const times = ['2021-05-02T01:30:00.456+02:00', '2021-05-03T00:00:00Z'];
    for (const event_time of times) expect(await pay.send({ ...first, event_time })).toEqual(['duplicate']);
    expect(await pay.receipt(first.transaction_id)).toMatchObject({
      event_time: '2021-05-01T23:30:00.456Z',
      received_at,
    });
    expect(await pay.totals({ from: '2021-05-01', to: '2021-05-02' })).toMatchObject([{ count: 1 }]);
    expect(await pay.totals({ from: '2021-05-02', to: '2022-01-01' })).toEqual([]);
  });

  test.each([
    ['amount', '10.01'],
    ['currency', 'EUR'],
    ['sender_account_id', 'another'],
    ['receiver_account_id', 'another'],
  ])('a copy with another %s is a conflict, changes nothing and opens one alert', async (field, value) => {
    const first = payment({ receiver_account_id: 'shop' });
    await pay.send(first);
    const before = await pay.receipt(first.transaction_id);
    const copy = { ...first, [field]: value, status: 'refunded', event_time: '2020-01-01T00:00:00Z' };
    expect((await pay.post([copy])).results).toMatchObject([{ outcome: 'conflict', errors: [{ field }] }]);
    expect(await pay.send(copy, copy)).toEqual(['conflict', 'conflict']);
    expect(await pay.receipt(first.transaction_id)).toEqual(before);
    const alerts = await api.all('/v1/alerts?kind=payment_conflict', 'alerts');
    expect(alerts.filter(({ payments }) => payments.includes(first.transaction_id))).toMatchObject([
      { status: 'open', summary: expect.stringContaining(field) },
    ]);
  });

  test('another spelling of an amount or currency, or a missing receiver, is no conflict', async () => {
    const first = payment({ amount: '10.50', receiver_account_id: 'shop' });
    const copy = { ...first, amount: 10.5, currency: 'usd', receiver_account_id: null };
    expect(await pay.send(first, copy)).toEqual(['accepted', 'duplicate']);
  });

  test('a status moves on and never back, and only completed payments count', async () => {
    const sender = unique('s');
    const first = payment({ sender_account_id: sender });
    const steps = [
      ['pending', 'accepted', 0],
      ['failed', 'updated', 0],
      ['shipped', 'updated', 1],
      ['delivered', 'duplicate', 1],
      ['pending', 'duplicate', 1],
      ['cancelled', 'updated', 0],
      ['returned', 'updated', 0],
      ['refunded', 'updated', 0],
      [undefined, 'duplicate', 0],
    ];
    for (const [status, outcome, counted] of steps) {
      expect([status, ...(await pay.send({ ...first, status }))]).toEqual([status, outcome]);
      expect(await pay.totals({ sender })).toHaveLength(counted);
    }
    expect(await pay.totals({ sender, status: 'refunded' })).toEqual([
      { currency: 'USD', count: 1, amount: '10' },
    ]);
  });

  test('amounts are exact, and currencies never mix', async () => {
    const sender = unique('s');
    const amounts = [
      ['0.1', 'EUR'],
      ['0.2', 'EUR'],
      ['0', 'JPY'],
      ['9'.repeat(30), 'WEI'],
      ['2', 'WEI'],
    ];
    await pay.post(
      amounts.map(([amount, currency]) => payment({ amount, currency, sender_account_id: sender })),
    );
    expect(await pay.totals({ sender })).toEqual([
      { currency: 'EUR', count: 2, amount: '0.3' },
      { currency: 'JPY', count: 1, amount: '0' },
      { currency: 'WEI', count: 2, amount: `1${'0'.repeat(29)}1` },
    ]);
  });

  test('an event older than the watermark is stored and marked', async () => {
    const [fresh, old] = [55, 65].map((minutes) => payment({ event_time: minutesAgo(minutes) }));
    expect((await pay.post([fresh, old])).results).toMatchObject([
      { outcome: 'accepted', late: false },
      { outcome: 'accepted', late: true },
    ]);
    expect((await pay.receipt(old.transaction_id)).late).toBe(true);
  });

  test('a policy can reject late events, but not the refund of a known payment', async () => {
    const [known, unknown] = [payment(), payment({ event_time: minutesAgo(11) })];
    await pay.send(known);
    await withPolicy('payments: { watermark_minutes: 10, late: reject }', async (strict) => {
      const copies = [unknown, payment({ event_time: minutesAgo(9) }), { ...known, status: 'refunded' }];
      expect((await strict.post(copies)).results).toMatchObject([
        { outcome: 'rejected', late: true, errors: [{ field: 'event_time' }] },
        { outcome: 'accepted', late: false },
        { outcome: 'updated', late: true },
      ]);
    });
    expect((await api.get(`/v1/receipts/${unknown.transaction_id}`)).status).toBe(404);
  });

  test('a bad payment is rejected with its cause, and fails no other', async () => {
    const bad = [
      ['amount', { amount: '1,50' }],
      ['amount', { amount: 0.1 + 0.2 }],
      ['amount', { amount: 1e30 }],
      ['amount', { amount: undefined }],
      ['currency', { currency: '' }],
      ['event_time', { event_time: '2025-02-30T00:00:00Z' }],
      ['event_time', { event_time: '9999-12-31T23:59:59-05:00' }],
      ['status', { status: 'paid' }],
      ['sender_account_id', { sender_account_id: ' ' }],
      ['transaction_id', { transaction_id: 'a\0b' }],
      ['items[0].discount_percent', { items: [item('p', 'P', { discount_percent: 101 })] }],
    ];
    const { results } = await pay.post([
      payment(),
      ...bad.map(([, fields]) => payment(fields)),
      null,
      payment(),
    ]);
    expect(results.map(({ outcome, errors }) => errors?.map(({ field }) => field).join() ?? outcome)).toEqual(
      ['accepted', ...bad.map(([field]) => field), 'payment', 'accepted'],
    );
    expect(results[4]).toMatchObject({ outcome: 'rejected', errors: [{ message: 'is required' }] });
  });

  test('an unusable or unknown field is skipped with a warning', async () => {
    const { results } = await pay.post([
      payment({ ip_address: 'lobby', card_fingerprint: 'n/a', reciever: 'x' }),
    ]);
    expect(results[0].outcome).toBe('accepted');
    expect(results[0].warnings.map(({ field }) => field)).toEqual([
      'reciever',
      'card_fingerprint',
      'ip_address',
    ]);
  });

  test.each([
    ['post', '/v1/payments', { payments: Array(1001).fill({}) }, 'payments'],
    ['post', '/v1/payments/search', {}, 'body'],
    ['post', '/v1/payments/search', { store_id: 's', cursor: 'x' }, 'cursor'],
    ['get', '/v1/payments/totals?from=yesterday', undefined, 'from'],
    ['get', '/v1/payments/totals?from=2025-02-01&to=2025-01-01', undefined, 'to'],
  ])('%s %s names what is wrong', async (method, path, body, field) => {
    expect(await api.request(method, path, body)).toMatchObject({
      status: 400,
      body: { errors: [{ field }] },
    });
  });

  test('ids and accounts may be any text', async () => {
    const [id, sender] = ['totals/é "😀" #1', 'email:a@b.example\n@payment/x'];
    await pay.send(payment({ transaction_id: id, sender_account_id: sender, card_fingerprint: 'a "b" c' }));
    expect(await pay.listed(sender)).toMatchObject([{ transaction_id: id, card_fingerprint: 'a "b" c' }]);
    expect((await pay.receipt(id)).sender_account_id).toBe(sender);
  });
});

describe('card alerts', () => {
  const use = (card, id, time, region?) =>
    payment({
      transaction_id: `${card}${id}`,
      card_fingerprint: card,
      event_time: `2025-${time}:00Z`,
      region,
    });

  test('01:10 and 13:10 share a day and no hour; the hour is graver, and counts sort', async () => {
    await pay.send(use('A', 1, '03-10T01:10'), use('A', 0, '03-09T23:59'));
    expect(await pay.alerts('A')).toEqual([]);
    await pay.send(use('A', 2, '03-10T13:10'));
    expect(brief(await pay.alerts('A'))).toEqual([['card_same_day', '2025-03-10', 'A1,A2']]);
    await pay.send(use('A', 3, '03-10T13:59'), use('A', 2, '03-10T13:10'));
    expect(await pay.alerts('A')).toMatchObject([
      { kind: 'card_same_day', severity: 'low', count: 3, payments: ['A1', 'A2', 'A3'] },
      { kind: 'card_same_hour', severity: 'medium', count: 2, period: '2025-03-10T13:00Z' },
    ]);
    const { alerts } = await api.ok('get', '/v1/alerts?sort=count');
    expect(alerts.map(({ count }) => count).slice(0, 3)).toEqual([3, 2, 1]);
  });

  test("two regions within 24 hours count across midnight, on the earlier use's day", async () => {
    await pay.send(use('B', 2, '03-11T00:30', 'NY'), use('B', 3, '03-12T00:31', 'TX'));
    await pay.send(use('B', 4, '03-13T00:30', 'tx'), use('B', 5, '03-14T00:00'));
    expect(await pay.alerts('B')).toEqual([]);
    await pay.send(use('B', 1, '03-10T23:30', 'CA'));
    expect(brief(await pay.alerts('B'))).toEqual([['card_two_regions', '2025-03-10', 'B1,B2']]);
  });

  test("an alert that stops being true is withdrawn, and comes back with the reviewer's work", async () => {
    await pay.send(use('C', 1, '03-10T08:00'), use('C', 2, '03-10T09:00'));
    const [{ id }] = await pay.alerts('C');
    await api.ok('patch', `/v1/alerts/${id}`, { status: 'dismissed', note: 'Two coffees.' });
    await pay.send(use('C', 1, '03-01T08:00'));
    expect(await pay.alerts('C')).toEqual([]);
    expect(await pay.alerts('C', 'withdrawn')).toMatchObject([{ id, note: 'Two coffees.' }]);
    await pay.send(use('C', 3, '03-10T10:00'));
    await pay.send(use('C', 4, '03-10T11:00'));
    expect(await pay.alerts('C')).toMatchObject([
      { id, status: 'dismissed', note: 'Two coffees.', count: 3 },
    ]);
    expect(await pay.alerts('C', 'open')).toEqual([]);
  });

  test('the policy sets the zone and the thresholds', async () => {
    const policy = 'payments: { time_zone: America/New_York, card_same_day: 2, card_two_regions_hours: 72 }';
    await withPolicy(policy, async (local) => {
      // The clocks went back at 06:00 UTC, so the first two are both at 01:30, in a day of 25 hours.
      await local.send(use('D', 1, '11-02T05:30', 'NY'));
      await local.send(use('D', 2, '11-02T06:30'));
      expect(await local.alerts('D')).toEqual([]);
      await local.send(use('D', 3, '11-03T04:59'));
      await local.send(use('D', 4, '11-05T05:30', 'NJ'));
      expect(brief(await local.alerts('D'))).toEqual([
        ['card_same_day', '2025-11-02', 'D1,D2,D3'],
        ['card_two_regions', '2025-11-02', 'D1,D4'],
      ]);
    });
  });

  test('a redelivery applies a new threshold', async () => {
    const uses = [use('E', 1, '03-10T08:00'), use('E', 2, '03-10T09:00')];
    await pay.post(uses);
    expect(await pay.alerts('E')).toHaveLength(1);
    await withPolicy('payments: { card_same_day: 2 }', (lenient) => lenient.post(uses));
    expect(await pay.alerts('E')).toEqual([]);
  });
});

describe('customers', () => {
  const from = (id, fields = {}) =>
    payment({ sender_account_id: id, card_fingerprint: `c-${id}`, device_id: `d-${id}`, ...fields });

  test("a payment's card, device and IP become the sender's, whichever came first", async () => {
    await api.signUp('US_early');
    await pay.send(from('US_early', { ip_address: '2001:DB8::7', receiver_account_id: 'US_later' }));
    await pay.send(from('US_later', { card_fingerprint: 'c-US_early' }));
    expect((await api.get('/v1/customers/US_later')).status).toBe(404);
    expect((await api.signUp('US_later')).decision).toBe('duplicate');
    expect(await held('US_early')).toEqual(['card:c-US_early', 'device:d-US_early', 'ip:2001:db8::/64']);
    expect(await held('US_later')).toEqual(['card:c-US_early', 'device:d-US_later']);
  });

  test('an identifier is first seen at its earliest payment, and one that payments make a hub is reported', async () => {
    const senders = ['US_hub1', 'US_hub2', 'US_hub3'];
    for (const id of senders) await api.signUp(id);
    const at = (event_time) =>
      senders.map((id) => payment({ sender_account_id: id, device_id: 'kiosk', event_time }));
    await withPolicy('hub_limit: 2', async (small) => {
      for (const day of ['2025-03-02', '2025-03-01', '2025-03-03']) await small.post(at(day));
    });
    const seen = await api.context.graph.read('firstSeen', (g) =>
      g.V('device:kiosk').inE('device').values('first_seen'),
    );
    expect(seen).toEqual(Array(3).fill(Date.parse('2025-03-01')));
    expect(await api.all('/v1/alerts?kind=hub', 'alerts')).toMatchObject([{ identifier: 'device:kiosk' }]);
  });

  test('a conflicting copy gives nobody its identifiers', async () => {
    await api.signUp('US_framed');
    const { transaction_id } = payment();
    await pay.send(payment({ transaction_id }), from('US_framed', { transaction_id }));
    expect(await held('US_framed')).toEqual([]);
  });

  test('flows net each counterparty and currency, keep a 0, and count what they leave out', async () => {
    await api.signUp('US_flow');
    const moves = [
      ['US_flow', 'b', '10.5'],
      ['b', 'US_flow', '3'],
      ['b', 'US_flow', '4', { currency: 'EUR' }],
      ['US_flow', 'a', '5'],
      ['a', 'US_flow', '5.00'],
      ['US_flow', 'c', '7', { status: 'refunded' }],
      ['US_flow', 'US_flow', '1'],
      ['US_flow', undefined, '1'],
    ];
    expect(await pay.flows('US_flow')).toEqual([]);
    await pay.post(
      moves.map(([sender_account_id, receiver_account_id, amount, rest]) =>
        payment({ sender_account_id, receiver_account_id, amount, ...rest }),
      ),
    );
    expect(await pay.flows('us_flow', 2)).toEqual([
      { counterparty: 'a', currency: 'USD', net: '0' },
      { counterparty: 'b', currency: 'EUR', net: '-4' },
      { counterparty: 'b', currency: 'USD', net: '7.5' },
    ]);
    const { left_out } = await api.ok('get', '/v1/customers/US_flow/flows');
    expect(left_out).toEqual({ self_payments: 1, without_receiver: 1 });
    expect(await pay.listed('US_flow', 3)).toHaveLength(8);
    expect((await api.get('/v1/customers/US_nobody/flows')).status).toBe(404);
  });

  test('erasure keeps the sums, removes the person, and outlasts a redelivery', async () => {
    await api.signUp('US_gone');
    await api.signUp('US_kept');
    const sent = [
      from('US_gone', { receiver_account_id: 'US_kept', amount: '30', ip_address: '203.0.113.99' }),
      from('US_gone', { receiver_account_id: 'US_gone' }),
      from('US_gone', { card_fingerprint: 'family' }),
      from('US_kept', { card_fingerprint: 'family', receiver_account_id: 'US_gone', amount: '12' }),
    ];
    await pay.post(sent);
    await pay.send({ ...sent[0], event_time: '2025-03-10T11:00:00Z' });
    expect(await pay.alerts('family')).toHaveLength(2);
    const totals = await pay.totals();
    expect((await api.delete('/v1/customers/US_gone')).status).toBe(204);

    expect(await pay.send(...sent)).toEqual(Array(4).fill('duplicate'));
    expect(await pay.totals()).toEqual(totals);
    expect(await pay.flows('US_kept')).toEqual([
      { counterparty: expect.stringMatching(/^@erased\//), currency: 'USD', net: '-18' },
    ]);
    expect(await pay.alerts('family')).toEqual([]);
    const later = [{ ...sent[0], status: 'refunded' }, { ...sent[1], amount: '1' }, from('US_gone')];
    expect(await pay.send(...later)).toEqual(['updated', 'conflict', 'accepted']);
    expect((await api.get('/v1/customers/US_gone/flows')).status).toBe(404);

    const everything = await api.context.graph.read('everything', (g) => g.V().valueMap(true));
    const traces = everything
      .map((row) => JSON.stringify([...row]))
      .filter((text) => /US_gone|113\.99/.test(text));
    expect(traces.filter((text) => !/@erased\/US_gone|customer\.erased/.test(text))).toEqual([]);
  });
});

describe('receipts', () => {
  const found = async (body) => (await pay.search(body)).payments.map(({ transaction_id }) => transaction_id);
  beforeAll(async () => {
    await api.signUp('GB_71', { first_name: 'Zoë', last_name: 'Quillow', postcode: 'LS1 4AP' });
    await api.signUp('US_72', { first_name: 'Ivo', last_name: 'Varn', postcode: '02134-1000' });
    const [oat, whole, cake] = [
      item('SKU-1', 'Oat Milk'),
      item('SKU-2', 'Whole milk'),
      item('SKU-3', 'Oat café cake'),
    ];
    const receipts = [
      ['r1', 'GB_71', 'north', [oat, oat, cake]],
      ['r2', 'US_72', 'north', [whole, cake]],
      ['r3', 'US_72', 'south', [{ ...oat, quantity: '1.5', discount_percent: 10, category: 'Dairy' }]],
    ];
    await pay.post(
      receipts.map(([transaction_id, sender_account_id, store_id, items], i) =>
        payment({ transaction_id, sender_account_id, store_id, items, event_time: `2025-04-0${i + 1}` }),
      ),
    );
  });

  test.each([
    [{ product: 'MILK' }, 'r3 r2 r1'],
    [{ product: 'milk oat' }, 'r3 r1'],
    [{ product: 'cafe' }, 'r2 r1'],
    [{ product: 'sku-2' }, 'r2'],
    [{ product: '.*' }, ''],
    [{ store_id: 'north' }, 'r2 r1'],
    [{ store_id: 'north', product: 'SKU-1' }, 'r1'],
    [{ customer: 'US_72' }, 'r3 r2'],
    [{ customer: '71' }, 'r1'],
    [{ customer: 'quillow zoe' }, 'r1'],
    [{ customer: 'ls14ap' }, 'r1'],
    [{ customer: '02134', product: 'cake' }, 'r2'],
    [{ product: 'milk', from: '2025-04-02', to: '2025-04-03' }, 'r2'],
    [{ product: 'milk', status: 'refunded' }, ''],
  ])('%j finds [%s]', async (body, ids) => expect((await found(body)).join(' ')).toBe(ids));

  test('counts cover every page, and a receipt counts once for a product', async () => {
    const first = await pay.search({ product: 'milk', limit: 2 });
    expect(first.counts).toEqual({
      total: 3,
      by_store: [
        { store_id: 'north', count: 2 },
        { store_id: 'south', count: 1 },
      ],
      by_product: [
        { product_id: 'SKU-1', name: 'Oat Milk', count: 2 },
        { product_id: 'SKU-2', name: 'Whole milk', count: 1 },
      ],
    });
    expect(await found({ product: 'milk', cursor: first.next_cursor })).toEqual(['r1']);
  });

  test('a receipt with too many words to index is found all the same, and only by its own', async () => {
    const items = Array.from({ length: 1000 }, (_, i) => item(`bolt-${i}`, `Bolt m${i}`));
    await pay.send(payment({ transaction_id: 'long', items, event_time: '2025-04-01' }));
    expect(await found({ product: 'm999 bolt' })).toEqual(['long']);
    expect(await found({ product: 'oat milk' })).toEqual(['r3', 'r1']);
  });

  test("a line's total is after its discount", async () => {
    expect((await pay.receipt('r3')).items).toMatchObject([
      { category: 'Dairy', quantity: '1.5', total: '2.7' },
    ]);
  });
});

describe('files', () => {
  const HEADER = 'transaction_id,sender_account_id,amount,currency,event_time';
  async function load(lines) {
    const file = join(api.folder, `${unique('payments')}.csv`);
    await writeFile(file, lines.join('\n'));
    const job = await api.runJob('/v1/loads', { source: pathToFileURL(file).href });
    return { ...job, errors: await api.all(`/v1/jobs/${job.id}/errors`, 'errors') };
  }

  test('a load counts each payment once, says what it dropped, and names bad and conflicting rows', async () => {
    const rows = [1000, 500, 1000, 2000, 750, 750, 500, 1000, 750, 750].map(
      (n) => `f${n},filer,${n},USD,2025-01-01`,
    );
    const job = await load([HEADER, ...rows, 'f500,filer,5,USD,2025-01-01', 'f1,filer,ten,USD,2025-01-01']);
    expect(job).toMatchObject({
      status: 'partial',
      counts: {
        rows_read: 12,
        rows_loaded: 10,
        payments_accepted: 4,
        rows_repeated: 6,
        payment_conflicts: 1,
      },
      repeats: [{ currency: 'USD', count: 6, amount: '4750' }],
      errors: [
        { line: 12, message: expect.stringMatching(/^amount differs/) },
        { line: 13, message: expect.stringMatching(/^amount is not a number/) },
      ],
    });
    expect(await pay.totals({ sender: 'filer' })).toEqual([{ currency: 'USD', count: 4, amount: '4250' }]);
  });

  test('rows make up receipts, however far apart; only a line number repeats; a second load adds nothing', async () => {
    const row = (id, line) => `${id},lines,9,USD,2025-01-01,p,Tea,1,3,${line}`;
    const between = Array.from({ length: 600 }, (_, i) => `between${i},others,1,USD,2025-01-01,,,,,`);
    const lines = [
      `${HEADER},product_id,name,quantity,unit_price,line_number`,
      ...[row('plain', ''), row('plain', ''), row('numbered', 2), row('numbered', 2)],
      ...between,
      ...[row('plain', ''), row('numbered', 1)],
    ];
    expect((await load(lines)).counts).toMatchObject({ payments_accepted: 602, rows_repeated: 1 });
    expect(await load(lines)).toMatchObject({
      status: 'succeeded',
      counts: { rows_repeated: 606 },
      repeats: [{ amount: '618' }],
    });
    expect((await pay.receipt('plain')).items).toHaveLength(3);
    expect((await pay.receipt('numbered')).items).toHaveLength(2);
    expect(await pay.totals({ sender: 'lines' })).toEqual([{ currency: 'USD', count: 2, amount: '18' }]);
  });

  test('an amount that reads both ways gets a message', async () => {
    const job = await load([HEADER.replaceAll(',', ';'), 'unsure;filer;1.234;EUR;2025-01-01']);
    expect(job.errors).toMatchObject([{ line: 2, message: expect.stringContaining('decimal_mark') }]);
  });
});

test('a past day is summed once, and again when a payment comes, changes or moves', async () => {
  const period = { from: '2019-06-01', to: '2019-06-04' };
  const on = (day, fields = {}) => payment({ event_time: `2019-06-0${day}T12:00:00Z`, ...fields });
  const amounts = async (filters) => (await pay.totals(filters)).map(({ count, amount }) => [count, amount]);
  const [first, moving] = [on(1, { amount: '1.5' }), on(3, { amount: '200' })];
  await pay.send(first, on(2), moving);
  expect(await amounts(period)).toEqual([[3, '211.5']]);
  api.trips.length = 0;
  expect(await amounts(period)).toEqual([[3, '211.5']]);
  expect(api.trips).not.toContain('readBuckets');

  await pay.send(on(2), { ...first, status: 'refunded' }, { ...moving, event_time: '2019-06-01T06:00:00Z' });
  expect(await amounts(period)).toEqual([[3, '220']]);
  expect(await amounts({ ...period, status: 'refunded' })).toEqual([[1, '1.5']]);
  expect(await amounts({ ...period, from: '2019-06-01T07:00:00Z' })).toEqual([[2, '20']]);
  expect(await amounts({ ...period, from: '2019-06-03' })).toEqual([]);
});

test('a payment that comes while its day is being summed is in the next totals', async () => {
  const period = { from: '2019-07-01', to: '2019-07-02' };
  const onThatDay = () => payment({ event_time: '2019-07-01T12:00:00Z' });
  await pay.send(onThatDay());
  const { connection } = api.context.graph;
  const { run } = connection;
  connection.run = async (query) => {
    if (query.name === 'keepDay') await pay.send(onThatDay());
    return run(query);
  };
  expect(await pay.totals(period).finally(() => (connection.run = run))).toMatchObject([{ count: 1 }]);
  expect(await pay.totals(period)).toMatchObject([{ count: 2 }]);
});

test('any shuffle with repeats gives the same receipts, totals, alerts and flows', async () => {
  const ACCOUNTS = ['a', 'b', 'c'];
  const optional = (...values) => fc.constantFrom(undefined, ...values);
  const deal = fc.record({
    from: fc.constantFrom(...ACCOUNTS),
    to: optional(...ACCOUNTS),
    cents: fc.nat(999),
  });
  const copy = fc.record({
    of: fc.nat(4),
    minutes: fc.nat(9).chain((step) => fc.constantFrom(step * 400, step * 400 + 15)),
    status: optional('pending', 'completed', 'refunded'),
    card: optional('x', 'x', 'y'),
    region: optional('NY', 'CA'),
  });
  const orders = fc.array(copy, { minLength: 6, maxLength: 12 }).chain((copies) => {
    const twice = [...copies, ...copies];
    return fc.tuple(fc.constant(copies), fc.shuffledSubarray(twice, { minLength: twice.length }));
  });
  const alertKinds = new Set();

  async function outcome(deals, copies, batchSize) {
    const run = unique('run') + '-';
    const messages = copies.map(({ of, minutes, status, card, region }) => ({
      transaction_id: run + of,
      sender_account_id: run + deals[of].from,
      receiver_account_id: deals[of].to && run + deals[of].to,
      amount: (deals[of].cents / 100).toFixed(2),
      currency: of % 2 ? 'EUR' : 'USD',
      event_time: new Date(Date.UTC(2024, 0, 1, 0, minutes)).toISOString(),
      card_fingerprint: card && run + card,
      status,
      region,
    }));
    while (messages.length > 0) await pay.post(messages.splice(0, batchSize));
    const seen = [brief(await pay.alerts(`${run}x`)), brief(await pay.alerts(`${run}y`))];
    for (const [kind] of seen.flat()) alertKinds.add(kind);
    for (const account of new Set(copies.map(({ of }) => run + deals[of].from))) {
      const receipts = (await pay.listed(account)).map(({ received_at, ...receipt }) => receipt);
      receipts.sort((a, b) => a.transaction_id.localeCompare(b.transaction_id));
      seen.push([account, await pay.totals({ sender: account }), await pay.flows(account), receipts]);
    }
    return seen.map((each) => JSON.stringify(each).replaceAll(run, '')).sort();
  }

  await fc.assert(
    fc.asyncProperty(
      fc.array(deal, { minLength: 5, maxLength: 5 }),
      orders,
      async (deals, [copies, shuffled]) => {
        expect(await outcome(deals, shuffled, 2)).toEqual(await outcome(deals, copies, 1000));
      },
    ),
    { seed: 9, numRuns: 15 },
  );
  expect(alertKinds.size).toBe(3);
});

test('buckets too large for one traversal are read whole, and a capped count says so', async () => {
  const MANY = 10_050;
  const many = Array.from({ length: MANY }, (_, i) =>
    payment({
      sender_account_id: 'busy',
      receiver_account_id: `to${i % 2}`,
      store_id: 'mall',
      currency: 'BIG',
      amount: '0.01',
      event_time: `2023-06-01T0${i % 3}:00:00Z`,
    }),
  );
  for (let at = 0; at < MANY; at += 1000) await pay.post(many.slice(at, at + 1000));
  const total = { currency: 'BIG', count: MANY, amount: '100.5' };
  for (const filters of [{}, { sender: 'busy' }, { to: '2023-06-02' }]) {
    expect(await pay.totals(filters)).toContainEqual(total);
  }
  expect((await pay.flows('busy')).map(({ net }) => net)).toEqual(['50.25', '50.25']);
  expect(await pay.search({ store_id: 'mall', limit: 1 })).toMatchObject({
    payments: [{ event_time: '2023-06-01T02:00:00.000Z' }],
    counts: { total: 10_000 },
    truncated: true,
  });
  const scanned = [];
  for await (const { payments } of scanPayments(api.context.graph)) {
    scanned.push(...payments.filter(({ currency }) => currency === 'BIG').map(({ id }) => id));
  }
  expect(scanned.sort()).toEqual(many.map(({ transaction_id }) => transaction_id).sort());
});
