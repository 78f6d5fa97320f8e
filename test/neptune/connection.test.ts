import { jest } from '@jest/globals';
import { connect } from '../../src/store/connection/connect.js';
import { Graph } from '../../src/store/graph.js';
import { createRecords, readRecords } from '../../src/store/records.js';
import { findCluster } from '../../src/adapters/neptune/cluster.js';
import { openRemoteGraph } from '../../src/cli/remote-graph.js';
import { handshakeSigner } from '../../src/adapters/neptune/signing.js';
import { readSettings } from '../../src/cli/settings.js';
import { LOAD_ROLE } from './stand-in/index.js';
import { useNeptune } from './stand-in/use.js';

const world = useNeptune();
const connections = [];
afterEach(async () => {
  jest.useRealTimers();
  await Promise.all(connections.splice(0).map((connection) => connection.close()));
});

const settingsWith = (env = {}) => readSettings({ ...world.neptune.env, ...env });

async function open(env = {}, timeoutMs = 60_000) {
  const retries = [];
  const observer = { retried: ({ reason }) => retries.push(reason) };
  const { connection } = await openRemoteGraph(settingsWith(env), observer);
  connections.push(connection);
  return { graph: new Graph(connection, timeoutMs), retries };
}

const note = (id) => ({ kind: 'note', id, at: 1, body: id });
const write = (graph, id) => createRecords(graph, [note(id)]);
const read = (graph, id = 'none') => readRecords(graph, 'note', [id]);

const sixMinutesOn = () => {
  const timers = 'Timeout Interval Immediate'.split(' ').flatMap((kind) => [`set${kind}`, `clear${kind}`]);
  const doNotFake = [...timers, 'nextTick', 'queueMicrotask', 'hrtime', 'performance'];
  jest.useFakeTimers({ now: Date.now() + 6 * 60_000, doNotFake });
};

describe('discovery', () => {
  test('an identifier gives the endpoints, the engine and the load role', async () => {
    const { port } = world.neptune;
    expect(await findCluster(settingsWith())).toEqual({
      url: `wss://127.0.0.1:${port}/gremlin`,
      readerUrl: `wss://localhost:${port}/gremlin`,
      region: 'us-east-1',
      iam: true,
      loadRole: LOAD_ROLE,
      described: { status: 'available', engineVersion: '1.4.8.0', activeRoles: [LOAD_ROLE] },
    });
  });

  test('of two roles none is guessed, and settings win over what AWS says', async () => {
    world.neptune.roles.push(`${LOAD_ROLE}-2`);
    expect((await findCluster(settingsWith())).loadRole).toBeUndefined();
    const url = 'wss://127.0.0.1:1/gremlin';
    const env = {
      KINDRED_NEPTUNE_LOAD_ROLE: LOAD_ROLE,
      KINDRED_GREMLIN_URL: url,
      KINDRED_NEPTUNE_IAM: 'false',
    };
    const cluster = await findCluster(settingsWith(env));
    expect(cluster).toMatchObject({ url, readerUrl: undefined, loadRole: LOAD_ROLE, iam: false });
  });

  test.each([
    [{}, 'other', /no cluster other in us-east-1/],
    [{ engine: 'aurora-mysql' }, 'kindred', /runs aurora-mysql, not Neptune/],
    [{ engineVersion: '1.2.1.0' }, 'kindred', /Upgrade it to 1.3.2.0/],
    [{ credentials: { accessKey: 'other' } }, 'kindred', /AccessDenied.*rds:DescribeDBClusters/],
  ])('%j named %s stops the start', async (state, name, message) => {
    Object.assign(world.neptune, state);
    await expect(findCluster(settingsWith({ KINDRED_NEPTUNE_CLUSTER: name }))).rejects.toThrow(message);
  });
});

test('writes and reads of them go to the writer, and lookups to the reader', async () => {
  const { graph } = await open();
  await write(graph, 'a');
  expect(await read(graph, 'a')).toEqual([note('a')]);
  expect(await read(graph.onReplica(), 'a')).toEqual([note('a')]);
  await write(graph.onReplica(), 'b');
  expect(world.neptune.traversals.map(({ role }) => role)).toEqual(['writer', 'writer', 'reader', 'writer']);
});

test("a traversal never asks for more time than the cluster's limit", async () => {
  world.neptune.queryTimeoutMs = 20_000;
  await expect(read((await open()).graph)).rejects.toMatchObject({ serverCode: 'InvalidParameterException' });
  expect(await read((await open({ KINDRED_NEPTUNE_QUERY_TIMEOUT_MS: '20000' })).graph)).toEqual([]);
});

describe('dialects', () => {
  const lastOption = () => world.neptune.traversals.at(-1).args.gremlin['@value'].source[0];

  test('each engine hears its own, also after an upgrade', async () => {
    const { graph } = await open();
    await read(graph);
    expect(lastOption()[1]['@value']).toEqual({ evaluationTimeout: expect.any(Number) });
    world.neptune.engineVersion = '1.5.0.0';
    await expect(read(graph)).rejects.toMatchObject({ serverCode: 'MalformedQueryException' });
    world.neptune.dropSockets();
    sixMinutesOn();
    expect(await read(graph)).toEqual([]);
    expect(lastOption()[1]['@value']).toMatchObject({ conf: { evaluationTimeout: expect.any(Number) } });
  });

  test('a role that may not ask for the version is still served', async () => {
    world.neptune.denyStatus = true;
    expect(await read((await open()).graph)).toEqual([]);
    expect(lastOption()).toEqual(['with', 'evaluationTimeout', expect.any(Number)]);
  });
});

test("a reader's sockets are replaced as they age, and the writer's are kept", async () => {
  const { graph } = await open();
  const readBoth = () => Promise.all([read(graph), read(graph.onReplica())]);
  await readBoth();
  await readBoth();
  expect(world.neptune.handshakes).toHaveLength(2);
  sixMinutesOn();
  await readBoth();
  expect(world.neptune.handshakes.slice(2)).toMatchObject([{ host: expect.stringContaining('localhost') }]);
});

test('text with a NUL is refused, as Neptune does, but not its escape spelled out', async () => {
  const { graph } = await open();
  await expect(read(graph, 'a\0')).rejects.toMatchObject({ failure: 'refused' });
  expect(await read(graph, 'a\\u0000')).toEqual([]);
});

describe('signing', () => {
  const credentials = () => {
    const { accessKey, secretKey, sessionToken } = world.neptune.credentials;
    return { accessKeyId: accessKey, secretAccessKey: secretKey, sessionToken };
  };
  const graphWith = (headers) => {
    connections.push(connect({ url: `wss://127.0.0.1:${world.neptune.port}/gremlin`, headers }));
    return new Graph(connections.at(-1), 60_000);
  };

  test('a socket opened after the last signature has expired is signed afresh', async () => {
    const { graph } = await open();
    await read(graph);
    const old = await handshakeSigner(
      'us-east-1',
      credentials(),
    )(`wss://127.0.0.1:${world.neptune.port}/gremlin`);
    sixMinutesOn();
    world.neptune.dropSockets();
    expect(await read(graph)).toEqual([]);
    expect(world.neptune.handshakes.map((headers) => headers['x-amz-security-token'])).toEqual([
      'token',
      'token',
    ]);
    await expect(read(graphWith(async () => old))).rejects.toMatchObject({ serverCode: 'Http403' });
  });

  test('a new socket takes the credentials of the moment', async () => {
    const graph = graphWith(handshakeSigner('us-east-1', async () => credentials()));
    await read(graph);
    Object.assign(world.neptune.credentials, { secretKey: 'rotated', sessionToken: 'next' });
    world.neptune.dropSockets();
    await read(graph);
    expect(world.neptune.handshakes.at(-1)['x-amz-security-token']).toBe('next');
  });

  test.each([
    ['no signature', () => undefined],
    ['another secret', () => handshakeSigner('us-east-1', { ...credentials(), secretAccessKey: 'x' })],
    ['no session token', () => handshakeSigner('us-east-1', { ...credentials(), sessionToken: undefined })],
    ['another region', () => handshakeSigner('eu-west-1', credentials())],
  ])('%s is refused', async (_, headers) => {
    const failure = { failure: 'unavailable', serverCode: 'Http403' };
    await expect(read(graphWith(headers()))).rejects.toMatchObject(failure);
  });

  test('a certificate that nobody vouches for is refused', async () => {
    const { graph } = await open();
    world.neptune.distrust();
    await expect(read(graph)).rejects.toMatchObject({ serverCode: 'DEPTH_ZERO_SELF_SIGNED_CERT' });
  });
});

describe("Neptune's error codes", () => {
  test.each(
    'ConcurrentModification ConstraintViolation Throttling TooManyRequests QueryLimitExceeded MemoryLimitExceeded TimeLimitExceeded ReadOnlyViolation'.split(
      ' ',
    ),
  )('%sException is retried', async (name) => {
    const { graph, retries } = await open();
    world.neptune.errors = [`${name}Exception`];
    await write(graph, name);
    expect(retries).toEqual([`${name}Exception`]);
    expect(await read(graph, name)).toEqual([note(name)]);
  });

  test.each([
    ...'InternalFailure AccessDenied CancelledByUser'.split(' ').map((name) => [name, 'unavailable']),
    ...'BadRequest FailureByQuery InvalidNumericData InvalidParameter MalformedQuery MethodNotAllowed MissingParameter QueryLimit QueryTooLarge UnsupportedOperation'
      .split(' ')
      .map((name) => [name, 'refused']),
  ])('%sException is final, and its text is not passed on', async (name, failure) => {
    const { graph } = await open();
    world.neptune.errors = [`${name}Exception`];
    const error = await write(graph, name).catch((error) => error);
    expect(error).toMatchObject({ failure, serverCode: `${name}Exception` });
    expect(`${error.stack} ${JSON.stringify(error)}`).not.toContain('ann@example.com');
    expect(world.neptune.traversals).toHaveLength(1);
  });

  test('a constraint that no retry cures is given up', async () => {
    const { graph } = await open();
    world.neptune.errors = Array(50).fill('ConstraintViolationException');
    await expect(write(graph, 'c')).rejects.toMatchObject({ failure: 'refused' });
    expect(world.neptune.traversals).toHaveLength(5);
  });

  test('a wait that would outlast the deadline is not begun', async () => {
    const { graph, retries } = await open();
    await read(graph);
    world.neptune.errors = ['MemoryLimitExceededException'];
    await expect(read(graph.within(1200))).rejects.toMatchObject({ failure: 'overloaded' });
    expect(retries).toEqual([]);
  });
});

test('after a failover one refusal retires every socket, and writes go on once DNS has caught up', async () => {
  const { graph, retries } = await open();
  await Promise.all([1, 2, 3, 4].map(() => read(graph)));
  world.neptune.failOver(2);
  await write(graph, 'after');
  await Promise.all(['d', 'e', 'f', 'g'].map((id) => write(graph, id)));
  expect(retries.filter((code) => code === 'ReadOnlyViolationException')).toHaveLength(3);
  expect(await read(graph, 'after')).toEqual([note('after')]);
});
