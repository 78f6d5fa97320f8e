import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { openDuckDb, sqlText } from '../../src/adapters/duckdb/duckdb.js';
import { readSnapshot } from '../../src/adapters/files/delta/log.js';
import { Storage } from '../../src/adapters/files/storage.js';
import { analyzeFiles } from '../../src/app/analysis/from-files.js';
import { TABLE_FOLDERS } from '../../src/app/analysis/tables.js';
import { DEFAULT_POLICY } from '../../src/domain/policy/policy.js';
import { startS3 } from '../support/s3.js';
import { startService } from '../support/service.js';
import { analyseSource, brief, folderOf, newPath } from './helpers.js';

const storage = new Storage('anywhere');
const customer = (id) => ({
  business_unit: 'US',
  customer_id: id,
  created_at: '2025-01-10T10:00:00.123Z',
  card_fingerprint: 'k1',
});
const PAYMENT = {
  transaction_id: 't1',
  sender_account_id: 'US_1',
  receiver_account_id: '=US_2',
  amount: '19.90',
  currency: 'USD',
  event_time: '2025-03-10T23:30:00Z',
};

async function write(destination, ids, { through = storage, ...options } = {}) {
  const source = await folderOf({ 'customers.csv': ids.map(customer), 'payments.csv': [PAYMENT] });
  const request = { source, destination, policy: DEFAULT_POLICY, format: 'delta', onRejected() {} };
  return analyzeFiles(through, { ...request, ...options });
}

const snapshotOf = async (table) => readSnapshot(storage, await storage.list(await storage.resolve(table)));
const typesOf = ({ metadata }) =>
  Object.fromEntries(JSON.parse(metadata.schemaString).fields.map(({ name, type }) => [name, type]));
const filesOf = async (folder) =>
  (await readdir(folder, { recursive: true })).filter((name) => name.includes('.'));
const logFile = (table, version) =>
  path.join(table, '_delta_log', `${String(version).padStart(20, '0')}.json`);
const ONE = { tables: ['graph_customers'] };

/** Some columns of a table's live rows. */
async function select(columns, table) {
  const files = (await snapshotOf(table)).files.map((file) => sqlText(path.join(table, file.path)));
  const { connection, close } = await openDuckDb();
  const query = `SELECT ${columns} FROM read_parquet([${files}])`;
  return (await connection.runAndReadAll(query).finally(close)).getRowsJS();
}

test('every table is a Delta table, with its dates and times typed and its text as it is', async () => {
  const out = newPath();
  const { written } = await write(out, ['1', '2']);
  expect([...written.keys()].filter((name) => !name.startsWith('neptune/')).sort()).toEqual(
    TABLE_FOLDERS.toSorted(),
  );
  for (const folder of TABLE_FOLDERS) {
    const { version, protocol, files } = await snapshotOf(path.join(out, folder));
    expect([version, protocol, files.length]).toEqual([0, { minReaderVersion: 1, minWriterVersion: 2 }, 1]);
  }
  expect(typesOf(await snapshotOf(`${out}/graph_customers`))).toMatchObject({
    id: 'string',
    created_at: 'timestamp',
    cluster_size: 'long',
    is_duplicate_in_business_unit: 'boolean',
  });
  expect(await select('created_at', `${out}/graph_customers`)).toContainEqual([
    new Date(customer('1').created_at),
  ]);
  expect(typesOf(await snapshotOf(`${out}/reports/daily_sales`))).toMatchObject({
    day: 'date',
    revenue: 'string',
  });
  expect(await select('day, revenue', `${out}/reports/daily_sales`)).toEqual([
    [new Date('2025-03-10'), '19.9'],
  ]);
  expect(await select('account', `${out}/accounts`)).toEqual([['=US_2'], ['US_1']]);
  expect(await filesOf(`${out}/neptune/edges`)).toEqual(['part-00000.csv']);
});

test('writing again makes a new version of the same table, which Kindred reads as the new rows alone', async () => {
  const out = newPath();
  await write(out, ['1', '2']);
  const before = await snapshotOf(`${out}/customer_identifiers`);
  await write(out, ['3']);
  const after = await snapshotOf(`${out}/customer_identifiers`);
  expect([after.version, after.metadata]).toEqual([1, before.metadata]);
  expect(await filesOf(`${out}/customer_identifiers`)).toContain(before.files[0].path);
  for (const source of ['customer_identifiers', 'neptune']) {
    const { tables } = await analyseSource(path.join(out, source), ONE);
    expect(brief(tables.graph_customers, 'id', 'created_at')).toEqual(['US_3 2025-01-10T10:00:00.123Z']);
  }
});

test('an analysis that fails part of the way leaves every earlier file as it was, and none of its own', async () => {
  const out = newPath();
  await write(out, ['1']);
  const [before, edges] = [await filesOf(out), await readFile(`${out}/neptune/edges/part-00000.csv`)];
  const through = new Storage('anywhere');
  through.upload = (file, to) =>
    to.path.includes('daily_sales') ? Promise.reject(new Error('No room')) : storage.upload(file, to);
  await expect(write(out, ['2'], { through })).rejects.toThrow('No room');
  expect(await filesOf(out)).toEqual(before);
  expect(await readFile(`${out}/neptune/edges/part-00000.csv`)).toEqual(edges);
});

test("a rival's commit is kept, and a commit whose reply was lost is not made twice", async () => {
  const out = newPath();
  await write(out, ['1'], ONE);
  const through = new Storage('anywhere');
  let tries = 0;
  through.create = async (location, content) => {
    if (tries++ === 0) await write(out, ['2'], ONE);
    return (await storage.create(location, content)) && false;
  };
  await write(out, ['3'], { through, ...ONE });
  expect([tries, (await snapshotOf(`${out}/graph_customers`)).version]).toEqual([2, 2]);
  expect(await select('id', `${out}/graph_customers`)).toEqual([['US_3']]);
});

test('the file of an analysis that died before its first commit is no obstacle', async () => {
  const out = await folderOf({
    [`accounts/part-00000-kindred-${crypto.randomUUID()}.snappy.parquet`]: 'half',
  });
  await write(out, ['1']);
  expect(await select('count(*)', `${out}/accounts`)).toEqual([[2n]]);
});

test.each([
  ['other files', (out) => writeFile(`${out}/notes.txt`, 'x'), /already holds files\. /],
  ['an analysis in Parquet', (out) => write(out, ['1'], { ...ONE, format: 'parquet' }), /is no Delta table/],
  ['a Delta table of someone else', { configuration: {} }, /that Kindred did not write/],
  [
    'a table that is only appended to',
    { configuration: { 'kindred.writtenBy': 'a', 'delta.appendOnly': 'true' } },
    /appendOnly/,
  ],
  [
    'a table with later features',
    { protocol: { minReaderVersion: 1, minWriterVersion: 7, writerFeatures: ['rowTracking'] } },
    /rowTracking/,
  ],
])('a place with %s is refused, and left alone', async (_name, change, message) => {
  const out = newPath();
  await mkdir(out);
  if (typeof change === 'function') await change(out);
  else {
    await write(out, ['1'], ONE);
    const { metadata } = await snapshotOf(`${out}/graph_customers`);
    const action = change.protocol ? change : { metaData: { ...metadata, ...change } };
    await writeFile(logFile(`${out}/graph_customers`, 1), JSON.stringify(action));
  }
  const before = await filesOf(out);
  await expect(write(out, ['2'])).rejects.toThrow(message);
  expect(await filesOf(out)).toEqual(before);
});

test('the API writes Delta tables to S3 twice, and no other format over them', async () => {
  const s3 = await startS3();
  const api = await startService({ env: { KINDRED_LOCATIONS: s3.url } });
  try {
    const request = { destination: `${s3.url}/out/`, format: 'delta' };
    for (const id of ['US_1', 'US_2']) {
      await api.signUp(id, { card_fingerprint: 'k1' });
      expect(await api.runJob('/v1/analyses', request)).toMatchObject({ status: 'succeeded' });
    }
    expect((await snapshotOf(`${s3.url}/out/graph_customers`)).version).toBe(1);
    const { tables } = await analyseSource(`${s3.url}/out/customer_identifiers`, ONE);
    expect(brief(tables.graph_customers, 'id', 'component')).toEqual(['US_1 US_1', 'US_2 US_1']);
    expect((await api.post('/v1/analyses', { ...request, format: 'csv' })).status).toBe(409);
  } finally {
    await Promise.all([api.stop(), s3.stop()]);
  }
});
