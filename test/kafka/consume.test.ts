import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startProxy } from '../../scripts/faults/proxy.js';
import { prepareTopics } from '../../src/adapters/kafka/topics.js';
import { readConsumerSettings } from '../../src/cli/consume/settings.js';
import { payment, paymentsOf, unique } from '../payments/support.js';
import { apiAt } from '../support/api.js';
import { spawnKindred } from '../support/process.js';
import { startService } from '../support/service.js';
import { until } from '../support/until.js';
import { startBroker, USER } from './broker.js';

let broker, api;
const children = [];
beforeAll(async () => ([broker, api] = await Promise.all([startBroker(), startService()])), 600_000);
afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));
afterAll(() => Promise.all([broker?.stop(), api?.stop()]));

/** A consumer in a group of the topic's name. */
function consume(topic, args = [], env = {}) {
  const running = spawnKindred(['consume', '--topic', topic, '--group', topic, ...args], {
    KINDRED_KAFKA_BROKERS: broker.plain,
    KINDRED_KAFKA_SESSION_TIMEOUT_MS: '6000',
    KINDRED_GREMLIN_URL: api.graph.url,
    KINDRED_TIMEOUT_MS: '60000',
    ...env,
  });
  children.push(running.child);
  const logs = () =>
    running.output.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  return {
    ...running,
    logs,
    logged: (pattern, matches = () => true) =>
      until(() => {
        const line = logs().find((each) => pattern.test(each.msg) && matches(each));
        if (!line && running.child.exitCode !== null) throw new Error(JSON.stringify(running.output));
        return line;
      }),
    stop: () => (running.child.kill('SIGTERM'), running.ended),
  };
}

const catchUp = (topic, args = [], env = {}) => consume(topic, ['--until-caught-up', ...args], env).ended;
const many = (count, sender_account_id, fields = {}) =>
  Array.from({ length: count }, () => payment({ sender_account_id, amount: '0.1', ...fields }));
const total = async (sender, service = api) =>
  (await paymentsOf(service).totals({ sender }))[0] ?? { count: 0 };
const isCommitted = async (topic) =>
  String(await broker.committed(topic, topic)) === String(await broker.ends(topic));

test('a bad message goes to the dead-letter topic with its cause, and neither that nor the log quotes it', async () => {
  const [topic, sender] = [await broker.createTopic(), unique('ada@example.com')];
  const [first, marked, framed, last] = many(4, sender);
  const broken = Buffer.from(`{"sender_account_id": "${sender}", oops`);
  const headers = new Map([[Buffer.from('trace'), Buffer.from('abc')]]);
  await broker.send(topic, [
    first,
    { raw: { key: Buffer.from('k1'), value: broken, headers } },
    { raw: {} },
    Buffer.from([0x7b, 0xff, 0x7d]),
    Buffer.from([0, 0, 0, 0, 7, 2, 4]),
    [first],
    payment({ amount: sender, currency: undefined }),
    { ...first, amount: '99' },
    Buffer.from(`${'['.repeat(100)}${']'.repeat(100)}`),
    first,
    Buffer.from(`\uFEFF${JSON.stringify(marked)}`),
    Buffer.concat([Buffer.from([0, 0, 0, 0, 7]), Buffer.from(JSON.stringify(framed))]),
    last,
  ]);
  const { code, stdout, stderr } = await catchUp(topic);
  expect([code, stderr]).toEqual([2, '']);
  expect(await total(sender)).toMatchObject({ count: 4, amount: '0.4' });
  expect(await broker.committed(topic, topic)).toEqual([13]);
  expect(stdout).toContain('"accepted":4,"duplicate":1,"updated":0,"dead_letter":8');

  const letters = await broker.read(`${topic}.dead-letters`);
  expect(
    letters.map((each) => `${each['kindred.offset']} ${each['kindred.code']}: ${each['kindred.cause']}`),
  ).toEqual([
    expect.stringMatching(/^1 invalid_json: The message is not valid JSON/),
    '2 invalid_json: The message is empty.',
    '3 invalid_json: The message is not valid UTF-8.',
    expect.stringMatching(/^4 invalid_json: .*Avro/),
    expect.stringMatching(/^5 invalid_json: .*one payment/),
    expect.stringMatching(/^6 rejected: amount must be exact decimal .*; currency is required$/),
    expect.stringMatching(/^7 conflict: amount differs/),
    expect.stringMatching(/^8 invalid_json: .*nested/),
  ]);
  expect(letters[0]).toMatchObject({ key: 'k1', value: broken, trace: 'abc', 'kindred.topic': topic });
  expect(stdout + letters.map((each) => each['kindred.cause']).join()).not.toContain('ada@');
});

test('a dead letter only points at a message that its topic will not take, or that must not be copied', async () => {
  const topic = await broker.createTopic();
  const small = await broker.createTopic({ configs: [{ name: 'max.message.bytes', value: '1000' }] });
  await broker.send(topic, [
    Buffer.alloc(2000, 'x'),
    { raw: { key: Buffer.from('ada'), value: Buffer.from('y') } },
  ]);
  await catchUp(topic, ['--dead-letter-topic', small]);
  await catchUp(topic, ['--dead-letter-topic', small, '--group', unique('group')], {
    KINDRED_KAFKA_DEAD_LETTER_COPIES: 'false',
  });
  const letters = await broker.read(small);
  expect(letters.map((each) => [each.key, String(each.value ?? ''), each['kindred.omitted']])).toEqual([
    [`${topic}/0/0`, '', 'true'],
    ['ada', 'y', undefined],
    [`${topic}/0/0`, '', 'true'],
    [`${topic}/0/1`, '', 'true'],
  ]);
});

test('the totals are exact after kill -9 in mid-batch, with a second consumer joining', async () => {
  const [topic, sender] = [await broker.createTopic({ partitions: 3 }), unique('shop')];
  const [early, late] = [many(1500, sender), many(300, sender)];
  await broker.send(topic, [...early, ...early.slice(0, 200)]);
  const first = consume(topic);
  // A batch takes several writes, so its first payments show before its offset can be committed.
  await until(async () => (await total(sender)).count > 0);
  first.child.kill('SIGKILL');
  await first.ended;
  const committed = (await broker.committed(topic, topic)).reduce((sum, each) => sum + each);
  expect(committed).toBeLessThan(1700);

  const second = consume(topic);
  await second.logged(/assigned/, ({ partitions }) => partitions.length === 3);
  const third = consume(topic);
  await third.logged(/assigned/, ({ partitions }) => partitions.length > 0);
  await broker.send(topic, [...late, ...early.slice(-100)]);
  await until(() => isCommitted(topic));
  expect(await total(sender)).toEqual({ currency: 'USD', count: 1800, amount: '180' });
  for (const consumer of [second, third]) {
    expect((await consumer.stop()).code).toBe(0);
    expect(consumer.logs().at(-1).accepted).toBeGreaterThan(0);
  }
  expect(await broker.read(`${topic}.dead-letters`)).toEqual([]);
});

test('while the graph is away it commits nothing and reports its lag, and then it goes on', async () => {
  const [topic, sender] = [await broker.createTopic(), unique('shop')];
  let fault = 'reset';
  const proxy = await startProxy(api.graph.url, () => fault);
  await broker.send(topic, many(7, sender));
  const env = { KINDRED_GREMLIN_URL: proxy.url, KINDRED_TIMEOUT_MS: '2000', KINDRED_KAFKA_METRICS_PORT: '0' };
  const consumer = consume(topic, [], env);
  const { url } = await consumer.logged(/metrics/);
  const metrics = async () => (await fetch(url)).text();
  await consumer.logged(/waiting/);
  expect(await metrics()).toMatch(/kindred_kafka_lag{partition="0"} 7\n.*kindred_kafka_waiting 1/s);
  expect(await broker.committed(topic, topic)).toEqual([0]);

  fault = undefined;
  await until(async () => (await metrics()).includes('kindred_kafka_lag{partition="0"} 0'));
  expect(await metrics()).toMatch(/{outcome="dead_letter"} 0\n.*kindred_kafka_waiting 0/s);
  expect((await total(sender)).count).toBe(7);

  fault = 'reset';
  await broker.send(topic, many(1, sender));
  await until(async () => (await metrics()).includes('kindred_kafka_waiting 1'));
  expect((await consumer.stop()).code).toBe(0);
  expect(await broker.committed(topic, topic)).toEqual([7]);
  proxy.close();
});

test("it reads each compression of Kafka's own producer, and no aborted transaction", async () => {
  const [topic, sender] = [await broker.createTopic(), unique('shop')];
  const batches = ['gzip', 'snappy', 'lz4', 'zstd'].map((how) => [
    how,
    ...many(30, sender, { note: 'n'.repeat(3000) }),
  ]);
  const transactions = ['abort', 'commit', 'abort', 'commit', 'abort'].map((how) => [
    how,
    ...many(2, sender, { amount: how === 'abort' ? '1000' : '1' }),
  ]);
  await broker.sendFromJava(topic, [...batches, ...transactions]);
  await until(async () => (await broker.ends(topic))[0] === 135);
  expect((await catchUp(topic)).code).toBe(0);
  expect(await total(sender)).toMatchObject({ count: 124, amount: '16' });
  expect(await isCommitted(topic)).toBe(true);
});

test('it says so when retention has deleted messages unread, and reads the rest', async () => {
  const [topic, sender] = [await broker.createTopic(), unique('shop')];
  await broker.send(topic, many(1, sender));
  await catchUp(topic, [], { KINDRED_KAFKA_START: 'latest' });
  await broker.send(topic, many(5, sender));
  await broker.admin((admin) =>
    admin.deleteRecords({ topics: [{ name: topic, partitions: [{ partition: 0, offset: 3n }] }] }),
  );
  const { stdout } = await catchUp(topic);
  expect(stdout).toMatch(/"level":"error".*"offset":1,"earliest":3/);
  expect((await total(sender)).count).toBe(3);
});

test('on a data folder the first consumer serves, and a second stores through it', async () => {
  const [one, two, sender] = [await broker.createTopic(), await broker.createTopic(), unique('shop')];
  await broker.send(one, many(2, sender));
  // As deep as a message may be, which is too deep inside a request.
  const deep = JSON.parse(`${'['.repeat(63)}${']'.repeat(63)}`);
  await broker.send(two, [...many(3, sender), payment({ deep }), ...many(1, sender)]);
  const folder = await mkdtemp(join(tmpdir(), 'kindred-consume-'));
  const env = { KINDRED_GREMLIN_URL: '', KINDRED_DATA_DIR: folder, KINDRED_API_KEYS: 'kafka:ops:secret' };
  const first = consume(one, [], env);
  const { url } = await first.logged(/listening/);

  const refused = await catchUp(two, [], { ...env, KINDRED_API_KEYS: '' });
  expect([refused.code, refused.stderr]).toEqual([1, expect.stringContaining('wants a checkout or ops key')]);
  expect((await catchUp(two, [], env)).code).toBe(2);
  expect(await broker.read(`${two}.dead-letters`)).toMatchObject([
    { 'kindred.code': 'failed', 'kindred.offset': '3' },
  ]);
  await until(() => isCommitted(one));
  expect((await total(sender, apiAt(url, 'secret'))).count).toBe(6);
  expect((await first.stop()).code).toBe(0);
  await rm(folder, { recursive: true });
});

describe('TLS and SASL', () => {
  const sasl = (mechanism) => ({
    KINDRED_KAFKA_BROKERS: broker.sasl,
    KINDRED_KAFKA_CA: broker.pem.cert,
    KINDRED_KAFKA_SASL: mechanism,
    ...USER,
  });
  const mutual = () => ({
    KINDRED_KAFKA_BROKERS: broker.mutual,
    KINDRED_KAFKA_CA: broker.pem.cert,
    KINDRED_KAFKA_CERT: broker.pem.cert,
    KINDRED_KAFKA_KEY: broker.pem.key,
  });

  test.each([
    ['PLAIN', () => sasl('plain')],
    ['SCRAM', () => sasl('SCRAM-SHA-512')],
    ['a client certificate', mutual],
  ])('it reads and dead-letters with %s', async (_name, env) => {
    const [topic, sender] = [await broker.createTopic(), unique('shop')];
    await broker.send(topic, [...many(1, sender), Buffer.from('?')]);
    const { code, stdout, stderr } = await catchUp(topic, ['--url', api.url], env());
    expect([code, stderr, (await total(sender)).count]).toEqual([2, '', 1]);
    expect(await broker.ends(`${topic}.dead-letters`)).toEqual([1]);
    expect(stdout).not.toContain(USER.KINDRED_KAFKA_PASSWORD);
  });

  test.each([
    [
      'a wrong password',
      () => ({ ...sasl('PLAIN'), KINDRED_KAFKA_PASSWORD: 'no' }),
      /Check KINDRED_KAFKA_USERNAME/,
    ],
    [
      'a wrong SCRAM password',
      () => ({ ...sasl('SCRAM-SHA-512'), KINDRED_KAFKA_PASSWORD: 'no' }),
      /_PASSWORD/,
    ],
    ['a mechanism that is off', () => sasl('SCRAM-SHA-256'), /Check KINDRED_KAFKA_SASL/],
    ['an unknown authority', () => ({ ...sasl('PLAIN'), KINDRED_KAFKA_CA: '' }), /Set KINDRED_KAFKA_CA/],
    [
      'no client certificate',
      () => ({ ...mutual(), KINDRED_KAFKA_CERT: '', KINDRED_KAFKA_KEY: '' }),
      /_CERT/,
    ],
    ['no TLS', () => ({ KINDRED_KAFKA_BROKERS: broker.sasl }), /wants KINDRED_KAFKA_TLS/],
    ['a topic that is not there', () => ({ KINDRED_KAFKA_BROKERS: broker.plain }), /no topic absent/],
  ])('%s is named', async (_name, env, remedy) => {
    await expect(prepareTopics(readConsumerSettings(env(), { topic: 'absent' }))).rejects.toThrow(remedy);
  });
});

test('it takes up a new partition, and waits out a broker that restarts', async () => {
  const [topic, sender] = [await broker.createTopic(), unique('shop')];
  const consumer = consume(topic);
  await consumer.logged(/assigned/);
  await broker.admin((admin) => admin.createPartitions({ topics: [{ name: topic, count: 2 }] }));
  await consumer.logged(/assigned/, ({ partitions }) => partitions.length === 2);
  await broker.kill('SIGTERM');
  await broker.start();
  await until(() => broker.ends(topic).catch(() => undefined));
  await broker.send(topic, many(4, sender));
  await until(() => isCommitted(topic));
  expect((await total(sender)).count).toBe(4);
  expect(await consumer.stop()).toMatchObject({ code: 0, stderr: '' });
});
