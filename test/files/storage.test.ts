import { once } from 'node:events';
import { existsSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { Storage } from '../../src/adapters/files/storage.js';
import { admitDestination } from '../../src/app/analysis/destination.js';
import { read } from '../loads/reading.js';
import { startS3 } from '../support/s3.js';
import { folderOf, lines, writeParquet } from './folders.js';

const FORBIDDEN = { status: 403, code: 'location_not_allowed' };
const namesIn = async (storage, source) =>
  (await storage.list(await storage.resolve(source))).map(({ name }) => name);

describe('folders', () => {
  const base = folderOf({ 'in/a b.csv': 'a', 'in/sub/c.csv': 'c', 'in-old/d.csv': 'd', 'out/e.csv': 'e' });
  const storage = new Storage([`file://${base}/in`]);

  test('a path and a file URL name the same files', async () => {
    expect(await namesIn(storage, `${base}/in`)).toEqual(['a b.csv', 'sub/c.csv']);
    expect(await namesIn(storage, `file://${base}/in/a%20b.csv`)).toEqual(['a b.csv']);
    expect(await namesIn(storage, path.relative('.', `${base}/in/sub`))).toEqual(['c.csv']);
  });

  test.each(['in-old', 'in/../out', 'in/%2e%2e/out', 'in/..%2Fout', 'missing', ''])(
    '/%s is outside /in',
    (rest) => expect(storage.resolve(`file://${base}/${rest}`)).rejects.toMatchObject(FORBIDDEN),
  );

  test.each(['https://example.com/a.csv', 'file://host/a.csv', 's3://bucket/a/../b', ''])(
    '"%s" is no location',
    (text) => expect(new Storage('anywhere').resolve(text)).rejects.toMatchObject(FORBIDDEN),
  );

  test.each([
    ['too long', `${base}/in/${'n'.repeat(256)}`],
    ['too long', `${base}/in/new/${'é'.repeat(128)}/more`],
    ['too long', `${base}/in${`/${'n'.repeat(200)}`.repeat(21)}`],
    ['is a file', `${base}/in/a b.csv/more`],
    ['key is too long', `s3://bucket/${'é'.repeat(513)}`],
    ["bucket's name", `s3://${'b'.repeat(256)}/key`],
  ])('%# a place that cannot be is a 400: %s', (cause, text) =>
    expect(new Storage('anywhere').resolve(text, 'destination')).rejects.toMatchObject({
      status: 400,
      errors: [{ field: 'destination', message: expect.stringContaining(cause) }],
    }),
  );

  test('a symlink to itself is a 400, and a bad path outside the allowed ones still a 403', async () => {
    const loop = `${folderOf()}/loop`;
    symlinkSync(loop, loop);
    await expect(new Storage('anywhere').resolve(loop)).rejects.toMatchObject({ status: 400 });
    await expect(storage.resolve(`${base}/out/e.csv/more`)).rejects.toMatchObject(FORBIDDEN);
  });

  test('with no locations, nothing is allowed', () =>
    expect(new Storage([]).resolve(base)).rejects.toMatchObject(FORBIDDEN));

  test('a symlink may not lead out: as the source, inside it, dangling, or made after the check', async () => {
    const allowed = folderOf({ 'inner/a.csv': 'a' });
    const within = new Storage([`file://${allowed}`]);
    const later = await within.resolve(`${allowed}/later`);
    symlinkSync(`${base}/out`, `${allowed}/later`);
    symlinkSync(`${base}/out/e.csv`, `${allowed}/inner/e.csv`);
    symlinkSync(`${base}/out/new.csv`, `${allowed}/dangling.csv`);

    await expect(within.resolve(`${allowed}/later/e.csv`)).rejects.toMatchObject(FORBIDDEN);
    await expect(within.list(later)).rejects.toMatchObject(FORBIDDEN);
    await expect(namesIn(within, `${allowed}/inner`)).rejects.toMatchObject(FORBIDDEN);
    await expect(
      within.write({ scheme: 'file', path: `${allowed}/dangling.csv` }, 'x'),
    ).rejects.toMatchObject(FORBIDDEN);
    expect(existsSync(`${base}/out/new.csv`)).toBe(false);
  });

  test('a symlink that stays inside is followed, even in a circle, and so is one to the allowed folder', async () => {
    const allowed = folderOf({ 'a.csv': 'a' });
    const alias = `${folderOf()}/alias`;
    symlinkSync(allowed, alias);
    symlinkSync(allowed, `${allowed}/again`);
    symlinkSync('a.csv', `${allowed}/b.csv`);
    expect(await namesIn(new Storage([`file://${alias}`]), allowed)).toEqual(['a.csv', 'b.csv']);
  });
});

describe('S3', () => {
  let s3;
  beforeAll(async () => (s3 = await startS3()));
  afterAll(() => s3.stop());
  const row = (id) => lines('business_unit,customer_id', `US,${id}`);

  test('a prefix is read past 1,000 keys, and ends at its slash', async () => {
    const ids = Array.from({ length: 1005 }, (_, i) => i);
    while (ids.length > 0)
      await Promise.all(ids.splice(0, 20).map((i) => s3.put(`2025/part-${i}.csv`, row(i))));
    await s3.put('2025-old/part-0.csv', row('old'));
    await s3.put('2025.csv', row('beside'));
    await s3.put('2025/_SUCCESS', Buffer.alloc(0));

    const { customers, rejected } = await read(`${s3.url}/2025`);
    expect(Object.keys(customers)).toHaveLength(1005);
    expect(Object.keys(customers).filter((id) => !/^US_\d+$/.test(id))).toEqual([]);
    expect(rejected).toEqual([]);
  });

  test('one object is a source, whatever its name holds, and so is Parquet', async () => {
    await s3.put('odd/a b+c%20é.csv', row(1));
    const file = await writeParquet(`${folderOf()}/p`, "SELECT 'US' AS business_unit, 2 AS customer_id");
    const storage = new Storage([`${s3.url}/odd`]);
    await storage.upload(file, await storage.resolve(`${s3.url}/odd/p.parquet`));
    expect(Object.keys((await read(`${s3.url}/odd/a b+c%20é.csv`)).customers)).toEqual(['US_1']);
    expect(Object.keys((await read(`s3a://${s3.bucket}/odd/`)).customers)).toEqual(['US_1', 'US_2']);
  });

  test.each([
    'kindred/2025-old/',
    'kindred',
    'kindred-2/2025/',
    'kindred/2025/../2025-old',
    'kindred/2025/%2E%2E/x',
  ])('s3://%s is outside s3://kindred/2025', (rest) =>
    expect(new Storage(['s3://kindred/2025']).resolve(`s3://${rest}`)).rejects.toMatchObject(FORBIDDEN),
  );

  test.each([`kindred/${'k'.repeat(1000)}`, 'missing/a'])(
    '%# a destination that could not take the tables is a 400',
    (rest) =>
      expect(admitDestination(new Storage('anywhere'), `s3://${rest}`)).rejects.toMatchObject({
        status: 400,
      }),
  );

  test('a missing bucket and an empty prefix are told apart', async () => {
    await expect(read('s3://missing/a')).rejects.toThrow('there is no such bucket');
    await expect(read(`${s3.url}/nothing`)).rejects.toMatchObject({ code: 'source_empty' });
  });
});

describe('an S3 server that hangs up', () => {
  const content = Buffer.from('0123456789'.repeat(300));

  async function against(respond, work) {
    const server = createServer(respond).listen(0, '127.0.0.1');
    await once(server, 'listening');
    process.env.AWS_ENDPOINT_URL_S3 = `http://127.0.0.1:${server.address().port}`;
    try {
      return await work(new Storage('anywhere'));
    } finally {
      delete process.env.AWS_ENDPOINT_URL_S3;
      server.closeAllConnections();
      server.close();
    }
  }

  const download = (respond) =>
    against(respond, (storage) => text(storage.read({ scheme: 's3', bucket: 'bucket', key: 'k' })));

  test('or says nothing does not hold a request past its deadline', () =>
    expect(
      against(
        () => undefined,
        (storage) => admitDestination(storage, 's3://bucket/k', 'csv', AbortSignal.timeout(200)),
      ),
    ).rejects.toMatchObject({ status: 502, message: expect.stringContaining('in time') }));

  function sendSome(request, response) {
    const rest = content.subarray(Number(/\d+/.exec(request.headers.range ?? '0')[0]));
    response.writeHead(request.headers.range ? 206 : 200, { 'content-length': rest.length, etag: '"one"' });
    if (rest.length <= 700) response.end(rest);
    else response.write(rest.subarray(0, 700), () => setTimeout(() => response.destroy(), 50));
  }

  test('is asked for the rest', async () => {
    expect(await download(sendSome)).toBe(content.toString());
  });

  test('is not trusted for the rest of an object that has changed', async () => {
    const changed = (request, response) =>
      request.headers['if-match'] === '"one"'
        ? response.writeHead(412).end('<Error><Code>PreconditionFailed</Code></Error>')
        : sendSome(request, response);
    await expect(download(changed)).rejects.toThrow('it changed while it was being read');
  });
});
