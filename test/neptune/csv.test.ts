import fc from 'fast-check';
import { survivesLoader, writeLoadRow } from '../../src/adapters/neptune/csv.js';
import { readLoadFile } from './stand-in/csv.js';

const awkward = fc.string({ unit: fc.constantFrom(...'aZ0é😀 ",;\\\n\r\t\0\'~:=\u00a0\ufeff', '\ud800') });

test('whatever is said to survive the loader is read back as it was', () => {
  const text = fc.oneof(awkward, fc.string({ unit: 'binary' })).filter(survivesLoader);
  fc.assert(
    fc.property(text, text, fc.array(text), fc.maxSafeInteger(), (id, name, buckets, time) => {
      const file = `~id,name:String(single),in:String[],at:Long\n${writeLoadRow([id, name, buckets, time])}`;
      const [read] = readLoadFile(Buffer.from(file)).rows;
      expect(read.id).toBe(id);
      expect(read.properties.map(({ value }) => value)).toEqual([name, ...buckets, time]);
    }),
    { numRuns: 300 },
  );
});

test.each(['', ' a', 'a ', 'a\u00a0', 'a;b', 'a\\b', 'a\r\nb', 'a\0', '\ud800'])(
  '%j is kept from the loader',
  (text) => {
    expect([writeLoadRow(['a', ['b', text]]), writeLoadRow(['a', text])]).toEqual([undefined, undefined]);
  },
);

test('what is absent is a blank cell', () => {
  expect(writeLoadRow(['b, "c"', undefined, [], false])).toBe('"b, ""c""",,,false\n');
});

describe("the stand-in refuses what Neptune's guide does", () => {
  test.each([
    ['no ~id', 'name\na'],
    ['an edge with no ~to', '~id,~from\na,b'],
    ['a space in a header', '~id,first name\na,b'],
    ['an unknown type', '~id,at:Timestamp\na,1'],
    ['a single array', '~id,tags:String(single)[]\na,b'],
    ['an array on an edge', '~id,~from,~to,tags:String[]\na,b,c,d'],
    ['a bare quote', '~id,name\na,b"c'],
    ['a byte-order mark', '\ufeff~id\na'],
    ['an empty file', ''],
  ])('%s aborts the load', (_, content) => {
    expect(() => readLoadFile(content)).toThrow();
  });

  test.each([
    ['at:Date', '2025-02-05T12:51:03.123Z'],
    ['n:Int', '2147483648'],
    ['n:Long', '1.5'],
    ['n:Double', 'INF'],
    ['name', 'a,b'],
  ])('%s takes no %s', (header, value) => {
    expect(readLoadFile(`~id,${header}\na,${value}`).rows).toEqual([
      { error: expect.any(String), recordNum: 1 },
    ]);
  });
});
