import { appendFileSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Storage } from '../../src/adapters/files/storage.js';
import { DEFAULT_POLICY } from '../../src/domain/policy/policy.js';
import { readSource } from '../../src/app/loads/source.js';
import { folderOf, lines, writeParquet } from '../files/folders.js';
import { batchesOf, read, readText } from './reading.js';

const EDGES = '~id,~from,~to,~label';
const many = (count, row) => Array.from({ length: count }, (_, i) => row(i)).join('\n');

describe('what the kinds of file say', () => {
  test("Neptune's types, cardinalities, arrays, labels and repeated ids", async () => {
    const { customers, rejected, warnings } = await readText(
      lines(
        '~id,~label,created_at:Date(set)[],checkout_success:bool(single),voucher_code:String[],tier\\:x:Int',
        'US_1,person;customer,2025-02-05T12:51;2025-01-01,false,A\\;B;C,1',
        ' US_1 , customer ,2025-03-01T00:00:00Z,TRUE,"",',
        'us_2_b,,,,,',
        'device:a,,,,,',
      ),
    );
    expect(rejected).toEqual([]);
    expect(customers).toEqual({
      US_1: {
        createdAt: Date.parse('2025-01-01'),
        checkoutSuccess: true,
        details: { voucher_code: 'A;B' },
        identifiers: [],
      },
      US_2_b: { details: {}, identifiers: [] },
    });
    expect(warnings).toEqual([expect.stringContaining('Columns that Kindred does not keep')]);
  });

  test('emails, phones and IPs are normalised unless that is turned off, and other ids are kept', async () => {
    const ids = [
      'device:AB 12',
      'email:J.Doe+1@GMail.com',
      'ip:2001:DB8::7',
      'ip:9f86d081',
      `note:${'k'.repeat(2000)}`,
      'phone:(212) 555-0187',
      'similar:ab12',
    ];
    const file = lines(EDGES, ...ids.map((id) => `e,US_1,${id},`));
    expect((await readText(file)).customers.US_1.identifiers).toEqual([
      'device:AB 12',
      'email:jdoe@gmail.com',
      'ip:2001:db8::/64',
      'ip:9f86d081',
      ids[4],
      'phone:+12125550187',
      'similar:ab12',
    ]);
    expect((await readText(file, { normalize: false })).customers.US_1.identifiers).toEqual(ids);
  });

  test('a placeholder links no one, and the warning counts its rows', async () => {
    const { customers, warnings } = await readText(
      lines(EDGES, 'e,US_1,email:n/a,email', 'e,US_2,email:n/a,email'),
    );
    expect(customers.US_2.identifiers).toEqual([]);
    expect(warnings).toEqual([expect.stringMatching(/email in ~to .*\(data.csv line 2 and 1 more row\)$/)]);
  });

  test.each([
    ['address:12mainst02134,address', 'load the checkout details as well'],
    ['card:41472007,card', 'load the checkout details as well'],
    ['card_digits:414720_07_lee,card_digits', 'load the checkout details as well'],
    ['device:a,cookie', '~label differs from the type'],
    ['card:fp81,card', undefined],
  ])('the edge to %s warns: %s', async (edge, warning) => {
    const { warnings } = await readText(lines(EDGES, `e,US_1,${edge}`));
    expect(warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
  });

  test('a missing created_at is subscribed_at_local in the time zone of the business unit', async () => {
    const { customers } = await readText(
      lines(
        'src,dst,created_at,subscribed_at_local,customer_uuid',
        'DE_1,device:a,,25/07/2025 12:00,u-1',
        'DE_2,device:a,,25/07/2025,',
      ),
    );
    expect(customers.DE_1).toMatchObject({
      createdAt: Date.parse('2025-07-25T10:00Z'),
      details: { subscribed_at_local: '2025-07-25T12:00:00', customer_uuid: 'u-1' },
    });
    expect(customers.DE_2.details.subscribed_at_local).toBe('2025-07-25');
  });
});

describe('a bad row is named, and its neighbours are read', () => {
  const SECRET = 'ann.lee@yahoo.com';
  const DETAILS = 'business_unit,customer_id,account_email,created_at,checkout_success';
  const GOOD = {
    [DETAILS]: (id) => `US,${id},,,`,
    [EDGES]: (id) => `e,US_${id},device:a,`,
    '~id,~label': (id) => `US_${id},customer`,
  };

  test.each([
    [DETAILS, `US,2,${SECRET},,,`, 'has 6 fields, but the header has 5'],
    [DETAILS, `US,2,${SECRET},`, 'has 4 fields, but the header has 5'],
    [DETAILS, `US,2,"${SECRET},,`, 'quote is not closed'],
    [DETAILS, `US,,${SECRET},,`, 'customer_id is blank'],
    [DETAILS, `${SECRET},2,,,`, 'business_unit must be'],
    [DETAILS, `US,2,,${SECRET},`, 'created_at is not a valid date'],
    [DETAILS, `US,2,,,${SECRET}`, 'checkout_success is neither true nor false'],
    [DETAILS, `US,2,${SECRET}\0x,,`, 'account_email holds a NUL'],
    [DETAILS, `US,2,${SECRET}${'x'.repeat(1000)},,`, 'account_email is longer than the limit of 1000'],
    [EDGES, `e,email:${SECRET},US_2,email`, "~from is not a customer's id"],
    [EDGES, `e,US_2,${SECRET},email`, '~to is not an identifier'],
    [EDGES, 'e,US_2,@job/1,email', '~to is not an identifier'],
    [EDGES, 'e,US_2,,email', '~to is blank'],
    ['~id,~label', `${SECRET},customer`, "~id is not a customer's id"],
    ['~id,~label', `US_2,${SECRET}`, '~label is neither customer nor identifier'],
  ])('%#: %s', async (header, row, cause) => {
    const { customers, rejected, rowsRead } = await readText(
      lines(header, GOOD[header](1), row, GOOD[header](3)),
    );
    expect(rejected).toEqual([{ file: 'data.csv', line: 3, message: expect.stringContaining(cause) }]);
    expect(rejected[0].message).not.toContain('ann.lee');
    expect([Object.keys(customers), rowsRead]).toEqual([['US_1', 'US_3'], 3]);
  });
});

describe('a bad file is named, and the others are read', () => {
  const whole = gzipSync(
    lines(
      EDGES,
      many(20_000, (i) => `e${i},US_${i},device:${i},device`),
    ),
  );

  test.each([
    ['an unknown header', () => lines('colour,size', 'red,9'), 'No header was found'],
    ['a column twice', () => lines('src,dst,DST', 'US_1,device:a,device:b'), 'has dst twice'],
    ['a ZIP archive that is cut short', () => Buffer.from('PK\x03\x04 and so on'), 'ZIP data is damaged'],
    [
      'gzip that is cut short',
      () => whole.subarray(0, whole.length / 2),
      'gzip data is damaged or cut short',
    ],
    [
      'bzip2 that is cut short',
      () => readFileSync(new URL('edges.csv.bz2', import.meta.url)).subarray(0, 40),
      'bzip2 data is damaged',
    ],
    ['Parquet that is cut short', () => Buffer.from('PAR1 and no more'), 'Parquet data is damaged'],
    [
      'gzip that expands too far',
      () => gzipSync(`${EDGES}\n${'x'.repeat(20_000_000)}`),
      'limit of 200 times',
    ],
    [
      'bzip2 that expands too far',
      () => readFileSync(new URL('too-large.csv.bz2', import.meta.url)),
      'limit of 200 times',
    ],
  ])('%s', async (_, content, cause) => {
    const { customers, rejected } = await read(
      folderOf({ 'a.csv': content(), 'b.csv': lines(EDGES, 'e,DE_1,device:a,') }),
    );
    expect(rejected.at(-1)).toMatchObject({ file: 'a.csv', message: expect.stringContaining(cause) });
    expect(customers).toHaveProperty('DE_1');
  });

  test('Parquet that expands too far', async () => {
    const query = "SELECT 'US_' || i AS src, repeat('x', 1000000) || i AS dst FROM range(20) t(i)";
    const file = await writeParquet(`${folderOf()}/a.parquet`, query, ', COMPRESSION zstd');
    await expect(read(file)).rejects.toThrow('limit of 200 times');
  });

  test('a note beside the data is only a warning', async () => {
    const result = await read(
      folderOf({ 'README.txt': 'March export', 'b.csv': lines(EDGES, 'e,DE_1,device:a,') }),
    );
    expect(result).toMatchObject({ rejected: [], warnings: [expect.stringContaining('(README.txt)')] });
  });
});

test.each([
  [{}, 'no data files'],
  [{ _SUCCESS: '', 'part-0.csv': '' }, 'files are empty'],
  [{ 'a.csv': lines(EDGES, ',,,') }, 'only a header'],
  [{ 'a.csv': lines('colour', 'red') }, 'a.csv: No header was found'],
])('a source of %j has no data', async (files, cause) => {
  await expect(read(folderOf(files))).rejects.toMatchObject({
    code: 'source_empty',
    message: expect.stringContaining(cause),
  });
});

test.each([
  ['CSV', (text) => text],
  ['gzip', (text) => gzipSync(text, { level: 1 })],
])('%s is read only as far as its rows are taken', async (_, pack) => {
  const content = pack(
    lines(
      EDGES,
      many(400_000, (i) => `e${i},US_${1 + i * 7919},device:${i},device`),
    ),
  );
  let bytes = 0;
  class Counting extends Storage {
    async *read(location) {
      for await (const chunk of super.read(location)) yield ((bytes += chunk.length), chunk);
    }
  }
  const batches = readSource(new Counting('anywhere'), folderOf({ 'a.csv': content }), {
    policy: DEFAULT_POLICY,
  });
  expect((await batches.next()).value.records).toHaveLength(500);
  await setTimeout(200);
  await batches.return(undefined);
  expect(bytes).toBeLessThan(content.length / 4);
});

describe('checkpoints', () => {
  test('resuming after any batch gives just the batches that followed it', async () => {
    const row = fc.constantFrom(
      'e,US_1,device:a,,',
      'e,US_2,"address:a\nb",,',
      'e,bad,device:a,,',
      'ragged',
      '',
    );
    const file = fc
      .array(row, { maxLength: 6 })
      .map((rows) => lines(`${EDGES},extra`, 'e,US_3,email:n/a,,', ...rows));
    await fc.assert(
      fc.asyncProperty(fc.array(file, { minLength: 1, maxLength: 3 }), fc.nat(), async (files, pick) => {
        const folder = folderOf(Object.fromEntries(files.map((content, i) => [`${i}.csv`, content])));
        const all = await batchesOf(folder, { batchRows: 2 });
        const at = pick % all.length;
        const resumeFrom = JSON.parse(JSON.stringify(all[at].checkpoint));
        expect(await batchesOf(folder, { batchRows: 2, resumeFrom })).toEqual(all.slice(at + 1));
      }),
      { numRuns: 60 },
    );
  });

  test('a kind that remembers earlier rows is shown them again', async () => {
    const numbering = () => {
      let seen = 0;
      const kind = {
        name: 'orders',
        recognise: () => true,
        columns: ['id'],
        groupBy: 'id',
        read: () => ++seen,
      };
      return { otherKinds: [kind], batchRows: 2 };
    };
    const folder = folderOf({ 'a.csv': lines('id', 'a', 'b', 'c') });
    const [{ checkpoint }] = await batchesOf(folder, numbering());
    expect(await batchesOf(folder, { ...numbering(), resumeFrom: checkpoint })).toMatchObject([
      { other: { items: [3] }, rowsRead: 1 },
    ]);
  });

  test('a source that has changed is not resumed', async () => {
    const folder = folderOf({ 'a.csv': lines(EDGES, 'e,US_1,device:a,') });
    const [{ checkpoint }] = await batchesOf(folder);
    appendFileSync(`${folder}/a.csv`, 'e,US_2,device:a,\n');
    await expect(read(folder, { resumeFrom: checkpoint })).rejects.toMatchObject({ code: 'source_changed' });
  });
});
