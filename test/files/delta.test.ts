import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { Storage } from '../../src/adapters/files/storage.js';
import { DEFAULT_POLICY } from '../../src/domain/policy/policy.js';
import { readSource } from '../../src/app/loads/source.js';
import { read } from '../loads/reading.js';
import { startS3 } from '../support/s3.js';
import { folderOf, lines, writeParquet } from './folders.js';

const idsIn = async (source) => Object.keys((await read(source)).customers).sort();
const filesBelow = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.join(entry.parentPath, entry.name));

// Spark 3.5.3 and Delta 3.2.1 wrote both, with the ids 1 to 12, the odd ones in DE. Their first two commits are gone.
// `partitioned` has a checkpoint in three parts, odd characters in its paths, and vectors that delete 2 to 5.
// `mapped` has a v2 checkpoint with a sidecar, and columns mapped by id. It lost 2, and then its schema changed.
describe('tables that Spark wrote', () => {
  const ARCHIVE = fileURLToPath(new URL('delta-tables.tar.gz', import.meta.url));
  const PARTITIONED = ['DE_1', 'DE_11', 'DE_7', 'DE_9', 'US_10', 'US_12', 'US_6', 'US_8'];
  const unpacked = (name) => {
    const folder = folderOf();
    execFileSync('tar', ['-xzf', ARCHIVE, '-C', folder]);
    return `${folder}/${name}`;
  };

  test('give their live rows, from a folder, a partition or an archive', async () => {
    const table = unpacked('partitioned');
    expect(await idsIn(table)).toEqual(PARTITIONED);
    expect(await idsIn(`${table}/business_unit=US`)).toEqual(PARTITIONED.slice(4));
    expect((await read(ARCHIVE)).rowsRead).toBe(8 + 11);
  });

  test('have their columns by the names of the latest schema, at any depth', async () => {
    const { customers, warnings } = await read(unpacked('mapped'));
    expect(Object.keys(customers)).toHaveLength(11);
    expect(customers.US_4).toMatchObject({
      createdAt: Date.parse('2025-03-01T10:00Z'),
      identifiers: ['address:4|elmstreet||10027', 'email:u4@post.net', 'email:v4@post.net', 'loyalty:L4'],
    });
    expect(warnings[0]).toContain('address=address.street');
  });

  test('are read from S3', async () => {
    const [s3, table] = [await startS3(), unpacked('partitioned')];
    try {
      for (const file of filesBelow(table))
        await s3.put(`t/${path.relative(table, file)}`, readFileSync(file));
      expect(await idsIn(`${s3.url}/t`)).toEqual(PARTITIONED);
      expect(await idsIn(`${s3.url}/t/business_unit=DE/`)).toEqual(PARTITIONED.slice(0, 4));
    } finally {
      await s3.stop();
    }
  });

  test.each([
    ['partitioned', /0000000002\.0000000003/, 'lacks version 0'],
    ['partitioned', /=US\/.*parquet$/, 'which is not there'],
    ['mapped', /_sidecars/, 'missing from its checkpoint'],
  ])('%s is refused without %s', async (name, lost, cause) => {
    const table = unpacked(name);
    rmSync(filesBelow(table).find((file) => lost.test(file)));
    await expect(read(table)).rejects.toMatchObject({
      code: 'table_unreadable',
      message: expect.stringContaining(cause),
    });
  });

  test('a damaged deletion vector brings no row back', async () => {
    const table = unpacked('mapped');
    const vector = filesBelow(table).find((file) => file.endsWith('.bin'));
    const bytes = readFileSync(vector);
    bytes[bytes.length - 6] ^= 1;
    writeFileSync(vector, bytes);
    const { customers, rejected } = await read(table);
    expect(rejected).toMatchObject([{ message: expect.stringContaining('deletion vector is damaged') }]);
    expect(customers).not.toHaveProperty('US_2');
  });

  test('a partition whose log is out of bounds is not read without a word', async () => {
    const partition = `${unpacked('partitioned')}/business_unit=US`;
    const batches = readSource(new Storage([partition]), partition, { policy: DEFAULT_POLICY });
    expect((await batches.next()).value.warnings[0]).toContain('If it is a Delta table');
    await batches.return(undefined);
  });
});

describe('a log', () => {
  const fields = ['src', 'dst'].map((name) => ({ name, type: 'string', metadata: {} }));
  const START = [
    { protocol: { minReaderVersion: 1, minWriterVersion: 2 } },
    { metaData: { schemaString: JSON.stringify({ type: 'struct', fields }), partitionColumns: [] } },
  ];
  const parts = {};
  beforeAll(async () => {
    for (const [name, ids] of [
      ['a', '1, 2'],
      ['b', '2, 3'],
      ['c c', '3, 4'],
      ['all', '100, 130'],
    ]) {
      const query = `SELECT 'US_' || i AS src, 'device:' || i AS dst FROM range(${ids}) t(i)`;
      parts[`${name}.parquet`] = readFileSync(await writeParquet(`${folderOf()}/p.parquet`, query));
    }
  });
  const tableOf = (...commits) =>
    folderOf({
      ...parts,
      ...Object.fromEntries(
        commits.map((actions, version) => [
          `_delta_log/${String(version).padStart(20, '0')}.json`,
          lines(...actions.map((each) => JSON.stringify(each))),
        ]),
      ),
    });

  test('leaves live the files whose last action added them', async () => {
    const IDS = { 'a.parquet': 'US_1', 'b.parquet': 'US_2', 'c%20c.parquet': 'US_3' };
    const step = fc.tuple(fc.constantFrom('add', 'remove'), fc.constantFrom(...Object.keys(IDS)));
    await fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 8 }), async (some) => {
        const steps = [...some, ['add', 'b.parquet']];
        const last = Object.fromEntries(steps.map(([verb, file]) => [IDS[file], verb]));
        const table = tableOf(START, ...steps.map(([verb, file]) => [{ [verb]: { path: file } }]));
        expect(await idsIn(table)).toEqual(Object.values(IDS).filter((id) => last[id] === 'add'));
      }),
      { numRuns: 12 },
    );
  });

  test("may hold a deletion vector itself, as in the protocol's example", async () => {
    const deletionVector = {
      storageType: 'i',
      pathOrInlineDv: 'wi5b=000010000siXQKl0rr91000f55c8Xg0@@D72lkbi5=-{L',
      sizeInBytes: 40,
      cardinality: 6,
    };
    const path = 'all.parquet';
    const ids = await idsIn(
      tableOf([...START, { add: { path } }], [{ add: { path, deletionVector } }, { remove: { path } }]),
    );
    const gone = Array.from({ length: 30 }, (_, i) => i).filter((i) => !ids.includes(`US_${100 + i}`));
    expect(gone).toEqual([3, 4, 7, 11, 18, 29]);
  });

  test("may name another table's files, within the allowed locations", async () => {
    const clone = tableOf([...START, { add: { path: `file:${tableOf(START)}/c%20c.parquet` } }]);
    expect(await idsIn(clone)).toEqual(['US_3']);
    await expect(
      readSource(new Storage([clone]), clone, { policy: DEFAULT_POLICY }).next(),
    ).rejects.toMatchObject({ code: 'location_not_allowed' });
  });

  test('says that a part which was named by itself is dead', async () => {
    const table = tableOf([...START, { add: { path: 'a.parquet' } }]);
    expect(await idsIn(`${table}/a.parquet`)).toEqual(['US_1']);
    await expect(read(`${table}/b.parquet`)).rejects.toThrow('has removed all of it');
  });

  test.each([
    [
      { protocol: { minReaderVersion: 3, readerFeatures: ['timestampNtz', 'variantType'] } },
      'feature variantType,',
    ],
    [{ protocol: { minReaderVersion: 4 } }, 'reader version 4'],
    [{ add: { path: 'abfss://lake/a.parquet' } }, 'files at abfss:'],
    [{ add: 7 }, '00001.json is damaged'],
  ])('with %j is refused', async (action, cause) => {
    await expect(read(tableOf([...START, { add: { path: 'a.parquet' } }], [action]))).rejects.toThrow(cause);
  });
});

test.each([
  ['metadata/00001-ab.metadata.json', '', 'Iceberg'],
  ['metadata/v1.metadata.json', '/data', 'Iceberg'],
  ['.hoodie/hoodie.properties', '', 'Hudi'],
])('a table with %s is refused by name', async (marker, below, format) => {
  await expect(read(folderOf({ [marker]: '{}', 'data/a.parquet': 'PAR1' }) + below)).rejects.toThrow(format);
});

describe('only committed parts are read', () => {
  const part = (id) => lines('src,dst', `US_${id},device:${id}`);

  test("by Databricks' markers", async () => {
    const { customers, warnings } = await read(
      folderOf({
        'part-0-tid-1-vacuumed.csv': part(1),
        'part-0-tid-2-failed.csv': part(2),
        'part-0-tid-3-replaced.csv': part(3),
        'part-0-tid-4-good.csv': part(4),
        'part-0-tid-4-retried.csv': part(5),
        _started_2: '',
        _started_4: '',
        _committed_3: '{"added":["part-0-tid-3-replaced.csv"],"removed":[]}',
        _committed_4: '{"added":["part-0-tid-4-good.csv"],"removed":["part-0-tid-3-replaced.csv"]}',
      }),
    );
    expect(Object.keys(customers)).toEqual(['US_1', 'US_4']);
    expect(warnings).toEqual([expect.stringMatching(/did not commit.*2 more files/)]);
  });

  test("by a stream's log", async () => {
    const log = (id) => lines('v1', JSON.stringify({ path: `s3a://old/part-${id}.csv`, action: 'add' }));
    const parts = Object.fromEntries([1, 2, 3].map((id) => [`part-${id}.csv`, part(id)]));
    const folder = folderOf({ ...parts, '_spark_metadata/9.compact': log(1), '_spark_metadata/10': log(3) });
    expect(await idsIn(folder)).toEqual(['US_1', 'US_3']);
  });
});
