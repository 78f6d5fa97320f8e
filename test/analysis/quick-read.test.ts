import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { MAY_BE_PLACEHOLDER, MAY_NEED_NORMALIZING } from '../../src/app/analysis/normal-forms.js';
import { Workbench } from '../../src/adapters/duckdb/workbench.js';
import { normalizeIdentifier } from '../../src/domain/identity/derive.js';
import { typeOf, valueOf } from '../../src/domain/identity/ids.js';
import { isPlaceholderId, PLACEHOLDER_WORDS } from '../../src/domain/identity/placeholders.js';
import { DUMMY_IDS } from '../../src/domain/identity/tables/dummy-ids.js';
import { DEFAULT_POLICY } from '../../src/domain/policy/policy.js';
import { PROVIDERS } from '../../src/domain/identity/tables/mail-providers.js';
import { analyseSource, folderOf } from './helpers.js';

/** Analyses the files both ways, which must agree, and says how many rows the quick way took. */
async function quickRows(files, options = {}) {
  const source = await folderOf(files);
  const run = (quickFromBytes) => analyseSource(source, { tables: ['neptune'], quickFromBytes, ...options });
  const [quick, usual] = [await run(0), await run(Infinity)];
  const outcome = ({ tables, counts, rejected, warnings }) => ({ tables, counts, rejected, warnings });
  expect(outcome(quick)).toEqual(outcome(usual));
  expect(usual.quickRows).toBe(0);
  return quick.quickRows;
}

/** Mostly one of the first values. */
const cell = (plain, odd) =>
  fc.oneof(
    { weight: 7, arbitrary: fc.constantFrom(...plain) },
    { weight: 1, arbitrary: fc.constantFrom(...odd) },
  );
const numbered = (cells) => fc.tuple(cells, fc.nat(400)).map(([text, n]) => text.replace('#', String(n)));

const customer = numbered(
  cell(
    ['US_#', 'GB_#', 'X1_a_#', '"US_#,x"'],
    [
      'us_#',
      ' US_#',
      'US_# ',
      '#',
      'US_',
      '',
      'null',
      'US_é#',
      `US_${'9'.repeat(257)}`,
      '  "US_#"',
      '"US_""#"',
    ],
  ),
);
const identifier = numbered(
  cell(
    [
      'card:k#',
      'email:Z.q#+a@gmail.com',
      'email:z#@post.net',
      'phone:+13304820147',
      'phone:01614960732',
      '"address:# a, é"',
    ],
    [
      'email:test@test.com',
      'email:x',
      'phone:0',
      'Card:k',
      'card:',
      'card:None',
      'device:02:00:00:00:00:00',
      'device:ＮＵ\u200BＬＬ',
      'ip:2001:DB8::#',
      'ip:192.0.002.#',
      'ip:192.0.2.#',
      'ip:0.0.0.0',
      'ip:ab#',
      'ip:::',
      'card:\u00A0é',
      'card: k',
      'card:k\u00A0',
      'card:k\uFEFF',
      'k',
      '',
      'card:\uFFFF1',
      'card:a"b',
      `card:${'k'.repeat(4000)}`,
    ],
  ),
);
const time = cell(
  [
    '',
    '2025-02-05T12:51:03.000+00:00',
    '2025-02-05 12:51:03',
    '2024-02-29T23:59:59.999999Z',
    '2025-03-01T00:10:00.5-05:30',
    '""',
  ],
  [
    '2025-02-30T00:00:00Z',
    '2025-02-05T24:00:00Z',
    '2025-02-05',
    '03/04/2025',
    '25/03/2025',
    'null',
    '1738759863',
    '1969-12-31T23:59:59.9995Z',
    '2025-02-05T12:51:03+19:00',
    ' 2025-02-05 12:51:03',
    'infinity',
  ],
);
const flag = cell(['True', 'false', ''], ['yes', '0', 'maybe', ' true']);
const label = cell([''], ['card', 'EMAIL', 'edge', 'other']);

const KINDS = {
  'an identifier table': {
    src: customer,
    dst: identifier,
    identifier_source: label,
    'Created At': time,
    customer_uuid: cell(['', 'a1-b2', 'null'], ['12.0', '4.14E+05', ' u ']),
    subscribed_at_local: cell([''], ['2025-02-05 07:51:03', '2025-02-31 07:51:03', 'soon']),
    first_name: cell([''], ['Jo']),
    unknown: cell(['x', '"y,z"'], ['a"b', '  "p"']),
  },
  edges: {
    '~id': cell(['e'], ['']),
    '~from': customer,
    '~to': identifier,
    '~label': label,
    first_seen: time,
  },
  vertices: {
    '~id': fc.oneof(customer, customer, identifier),
    '~label': cell(['customer', 'customer', 'identifier'], ['', 'Customer', 'customer;vip', 'order']),
    'created_at:Date': time,
    checkout_success: flag,
  },
};

test.each(Object.entries(KINDS))('both ways read %s alike, row for row', async (_, columns) => {
  const header = Object.keys(columns).join();
  const line = fc
    .tuple(fc.tuple(...Object.values(columns)), fc.nat(80))
    .map(
      ([cells, twist]) =>
        [`${cells},`, `${cells},x`, `${cells.slice(1)}`, header, ',,,'][twist] ?? `${cells}`,
    );
  await fc.assert(
    fc.asyncProperty(
      fc.array(line, { minLength: 1500, maxLength: 1500 }),
      fc.boolean(),
      async (lines, normalize) => {
        expect(await quickRows({ 'a.csv': [header, ...lines].join('\n') }, { normalize })).toBeGreaterThan(
          200,
        );
      },
    ),
    { numRuns: 3, endOnFailure: true },
  );
});

test('an email or phone that is not sent to be normalised would have stayed as it is', async () => {
  const joined = (parts, maxLength) =>
    fc.array(fc.constantFrom(...parts), { minLength: 1, maxLength }).map((all) => all.join(''));
  const email = fc.tuple(
    fc.constant('email:'),
    joined(['test', 'no', 'email', 'null', 'a', 'zq', 'Z', '1', '1', '123', '0', '.', '-', '_', '+'], 4),
    fc.constantFrom('@', '@', '@', '@a1.', '@-a.'),
    fc.oneof(
      fc.constantFrom('gmail.com', 'test.com', 'example.com', 'post.net', 'a1.de', '1.1'),
      fc.constantFrom(...PROVIDERS.keys()),
    ),
  );
  const runs = [
    '12345',
    '6789',
    '67890',
    '98765',
    '4321',
    '43210',
    '0000',
    '00000',
    '2222',
    '22222',
    '33048',
    '0',
    '7',
  ];
  const phone = fc.tuple(
    fc.constantFrom(...['1', '31', '33', '44', '49', '61', '7'].map((code) => `phone:+${code}`)),
    joined(runs, 3),
  );
  const samples = fc.sample(fc.oneof(email, phone), { numRuns: 60_000, unbiased: true });

  const settled = await Workbench.use({ memoryMb: 256 }, async (bench) => {
    await bench.run('CREATE TABLE samples (identifier VARCHAR)');
    const add = await bench.writer('samples');
    for (const parts of samples) add(parts.join(''));
    bench.flush();
    return bench.rows(`SELECT DISTINCT identifier FROM samples WHERE NOT ${MAY_NEED_NORMALIZING}`);
  });
  const ids = settled.map(({ identifier }) => identifier);
  for (const type of ['email', 'phone'])
    expect(ids.filter((id) => typeOf(id) === type).length).toBeGreaterThan(300);
  for (const unit of ['US', 'DE', 'X1']) {
    const normal = (id) => normalizeIdentifier(DEFAULT_POLICY, unit, typeOf(id), valueOf(id)).identifier;
    expect(ids.filter((id) => normal(id) !== id)).toEqual([]);
  }
});

test('no placeholder passes for a plain value, however it is written, and ordinary values do', async () => {
  const words = [
    ...PLACEHOLDER_WORDS,
    ...DUMMY_IDS,
    '',
    '0',
    '0x00',
    '0xffffffff',
    'xxxx',
    'nullnone',
    '-1',
    '\\N',
  ];
  const wide = (letter) => String.fromCodePoint(letter.codePointAt(0) + 0xfee0);
  const disguise = fc.constantFrom(
    ...['', '', '', '-', ':', ' ', '_', '<', '—', '\u200B'].map(
      (gap) => (letter) => letter.toUpperCase() + gap,
    ),
    wide,
  );
  const disguised = fc
    .tuple(fc.constantFrom(...words), fc.array(disguise, { minLength: 1, maxLength: 3 }))
    .map(([word, ways]) => Array.from(word, (letter, i) => ways[i % ways.length](letter)).join(''));
  const placeholders = [...words, ...fc.sample(disguised, { numRuns: 3000, seed: 1 })].filter(
    isPlaceholderId,
  );
  expect(placeholders.length).toBeGreaterThan(3500);
  const ordinary = ['1', '12345', '000000000000123', 'd1', 'nullable', '12|müllerstr', '東京都 1'];

  const plain = await Workbench.use({ memoryMb: 256 }, async (bench) => {
    await bench.run('CREATE TABLE samples (value VARCHAR)');
    const add = await bench.writer('samples');
    for (const value of [...placeholders, ...ordinary]) add(value);
    bench.flush();
    return bench.rows(
      `FROM samples WHERE NOT regexp_full_match('device:' || value, '${MAY_BE_PLACEHOLDER}')`,
    );
  });
  expect(plain.map(({ value }) => value)).toEqual(ordinary);
});

const LINES = ['src,dst', 'US_1,card:k', 'US_2,card:k', '3,card:k', 'US_4,card:é'];
const TEXT = `${LINES.join('\n')}\n`;

test.each([
  ['CRLF', TEXT.replaceAll('\n', '\r\n')],
  ['a byte-order mark', `\uFEFF${TEXT}`],
  ['semicolons', TEXT.replaceAll(',', ';')],
  ['tabs', TEXT.replaceAll(',', '\t')],
  ['gzip', gzipSync(TEXT)],
])('a file with %s is still read quickly', async (_, content) => {
  expect(await quickRows({ 'a[1]*.csv': content, 'b.csv': TEXT })).toBe(4);
});

test.each([
  ['a title', `Export\n${TEXT}`],
  ['an empty line', TEXT.replace('\n3', '\n\n3')],
  ['a line end in quotes', `${TEXT}US_5,"card:a\nb"\n6,card:k\n`],
  ['an unclosed quote', `${TEXT}US_5,"card:a\nUS_6,card:k\n`],
  ["Spark's escaped quotes", `${TEXT}US_5,"card:a\\"b"\n`],
  ['mixed line ends', TEXT.replace('\n3', '\r3')],
  ['Windows-1252', Buffer.from(TEXT, 'latin1')],
  ['UTF-16', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['a gzip stream that is cut short', gzipSync(TEXT + 'US_7,card:k\n'.repeat(9000)).subarray(0, -9)],
  ['a column twice', 'src,dst,dst\nUS_1,card:a,card:b\nUS_2,card:a,card:b\n'],
])('a file with %s goes the usual way', async (_, content) => {
  expect(await quickRows({ 'a.csv': content, 'b.csv': 'src,dst\nUS_9,card:k\n' })).toBe(0);
});
