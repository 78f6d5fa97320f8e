import { Storage } from '../../src/adapters/files/storage.js';
import { previewSource } from '../../src/app/loads/preview.js';
import { loadRequest } from '../../src/app/loads/request.js';
import { paymentsFile } from '../../src/app/payments/file.js';
import { Rejections } from '../../src/cli/rejections.js';
import { DEFAULT_POLICY } from '../../src/domain/policy/policy.js';
import { folderOf, lines } from '../files/folders.js';
import { batchesOf, read, readText } from './reading.js';

const US = { businessUnit: 'US' };
const messages = ({ rejected }) => rejected.map(({ message }) => message);

describe('a column is found', () => {
  test.each([
    ['E-Mail Address', 'a@post.net', 'account_email'],
    ['customerEmail', 'a@post.net', 'account_email'],
    ['Mobile No.', '3304820147', 'phone'],
    ['Phone (Billing)', '3304820147', 'phone'],
    ['ZIP Code', '02139', 'postcode'],
    ['Shipping Address Line 1', '9 Varn Rd', 'address'],
    ['Surname', 'Quillow', 'last_name'],
    ['Full Name', 'Ada Quillow', 'first_name'],
  ])('by the usual name %s, and the job says so', async (column, value, field) => {
    const { customers, warnings } = await readText(lines(`user_id,device_id,${column}`, `1,d,${value}`), US);
    expect(customers.US_1.details).toEqual({ device_id: 'd', [field]: value });
    expect(warnings[0]).toContain(`${field}=${column}`);
  });

  test('by the name that the user gives, before any other', async () => {
    const { customers } = await readText(
      lines(
        'business_unit,customer_id,Nr,A,B,street,Hausnummer,PLZ',
        'DE,9,1,a@post.net,b@post.net,Lindenweg,4,1067',
        ',9,2,,,,,',
      ),
      { ...US, columns: { customer_id: ['nr'], account_email: ['A', 'B'] } },
    );
    expect(customers).toMatchObject({
      DE_1: { details: { account_email: 'a@post.net', address: 'Lindenweg 4', postcode: '01067' } },
      US_2: {},
    });
    expect(customers.DE_1.identifiers).toContain('email:b@post.net');
  });

  test("with its own address's postcode", async () => {
    const file = lines(
      'id,billing_address,billing_zip,shipping_address,shipping_zip',
      '1,9 Varn Rd,02139,41 Elm St,10027',
      '2,9 Varn Rd,02139,,',
    );
    const [billing, shipping] = ['address:9|varnroad||02139', 'address:41|elmstreet||10027'];
    expect((await readText(file, US)).customers).toMatchObject({
      US_1: { identifiers: [shipping, billing], details: { address: '41 Elm St' } },
      US_2: { identifiers: [billing], details: { postcode: '02139' } },
    });
    const { customers } = await readText(file, { ...US, columns: { address: ['billing_address'] } });
    expect(customers.US_1.identifiers).toEqual([billing]);
  });
});

test.each([
  ['Kundennr,email', {}, 'Add --business-unit US --map customer_id=Kundennr (in'],
  ['Order No,Total,Date,Payer Ref', {}, "Add --map sender_account_id='Payer Ref' --currency USD (in"],
  ['user_id,email', { ...US, columns: { customer_id: ['Nummer'] } }, 'It has no column Nummer'],
  ['US,101,Ada,ada@post.net', {}, 'header=true'],
  ['US_1,email:ada@post.net,email', {}, 'header=true'],
  ['Created date (UTC),Amount,Currency,Customer ID', US, 'lacks transaction_id'],
  ['Transaction Date,Type,Order,Payout Status,Amount,Currency', US, 'does not say who paid'],
])('the header %s is refused with its cure', async (header, options, cure) => {
  const { message } = await readText(lines(header), { ...options, otherKinds: [paymentsFile] }).catch(
    (error) => error,
  );
  expect(message).toContain(cure);
  expect(message).not.toMatch(/Ada|post\.net/);
});

test.each([
  'business_unit,customer_id,emails\nUS,1,"[a@post.net, b@post.net]"',
  `business_unit,customer_id,emails\nUS,1,"['a@post.net', 'b@post.net']"`,
  'business_unit,customer_id,email\nUS,1,a@post.net; b@post.net',
  '// March\n{"src":"US_1","dst":["email:a@post.net",null,"email:b@post.net"]}',
])('each email counts in %j', async (file) => {
  expect((await readText(file)).customers.US_1.identifiers).toEqual(['email:a@post.net', 'email:b@post.net']);
});

test("a total's row is no customer", async () => {
  const file = lines('customer_id,email', '1,a@post.net', 'Total,');
  expect(messages(await readText(file, US))).toEqual([expect.stringContaining('marks a total')]);
});

describe('no quiet success', () => {
  test.each([
    ['referrer_email', 'r@post.net', 'account_email'],
    ['Kontakt', 'r@post.net', 'account_email'],
    ['work_phone', '330 482 0147', 'phone'],
    ['Lieferanschrift', 'Lindenweg 4', 'address'],
  ])('with %s unused, until it is mapped or ignored', async (column, value, field) => {
    const file = lines(
      `business_unit,customer_id,device_id,${column}`,
      'US,1,d,',
      `US,2,d,${value}`,
      `US,3,d,${value}`,
    );
    const { customers, rejected } = await readText(file);
    expect(Object.keys(customers)).toHaveLength(3);
    expect(rejected).toMatchObject([
      { line: 1, message: expect.stringContaining(`--map ${field}=${column}`) },
    ]);
    expect((await readText(file, { columns: { [field]: [column] } })).rejected).toEqual([]);
    expect((await readText(file, { ignoreColumns: [column] })).rejected).toEqual([]);
  });

  test('but none for columns that only sound like those', async () => {
    const header =
      'business_unit,customer_id,device_id,email_verified,phone_verified_at,cancelled_at,mac_address';
    expect((await readText(lines(header, 'US,1,d,true,2025-01-02,1736500000,0a:1b:2c'))).rejected).toEqual(
      [],
    );
  });

  test('when no row gives an identifier, or no file has a mapped column', async () => {
    const none = [expect.stringContaining('No row of the source gave an identifier')];
    expect(messages(await readText(lines('business_unit,customer_id,x', 'US,1,y')))).toEqual(none);
    expect(messages(await readText(lines('src,dst', 'US_1,email:5f4dcc3b')))).toEqual(none);
    expect(await readText(lines('business_unit,customer_id,checkout_success', 'US,1,true'))).toMatchObject({
      rejected: [],
      warnings: none,
    });
    expect(
      messages(await readText(lines('id,email', '1,a@post.net'), { ...US, columns: { phone: ['Fon'] } })),
    ).toEqual([expect.stringContaining('No file has the column Fon')]);
  });

  test('with an address in JSON', async () => {
    const file = lines('business_unit;customer_id;address;zip', 'DE;1;{"line1": "Lindenweg 4"};01067');
    expect(messages(await readText(file))).toEqual([expect.stringContaining('address holds JSON')]);
  });
});

describe('ids', () => {
  const HEADER = 'business_unit,customer_id,account_email';

  test("lose a decimal's zeros", async () => {
    const folder = folderOf({
      'a.csv': lines(HEADER, 'US,101.000000000000000000,a@post.net', 'US,7.000,', 'US,0E-18,', 'US,1.50,'),
      'b.csv': lines('src,dst', 'US_102.000000000000000000,device:a'),
    });
    expect(Object.keys((await read(folder)).customers)).toEqual([
      'US_101',
      'US_7',
      'US_0',
      'US_1.50',
      'US_102',
    ]);
  });

  test.each(['0', '-1', 'Guest', '0.0'])(
    '%s on several people, in any files, makes no customer',
    async (id) => {
      const filler = Array.from({ length: 30_000 }, () => 'US,7,');
      const { customers, rejected } = await read(
        folderOf({
          'a.csv': lines(HEADER, `US,${id},a@post.net`, `DE,${id},c@post.net`),
          'b.csv': lines(HEADER, ...filler, `US,${id},b@post.net`, ...filler),
        }),
      );
      expect(Object.keys(customers)).toEqual([`DE_${id.replace('.0', '')}`, 'US_7']);
      expect(rejected).toMatchObject([
        { line: 2, message: expect.stringContaining('guest id') },
        { line: 30_002 },
      ]);
    },
  );

  test('0 in an identifier table is a guest id once it has more emails than one account', async () => {
    const file = (...names) => lines('src,dst', ...names.map((name) => `US_0,email:${name}@post.net`));
    expect((await readText(file('a', 'b'))).rejected).toEqual([]);
    expect((await readText(file('a', 'b', 'c'))).rejected).toHaveLength(3);
  });

  test('any other on many mailboxes is warned of', async () => {
    const { warnings } = await readText(
      lines(HEADER, ...[...'abcdef'].map((name) => `US,42,${name}@post.net`)),
    );
    expect(warnings).toEqual([expect.stringMatching(/^US_42 .*guest id/)]);
  });
});

describe('an export', () => {
  const SHOPIFY_ORDERS = lines(
    'Name,Email,Financial Status,Currency,Total,Discount Code,Created at,Lineitem quantity,Lineitem name,Lineitem price,Lineitem sku,Billing Name,Billing Street,Billing Address1,Billing Zip,Device ID',
    "#1,Ada@post.net,paid,USD,7.50,HELLO,2025-03-10 12:00:00 -0400,2,Tea,2.25,T-1,Ada Quillow,9 Varn Rd,9 Varn Rd,'02139,5",
    '#1,Ada@post.net,,,,,,1,Bread,3.00,,,,,,',
    '#2,,voided,USD,1.00,,2025-03-11 12:00:00 -0400,1,Tea,1.00,T-1,,,,,5',
  );
  async function readExport(files, options = {}) {
    const batches = await batchesOf(folderOf(files), { ...US, otherKinds: [paymentsFile], ...options });
    expect(batches.flatMap(({ rejected }) => rejected)).toEqual([]);
    return {
      records: batches.flatMap(({ records }) => records),
      payments: batches.flatMap(({ other }) => other?.items ?? []),
      warnings: batches.at(-1).warnings,
    };
  }

  test("of Shopify's orders gives payments with their lines, and customers", async () => {
    const { records, payments, warnings } = await readExport({ 'o.csv': SHOPIFY_ORDERS });
    const [{ id }] = records;
    expect(id).toMatch(/^US_email-[\da-f]{20}$/);
    expect(records[0]).toMatchObject({ createdAt: Date.parse('2025-03-10T16:00Z'), checkoutSuccess: true });
    expect(records[0].details).toEqual({
      account_email: 'Ada@post.net',
      first_name: 'Ada Quillow',
      address: '9 Varn Rd',
      postcode: '02139',
      voucher_code: 'HELLO',
    });
    expect(payments).toMatchObject([
      {
        id: '#1',
        sender: id,
        amount: '7.5',
        status: 'completed',
        items: [{ productId: 'T-1', quantity: '2' }],
      },
      { id: '#1', sender: id, amount: '7.5', status: 'completed', items: [{ productId: 'Bread' }] },
      { id: '#2', sender: 'US_guest-#2', status: 'cancelled', registerId: '5' },
    ]);
    expect(payments[2]).not.toHaveProperty('device');
    expect(warnings[0]).toMatch(/^Read as Shopify orders, with this mapping: transaction_id=Name, /);
  });

  test('of orders takes the ids of the customer export beside it', async () => {
    const customers = lines('Customer ID,Email,Accepts Email Marketing', "'7001,ada@post.net,no");
    const { records, payments } = await readExport({ 'a.csv': SHOPIFY_ORDERS, 'b.csv': customers });
    expect(new Set([...records.map(({ id }) => id), payments[0].sender])).toEqual(new Set(['US_7001']));
  });

  test.each([
    [
      'Stripe payments',
      'id,Created date (UTC),Amount,Amount Refunded,Currency,Status,Customer ID,Customer Email,Card Address Line1,Card Address Zip',
      'o1,2025-03-10 12:00:00,"1,019.90",0.00,usd,Paid,cus_1,a@post.net,9 Varn Rd,02139',
    ],
    [
      'WooCommerce orders',
      'order_id,order_date,status,order_total,order_currency,transaction_id,customer_id,billing_email,billing_address_1,billing_postcode',
      'o1,2025-03-10 12:00:00,wc-processing,1019.90,USD,ch_1,0,a@post.net,9 Varn Rd,02139',
    ],
    [
      'WooCommerce orders (Advanced Order Export)',
      'Order Number,Order Status,Order Date,Address 1&2 (Billing),Postcode (Billing),Email (Billing),Order Total Amount',
      'o1,Processing,2025-03-10 12:00,9 Varn Rd,02139,a@post.net,1019.90',
    ],
    [
      'Magento orders',
      'ID,Purchase Date,Grand Total (Base),Grand Total (Purchased),Status,Billing Address,Customer Email',
      'o1,"Mar 10, 2025 12:00:00 PM",$5.00,"$1,019.90",Complete,"9 Varn Rd,Cambridge,Massachusetts,02139",a@post.net',
    ],
  ])('of %s', async (name, ...rows) => {
    const { records, payments, warnings } = await readExport(
      { 'a.csv': lines(...rows) },
      { currency: 'USD' },
    );
    expect(warnings[0]).toContain(`Read as ${name},`);
    const eventTime = Date.parse('2025-03-10T12:00Z');
    expect(payments).toMatchObject([
      { id: 'o1', amount: '1019.9', status: 'completed', eventTime, sender: records[0].id },
    ]);
    expect(records[0].id).not.toBe('US_0');
    expect(records[0].holdings.map(({ identifier }) => identifier)).toEqual([
      'email:a@post.net',
      'address:9|varnroad||02139',
    ]);
  });

  test.each([
    [
      'Stripe customers',
      'id,Description,Email,Name,Created (UTC)',
      '7,x@post.net,a@post.net,Ada,2025-03-10 12:00',
    ],
    [
      'WooCommerce customers',
      'ID,user_login,user_email,user_registered,first_name',
      '7,ada,a@post.net,2025-03-10 12:00,Ada',
    ],
    [
      'Magento customers (grid)',
      'ID,Name,Email,Customer Since,Billing Lastname',
      '7,Ada,a@post.net,2025-03-10 12:00,Q',
    ],
  ])('of %s', async (name, ...rows) => {
    const { records, warnings } = await readExport({ 'a.csv': lines(...rows) });
    expect(warnings[0]).toContain(`Read as ${name},`);
    expect(records).toMatchObject([{ id: 'US_7', createdAt: Date.parse('2025-03-10T12:00Z') }]);
    expect(records[0].details).toEqual({ account_email: 'a@post.net', first_name: 'Ada' });
  });

  test("of Magento's customers has their further addresses below them, or in another file", async () => {
    const { records } = await readExport({
      'a.csv': lines(
        'email,_website,_address_street,_address_postcode',
        'a@post.net,base,9 Varn Rd,02139',
        ',,41 Elm St,10027',
      ),
      'b.csv': lines('_website,_email,_entity_id,street,postcode', 'base,a@post.net,3,8 Oak Rd,02139'),
    });
    expect(new Set(records.map(({ id }) => id)).size).toBe(1);
    expect(records.map(({ details }) => details.address)).toEqual(['9 Varn Rd', '41 Elm St', '8 Oak Rd']);
  });

  test('is previewed with what it lacks, and then as it is mapped', async () => {
    const source = folderOf({ 'o.csv': SHOPIFY_ORDERS.replace('1.00,,', 'x,,') });
    const preview = async (request) => {
      const options = { policy: DEFAULT_POLICY, otherKinds: [paymentsFile] };
      return (
        await previewSource(new Storage('anywhere'), loadRequest.parse({ source, ...request }), options)
      ).files;
    };
    expect(await preview({})).toMatchObject([
      { export: 'Shopify orders', missing: ['business_unit'], rows: [] },
    ]);
    const [{ rows, unused, problem }] = await preview({ business_unit: 'US' });
    expect([unused, problem]).toEqual([['Billing Street'], null]);
    expect(rows).toMatchObject([
      { line: 2, error: null },
      { line: 3, values: { amount: '7.50', product_name: 'Bread' } },
      { line: 4, error: expect.stringContaining('amount is not a number') },
    ]);
  });
});

test('many rows with one fault are one line and a count', () => {
  const rejections = new Rejections();
  for (let line = 2; line < 61_002; line++)
    rejections.add({ file: 'a', line, message: `created_at 0${line % 9}/04/2025 is ambiguous.` });
  for (const line of [70_000, 70_001]) rejections.add({ file: 'a', line, message: 'customer_id is blank.' });
  expect(rejections.lines(({ line }) => String(line))).toEqual([
    expect.stringMatching(/^2: created_at 02\/04\/2025 is ambiguous\. \(61,000 rows in all/),
    '70000: customer_id is blank.',
    '70001: customer_id is blank.',
  ]);
});
