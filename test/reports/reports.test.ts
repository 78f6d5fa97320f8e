import { analyze } from '../../src/app/analysis/analyze.js';
import { openStaging } from '../../src/app/analysis/staging.js';
import { Workbench } from '../../src/adapters/duckdb/workbench.js';
import { parsePolicy } from '../../src/domain/policy/policy.js';
import { editionOf, REPORT_NAMES, REPORT_ROWS } from '../../src/app/analysis/reports/catalog.js';

const NOW = '2026-01-01T12:00:00Z';
const policy = parsePolicy('hub_limit: 3');

const customer = (id, created, identifiers = [], details = {}) => ({
  id,
  createdAt: created && Date.parse(created),
  details,
  holdings: identifiers.map((identifier) => ({ identifier })),
});
const order = (sender, amount, time, more = {}) => ({
  ...{ sender, amount, currency: 'EUR', eventTime: Date.parse(time), status: 'completed' },
  ...more,
});
const line = (productId, unitPrice = '1', more = {}) => ({ productId, quantity: '1', unitPrice, ...more });
const basket = (items, more = {}) => order('guest', '1', '2025-01-01', { items, ...more });
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

// One person with two accounts, and another with one.
const PEOPLE = [
  customer('US_a1', '2024-01-01T00:00:00Z', ['card:a'], { first_name: 'Ada', last_name: 'Vorn' }),
  customer('US_a2', '2024-06-01T00:00:00Z', ['card:a']),
  customer('US_b', '2024-01-02T00:00:00Z', ['card:b']),
];

function listsOf(tables, customers, payments) {
  return Workbench.use({ memoryMb: 256 }, async (bench) => {
    const staging = await openStaging(bench);
    customers.forEach(staging.addRecord);
    payments.forEach(staging.addMovement);
    await staging.mergeDetails();
    return (await analyze(bench, { policy, now: Date.parse(NOW), tables, keepsLists: true })).lists;
  });
}

/** The report's rows both ways, each as its cells with spaces between, once it has passed the schema. */
async function report(name, customers, payments = []) {
  const lists = await listsOf([name], customers, payments);
  const rows = (by) =>
    lists.get(editionOf(name, by)).rows.map((row) => {
      expect(REPORT_ROWS[name].strict().parse(row)).toEqual(row);
      return Object.values(row).map(String).join(' ');
    });
  return { account: rows('account'), person: rows('person') };
}

test('duplicates counts later accounts of one business unit, and voucher codes given again', async () => {
  const { account } = await report('duplicates', [
    customer('US_1', '2025-01-05', ['card:a'], { voucher_code: 'WELCOME' }),
    // A duplicate, which repeats the code in another case.
    customer('US_2', '2025-01-31T23:59:59.999Z', ['card:a'], { voucher_code: 'welcome' }),
    // A duplicate with a code of its own.
    customer('US_3', '2025-02-01', ['card:a', 'device:d'], { voucher_code: 'SPRING' }),
    // The first in its business unit, but the code is a repeat.
    customer('GB_4', '2025-02-02', ['device:d'], { voucher_code: 'WELCOME' }),
    // Strangers repeat nothing.
    customer('US_5', '2025-01-06', [], { voucher_code: 'WELCOME' }),
    customer('US_6', undefined),
  ]);
  expect(account).toEqual(['GB 2025-02 1 0 1', 'US 2025-01 3 1 1', 'US 2025-02 1 1 0', 'US null 1 0 0']);
});

describe('top_customers', () => {
  const at = (storeId, sender, amount, more = {}) =>
    order(sender, amount, '2025-01-01', { storeId, ...more });

  test("adds up each store's orders, and by person those of all their accounts", async () => {
    const { account, person } = await report('top_customers', PEOPLE, [
      ...[at('s1', 'US_a1', '0.1'), at('s1', 'US_a1', '60.2'), at('s1', 'US_a2', '50')],
      ...[at('s1', 'US_b', '100'), at('s1', 'US_b', '900', { status: 'refunded' })],
      ...[at('s1', 'guest', '9', { currency: 'USD' }), at('s2', 'US_a2', '5'), at(undefined, 'US_b', '7')],
    ]);
    // Ada's accounts spent 60.3 and 50, each less than b's 100, and together more.
    expect(account).toEqual([
      's1 EUR 1 US_b null 100',
      's1 EUR 2 US_a1 Ada Vorn 60.3',
      's1 EUR 3 US_a2 null 50',
      's1 USD 1 guest null 9',
      's2 EUR 1 US_a2 null 5',
    ]);
    expect(person).toEqual([
      's1 EUR 1 US_a1 Ada Vorn 110.3',
      's1 EUR 2 US_b null 100',
      's1 USD 1 guest null 9',
      's2 EUR 1 US_a1 Ada Vorn 5',
    ]);
  });

  test('keeps ten, told apart by their last digit', async () => {
    // Twelve amounts of 32 digits, ending 10 to 21.
    const amount = (i) => `${'9'.repeat(30)}${10 + i}`;
    const { account } = await report(
      'top_customers',
      [],
      times(12, (i) => at('s', `g${i}`, amount(i))),
    );
    expect(account).toEqual(times(10, (i) => `s EUR ${i + 1} g${11 - i} null ${amount(11 - i)}`));
  });
});

test('cohort_retention counts distinct buyers by calendar month since their first order', async () => {
  const { account, person } = await report('cohort_retention', PEOPLE, [
    order('US_b', '1', '2024-11-01', { status: 'refunded' }),
    ...[
      order('US_a1', '1', '2024-12-31'),
      order('US_b', '1', '2024-12-01'),
      order('guest', '1', '2024-12-02'),
    ],
    ...[
      order('US_a2', '1', '2025-01-01'),
      order('US_b', '1', '2025-01-02'),
      order('US_b', '1', '2025-01-03'),
    ],
    order('guest', '1', '2025-03-01'),
  ]);
  // Of December's three, b is back in January (twice) and the guest in March. a2 looks like a new buyer.
  expect(account).toEqual([
    '2024-12 0 3 100',
    '2024-12 1 1 33.3333',
    '2024-12 3 1 33.3333',
    '2025-01 0 1 100',
  ]);
  // By person, a2's order is a1 coming back.
  expect(person).toEqual(['2024-12 0 3 100', '2024-12 1 2 66.6667', '2024-12 3 1 33.3333']);
});

test('lifetime_value projects two more years at the rate so far', async () => {
  const { account, person } = await report(
    'lifetime_value',
    [...PEOPLE, customer('US_undated', undefined)],
    [
      order('US_a1', '100', '2024-01-01T00:00:00Z'),
      // 365.25 days later.
      order('US_a2', '50', '2024-12-31T06:00:00Z'),
      ...times(3, (i) => order('guest', i === 0 ? '10' : '0', '2025-01-01', { currency: 'USD' })),
    ],
  );
  // One order has half a year: 100 + 2 × 200 = 500. b joined 730.5 days before now, and has ordered nothing.
  const others = ['US_b null 0 0 0 2 0', 'US_undated null 0 0 0 0.5 0'];
  const guest = 'guest USD 10 3 3.3333 0.5 50';
  expect(account).toEqual(['US_a1 EUR 100 1 100 0.5 500', guest, 'US_a2 EUR 50 1 50 0.5 250', ...others]);
  // 150 in one year, so 150 + 2 × 150.
  expect(person).toEqual(['US_a1 EUR 150 2 75 1 450', guest, ...others]);
});

test('daily_sales counts empty days as 0, and restarts its sum each year', async () => {
  const { account, person } = await report('daily_sales', PEOPLE, [
    ...[order('US_a1', '30', '2024-12-30'), order('US_a2', '40', '2024-12-30T23:59:59.999Z')],
    order('US_b', '105', '2024-12-31'),
    ...[order('US_b', '35', '2025-01-05'), order('US_b', '999', '2025-01-05', { status: 'refunded' })],
    order('US_b', '7', '2025-01-06'),
    order('US_b', '0.00000007', '2025-01-06', { currency: 'BTC' }),
  ]);
  expect(account).toEqual([
    '2024-12-30 EUR 70 2 2 35 null 10 70',
    // Up by 35 on 70. The week holds 175.
    '2024-12-31 EUR 105 1 1 105 50 25 175',
    // Nothing the day before. The week, from 30 December, holds 210.
    '2025-01-05 EUR 35 1 1 35 null 30 35',
    '2025-01-06 BTC 0.00000007 1 1 0.00000007 null 0.00000001 0.00000007',
    // Down by 28 on 35. 30 December has left the week: 105 + 35 + 7 = 147.
    '2025-01-06 EUR 7 1 1 7 -80 21 42',
  ]);
  expect(person).toEqual(['2024-12-30 EUR 70 2 1 35 null 10 70', ...account.slice(1)]);
});

describe('product_affinity', () => {
  test('gives each pair once, and counts an order once however many lines it has', async () => {
    const { account } = await report(
      'product_affinity',
      [],
      [
        ...times(5, () => basket([line('tea'), line('milk'), line('milk')])),
        ...times(3, () => basket([line('milk')])),
        ...times(4, () => basket([line('tea'), line('jam')])),
        ...times(7, () => basket([line('jam')])),
        basket([line('tea')]),
        basket([line('tea'), line('jam')], { status: 'refunded' }),
      ],
    );
    // Of 20 orders, milk is in 8, tea in 10 and both in 5: support 5/20, confidence 5/8, lift 0.625/0.5.
    // Jam and tea are together in only 4.
    expect(account).toEqual(['milk tea 5 0.25 0.625 1.25']);
  });

  test('needs a confidence of 0.01', async () => {
    const orders = (alone) => [
      ...times(5, () => basket([line('a'), line('b')])),
      ...times(alone, () => basket([line('a')])),
    ];
    expect((await report('product_affinity', [], orders(495))).account).toEqual(['a b 5 0.01 0.01 1']);
    expect((await report('product_affinity', [], orders(496))).account).toEqual([]);
  });
});

test('category_ranking ranks densely by revenue after discounts', async () => {
  const food = (id, price, more = {}) => line(id, price, { category: 'food', ...more });
  const { account } = await report(
    'category_ranking',
    [],
    [
      // a: 3 × 19.99 less 12.5% = 52.47375, and 10 more in the next order.
      basket([
        food('a', '19.99', { quantity: '3', discountPercent: '12.5' }),
        food('b', '9'),
        food('c', '9'),
      ]),
      basket([
        food('a', '10'),
        food('d', '4'),
        food('e', '3'),
        food('f', '2'),
        food('g', '1'),
        line('h', '6'),
      ]),
      basket([food('a', '8', { quantity: '0.5' })], { currency: 'USD' }),
      basket([food('g', '500')], { status: 'refunded' }),
    ],
  );
  // 62.47375 + 9 + 9 + 4 + 3 + 2 + 1, though g is sixth and not shown.
  const ranks = ['1 a 62.47375 4', '2 b 9 1', '2 c 9 1', '3 d 4 1', '4 e 3 1', '5 f 2 1'];
  expect(account).toEqual([
    ...ranks.map((rank) => `food EUR 90.47375 ${rank}`),
    'null EUR 6 1 h 6 1',
    'food USD 4 1 a 4 0.5',
  ]);
});

test('data_quality counts what is missing, unknown, crowded or stale', async () => {
  const { account } = await report(
    'data_quality',
    [
      // Four holders, where the limit is three. The last joined 36 hours before now.
      ...times(4, (i) => customer(`US_${i}`, `2025-12-${28 + i}T00:00:00Z`, ['device:kiosk'])),
      customer('US_bare', undefined),
    ],
    [
      ...[order('US_0', '1', '2026-01-01T07:00:00Z'), order('guest', '1', '2025-01-01')],
      order('other', '1', '2026-01-01T11:00:00Z', { status: 'refunded' }),
    ],
  );
  expect(account).toEqual([
    'customers 5',
    'customers_without_dates 1',
    'customers_without_identifiers 1',
    'hours_since_last_order 5',
    'hours_since_last_signup 36',
    'hubs 1',
    'orders 2',
    'payments_of_unknown_accounts 1',
  ]);
});

test('with no data, every report is empty', async () => {
  const lists = await listsOf(['reports'], [], []);
  for (const name of REPORT_NAMES) expect(lists.get(name)).toEqual({ rows: [], truncated: false });
});

test('a long report is cut to its first 10,000 rows, and says so', async () => {
  const customers = times(10_001, (i) => customer(`US_${100_000 + i}`, NOW));
  const { rows, truncated } = (await listsOf(['lifetime_value'], customers, [])).get('lifetime_value');
  expect(rows.map((row) => row.customer)).toEqual(customers.slice(0, -1).map(({ id }) => id));
  expect(truncated).toBe(true);
});

test('clusters are listed by size, and by who joined in the week before the latest signup', async () => {
  const lists = await listsOf(
    [],
    [
      ...times(3, (i) => customer(`US_old${i}`, `2025-05-0${i + 1}`, ['card:old'])),
      ...[customer('US_new', '2025-05-20', ['card:new']), customer('GB_new', '2025-06-01', ['card:new'])],
      // A date in the future is a mistake, and does not move the week.
      customer('US_alone', '2099-01-01'),
    ],
    [],
  );
  const summaries = (sort) =>
    lists.get(`clusters_by_${sort}`).rows.map((row) => Object.values(row).join(' '));
  const [old, fresh] = [
    'US_old0 3 2 0 1 2025-05-01T00:00:00.000Z 2025-05-03T00:00:00.000Z US',
    'US_new 2 0 1 2 2025-05-20T00:00:00.000Z 2025-06-01T00:00:00.000Z GB,US',
  ];
  expect(summaries('size')).toEqual([old, fresh]);
  expect(summaries('growth')).toEqual([fresh, old]);
});
