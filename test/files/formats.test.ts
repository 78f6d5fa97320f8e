import { readFileSync } from 'node:fs';
import { deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { batchesOf, read, readText } from '../loads/reading.js';
import { tarOf, zipOf } from './archives.js';
import { folderOf, lines, writeParquet } from './folders.js';

const table = (...ids) => lines('src,dst', ...ids.map((id) => `US_${id},device:a`));
const ZSTD = Buffer.from('28b52ffd0458b100007372632c6473740a55535f312c6465766963653a610a6617c118', 'hex');
const jsonLines = (...objects) => lines(...objects.map((each) => JSON.stringify(each)));

test.each([
  ['Zstandard', () => ZSTD],
  ['deflate', () => deflateSync(table(1))],
  ['ZIP', () => zipOf({ 'é/a.csv': table(1), '__MACOSX/._a.csv': 'x' })],
  ['gzip in ZIP', () => zipOf({ 'a.csv.gz': gzipSync(table(1)) })],
  ['tar', () => tarOf({ './a.csv': table(1) })],
  ['tar.gz', async () => gzipSync(await tarOf({ 'a.csv': table(1) }))],
  ['gzipped JSON lines', () => gzipSync(jsonLines({ src: 'US_1', dst: 'device:a' }))],
])('%s is read, whatever the file is called', async (_, content) => {
  expect(await readText(await content())).toMatchObject({
    customers: { US_1: { identifiers: ['device:a'] } },
    rejected: [],
    warnings: [],
  });
});

const latin1 = (text) => Buffer.from(text, 'latin1');
const LONG = `src,dst\n${'x'.repeat(9_000_000)}`;

test.each([
  ['ORC', () => latin1('ORC\x11\0\0')],
  ['Avro', () => latin1('Obj\x01\x04')],
  ['old xls', () => latin1('\xD0\xCF\x11\xE0\xA1\xB1')],
  ['xz', () => latin1('\xFD7zXZ\0')],
  ["Hadoop's Snappy", () => latin1('\0\0\x02\x4C\0\0\x01\xFF\xCC\x04\xC8business')],
  ["Hadoop's LZ4", () => latin1('\0\0\x02\x4C\0\0\x01\xDE\xF4\x23business')],
  ['JSON document', () => JSON.stringify([{ src: 'US_1' }], null, 2)],
  ['XML', () => '<?xml version="1.0"?>\n<Workbook/>'],
  ['OpenDocument', () => zipOf({ 'META-INF/manifest.xml': '' })],
  ['inside another archive', () => zipOf({ 'b.zip': zipOf({ 'a.csv': table(1) }) })],
  ['password', () => zipOf({ 'a.csv': table(1) }, { flags: 1 })],
  ['ZIP data is damaged', () => zipOf({ 'a.csv': table(1) }, { checksum: () => 1 })],
  ['Zstandard data is damaged', () => ZSTD.subarray(0, 20)],
  ['Zstandard window', () => Buffer.from('28b52ffd00a0', 'hex')],
  ['leads out of the archive', () => tarOf({ '../a.csv': table(1) })],
  ['limit of 200 times', () => zipOf({ 'a.csv': LONG })],
  ['limit of 200 times', async () => gzipSync(await tarOf({ 'a.csv': LONG }))],
])('a refusal says "%s"', async (cause, content) => {
  await expect(readText(await content())).rejects.toThrow(cause);
});

test("a job resumes among an archive's members, which its bad rows name", async () => {
  const folder = folderOf({
    'a.zip': zipOf({ '1.csv': table(1, 2, 3), '2.csv': table(4, '', 5) }),
    'b.csv': table(6),
  });
  const all = await batchesOf(folder, { batchRows: 2 });
  expect(all.flatMap(({ rejected }) => rejected)).toMatchObject([{ file: 'a.zip/2.csv', line: 3 }]);
  for (const [at, { checkpoint }] of all.entries())
    expect(await batchesOf(folder, { batchRows: 2, resumeFrom: checkpoint })).toEqual(all.slice(at + 1));
});

// XlsxWriter wrote both: one with shared strings, the other with inline ones and the 1904 date system.
test.each(['customers.xlsx', 'customers-1904.xlsx'])('%s gives what its cells show', async (name) => {
  const { customers, rejected, warnings } = await readText(readFileSync(new URL(name, import.meta.url)));
  expect(customers).toMatchObject({
    US_101: {
      createdAt: Date.parse('2025-03-04T13:05:07Z'),
      checkoutSuccess: true,
      details: { address: '9 Varn Rd', postcode: '02139', phone: '3304820147', account_email: 'a@post.net' },
    },
  });
  expect(rejected).toEqual([
    { file: 'data.csv/Cust & co', line: 6, message: expect.stringContaining('rounded') },
  ]);
  expect(warnings[0]).toMatch(/not a known table.*Notes/);
});

describe('JSON lines', () => {
  test('keep long ids, find a key that comes late, and lose only a bad line', async () => {
    const text = lines(
      '{"business_unit":"US","customer_id":9007199254740993}',
      '',
      '{"business_unit":"US","customer_id":2,"email":"secret@',
      ...Array(3000).fill('{"business_unit":"US","customer_id":3,"email":null}'),
      '{"customer_id":4,"business_unit":"US","device_id":"d"}',
    );
    const { customers, rejected } = await readText(text);
    expect(Object.keys(customers)).toEqual(['US_9007199254740993', 'US_3', 'US_4']);
    expect(customers.US_4.identifiers).toEqual(['device:d']);
    expect(rejected).toMatchObject([{ line: 3, message: expect.not.stringContaining('secret') }]);
  });

  test('give back each value of an array, whatever it holds', async () => {
    const device = fc
      .string({ unit: fc.constantFrom('q', ';', '\\', '"', 'é'), maxLength: 5 })
      .map((s) => `d${s}`);
    await fc.assert(
      fc.asyncProperty(fc.uniqueArray(device, { minLength: 1, maxLength: 4 }), async (device_id) => {
        const { customers } = await readText(jsonLines({ business_unit: 'US', customer_id: 1, device_id }));
        expect(customers.US_1.identifiers).toEqual(device_id.map((each) => `device:${each}`).sort());
      }),
      { numRuns: 40 },
    );
  });
});

test('nested columns say the same in Parquet and JSON lines', async () => {
  const folder = folderOf({
    'a.jsonl': jsonLines({
      business_unit: 'US',
      customer_id: 1,
      name: { first: 'Ada', last: 'Quillow' },
      emails: ['a@post.net', null, 'b@post.net'],
      contact: { phone: '330 482 0147' },
      addresses: [
        { line1: '9 Varn Rd', zip: '02139' },
        { line1: '41 Elm St', line2: 'Apt 2', zip: '10027' },
      ],
    }),
  });
  const parquet = await writeParquet(
    `${folderOf()}/a.parquet`,
    `SELECT * REPLACE (customer_id::DECIMAL(38, 18) AS customer_id, MAP {'phone': contact.phone} AS contact)
     FROM read_json('${folder}/a.jsonl')`,
  );
  const { customers, rejected } = await read(folder);
  expect(rejected).toEqual([]);
  expect(customers.US_1.details).not.toHaveProperty('address_2');
  expect(customers.US_1.identifiers.filter((each) => !each.startsWith('name_address'))).toEqual([
    'address:41|elmstreet|2|10027',
    'address:9|varnroad||02139',
    'email:a@post.net',
    'email:b@post.net',
    'phone:+13304820147',
  ]);
  expect((await read(parquet)).customers).toEqual(customers);
});
