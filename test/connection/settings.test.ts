import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { SetupError } from '../../src/domain/common/problem.js';
import { namesRemoteGraph, readSettings } from '../../src/cli/settings.js';

function refusal(env) {
  try {
    readSettings(env);
  } catch (error) {
    expect(error).toBeInstanceOf(SetupError);
    return error.message;
  }
  return undefined;
}

test('with nothing set, it serves loopback from a local graph and allows no location', () => {
  const settings = readSettings({});
  expect(settings).toMatchObject({
    port: 8080,
    host: '127.0.0.1',
    dataDir: path.resolve('.kindred'),
    locations: [],
    apiKeys: [],
    walkLimit: 5000,
    timeoutMs: 5000,
  });
  expect(namesRemoteGraph(settings)).toBe(false);
});

test('an empty variable counts as unset', () => {
  expect(readSettings({ PORT: '', HOST: ' ', KINDRED_GREMLIN_URL: '', KINDRED_API_KEYS: '' })).toEqual(
    readSettings({}),
  );
});

test('lists may have spaces and a closing comma, and a secret may hold colons', () => {
  const settings = readSettings({
    KINDRED_API_KEYS: 'shop:checkout:a:b:c, ann:reviewer:x,',
    KINDRED_LOCATIONS: 's3://bucket/in/, file:///data',
  });
  expect(settings.apiKeys).toEqual([
    { name: 'shop', role: 'checkout', secret: 'a:b:c' },
    { name: 'ann', role: 'reviewer', secret: 'x' },
  ]);
  expect(settings.locations).toEqual(['s3://bucket/in/', 'file:///data']);
});

test('an endpoint without a path gets /gremlin, and a staging prefix its slash', () => {
  const settings = readSettings({
    KINDRED_GREMLIN_URL: 'ws://db:8182',
    KINDRED_NEPTUNE_STAGING: 's3://b/stage',
  });
  expect(settings.gremlinUrl).toBe('ws://db:8182/gremlin');
  expect(settings.neptune.staging).toBe('s3://b/stage/');
  expect(namesRemoteGraph(settings)).toBe(true);
});

test.each([
  ['PORT', '80a'],
  ['PORT', '65536'],
  ['HOST', 'http://localhost'],
  ['KINDRED_GREMLIN_URL', 'db:8182'],
  ['KINDRED_GREMLIN_URL', 'https://db:8182/gremlin'],
  ['KINDRED_READER_URL', 'ws://reader:8182'],
  ['KINDRED_LOCATIONS', 'https://example.com/'],
  ['KINDRED_LOCATIONS', 'file://data'],
  ['KINDRED_LOCATIONS', 's3://bucket/a/../b'],
  ['KINDRED_API_KEYS', ','],
  ['KINDRED_API_KEYS', 'ann:ops:'],
  ['KINDRED_API_KEYS', 'ann:ops:same,bob:checkout:same'],
  ['KINDRED_WALK_LIMIT', '0'],
  ['KINDRED_TIMEOUT_MS', '5s'],
  ['KINDRED_LOG_LEVEL', 'loud'],
  ['KINDRED_HEAP', '4'],
  ['KINDRED_POOL_SIZE', '-1'],
  ['KINDRED_NEPTUNE_CLUSTER', 'db.cluster-x.eu-west-1.neptune.amazonaws.com'],
  ['KINDRED_NEPTUNE_IAM', 'maybe'],
  ['KINDRED_NEPTUNE_LOAD_ROLE', 'loader'],
  ['KINDRED_NEPTUNE_STAGING', 's3://bucket/without-a-cluster/'],
])('%s=%s is refused by name', (name, value) => {
  expect(refusal({ [name]: value })).toMatch(new RegExp(`^${name} `));
});

test('without keys, only loopback may be served', () => {
  for (const HOST of ['localhost', '::1', '[::1]', '127.0.0.2']) expect(refusal({ HOST })).toBeUndefined();
  for (const HOST of ['0.0.0.0', '::', '127.example.com']) {
    expect(refusal({ HOST })).toMatch(/HOST.*KINDRED_API_KEYS/);
    expect(refusal({ HOST, KINDRED_API_KEYS: 'a:ops:s' })).toBeUndefined();
  }
});

test('however the keys are mistyped, the message holds no part of them', () => {
  const piece = fc.constantFrom('hunter2', 'hunter2é', ':', ',', 'ops', ' ');
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
      expect(refusal({ KINDRED_API_KEYS: pieces.join('') }) ?? '').not.toContain('hunter2');
    }),
  );
});

test('every variable that is read is documented', () => {
  const read = new Set();
  readSettings(new Proxy({}, { get: (_, name) => void read.add(name) }));
  const page = ['settings', 'sign-in'].map((name) => readFileSync(`docs/${name}.md`, 'utf8')).join();
  expect(read.size).toBeGreaterThan(10);
  expect([...read].filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
