import { tmpdir } from 'node:os';
import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import { examine } from '../../src/cli/doctor/examine.js';
import { connect } from '../../src/store/connection/connect.js';
import { Graph } from '../../src/store/graph.js';
import { DEFAULT_POLICY } from '../../src/domain/policy/policy.js';
import { LOAD_ROLE } from './stand-in/index.js';
import { HttpError } from './stand-in/loader.js';
import { useNeptune } from './stand-in/use.js';

const world = useNeptune();

async function doctor(env) {
  const findings = [];
  const report = (finding) => findings.push(finding);
  await examine({ env: { KINDRED_TIMEOUT_MS: '30000', ...env }, readPolicy: () => DEFAULT_POLICY, report });
  return findings;
}

const onNeptune = (env = {}) => doctor({ ...world.neptune.env, ...env });
const troubles = (findings) =>
  findings.flatMap(({ status, check, message }) => (status === 'ok' ? [] : `${status} ${check}: ${message}`));

async function stagedFiles() {
  const connection = connect(world.server);
  const vertices = await new Graph(connection, 60_000).read('all', (g) => g.V().id());
  await connection.close();
  const { Contents = [] } = await world.s3.client.send(new ListObjectsV2Command({ Bucket: world.s3.bucket }));
  return [...vertices, ...Contents];
}

test('a sound deployment passes every check, a real bulk load among them, and is left as it was', async () => {
  const findings = await onNeptune({ KINDRED_LOCATIONS: `${world.s3.url}/loads` });
  expect(troubles(findings)).toEqual([]);
  expect(findings.map(({ check }) => check).join()).toBe(
    'settings,policy,credentials,cluster,writer,reader,engine,erasure,query plans,staging,load role,bulk loader,location',
  );
  expect(world.neptune.loader.loads).toMatchObject([{ status: 'LOAD_COMPLETED' }]);
  expect(await stagedFiles()).toEqual([]);
});

const refusal = (method, status, message) => (neptune) =>
  neptune.httpFaults.push({ method, status, message });

const planning = (part, plan) => (neptune) =>
  (neptune.plans = (script) => (script.includes(part) ? plan() : {}));
function refuseScript() {
  throw new HttpError(400, 'MalformedQueryException', 'Not parsed');
}

test.each([
  [/^fail settings: PORT must/, { PORT: 'x' }],
  [/^fail cluster: .*no cluster other/, { KINDRED_NEPTUNE_CLUSTER: 'other' }],
  [/^fail writer: .*WriteDataViaQuery/, (neptune) => (neptune.denyWrites = true)],
  [/^fail engine: .*KINDRED_NEPTUNE_QUERY_TIMEOUT_MS=60000/, (neptune) => (neptune.queryTimeoutMs = 60_000)],
  [/^fail engine: .*neptune-db:GetEngineStatus/, (neptune) => (neptune.denyStatus = true)],
  [
    /^warn erasure: .* is disabled, so an erased .*DictionaryGCMode=enabled/,
    (neptune) => (neptune.dictionaryGc = undefined),
  ],
  [/^warn erasure: .* is soft_delete/, (neptune) => (neptune.dictionaryGc = 'soft_delete')],
  [
    /^warn query plans: These would scan the graph.*: countTagged\./,
    planning('.limit(100).count()', () => ({ scans: true })),
  ],
  [
    /^warn query plans: .*native path: freezeHistory \(from NotStep\)\./,
    planning("hasNot('history')", () => ({ slow: 'NotStep' })),
  ],
  [
    /^warn query plans: Neptune gave no plan for freezeHistory\. .*MalformedQuery/,
    planning("hasNot('history')", refuseScript),
  ],
  [/^warn engine: .*try it on a clone/, (neptune) => (neptune.engineVersion = '1.10.0.0')],
  [/^warn staging: Loads go through Gremlin/, { KINDRED_NEPTUNE_STAGING: '' }],
  [/^warn staging: .*move it out/, { KINDRED_LOCATIONS: 's3://kindred' }],
  [/^fail staging: .*no such bucket/, { KINDRED_NEPTUNE_STAGING: 's3://absent/staging' }],
  [/^fail location: .*no such bucket/, { KINDRED_LOCATIONS: 's3://absent/loads' }],
  [/^fail load role: The cluster has no role/, (neptune) => (neptune.roles = [])],
  [/^fail load role: Set KINDRED_NEPTUNE_LOAD_ROLE/, (neptune) => neptune.roles.push(`${LOAD_ROLE}-2`)],
  [/^fail load role: .*not an active role/, { KINDRED_NEPTUNE_LOAD_ROLE: `${LOAD_ROLE}-2` }],
  [/^fail bulk loader: .*S3 gateway endpoint/, refusal('POST', 500, 'Unable to connect to S3 endpoint.')],
  [/^fail bulk loader: .*CancelLoaderJob/, refusal('DELETE', 403)],
  [
    /^fail bulk loader: .*Give the load role s3:Get\* and s3:List\*/,
    ({ loader }) => loader.scripts.push({ status: 'LOAD_FAILED', feed: 'LOAD_S3_ACCESS_DENIED_ERROR' }),
  ],
  [
    /^fail bulk loader: .*did not store its vertex/,
    ({ loader }) => loader.scripts.push({ skip: () => true }),
  ],
])('it says %s, and nothing else', async (expected, fault) => {
  if (typeof fault === 'function') fault(world.neptune);
  const findings = await onNeptune(typeof fault === 'function' ? {} : fault);
  expect(troubles(findings)).toEqual([expect.stringMatching(expected)]);
  expect(await stagedFiles()).toEqual([]);
});

test.each([
  ['ws://127.0.0.1:PORT/gremlin', 'true', /Neptune takes only wss/],
  ['wss://127.0.0.1:PORT/sparql', 'true', /usually \/gremlin/],
  ['wss://127.0.0.1:PORT/gremlin', 'false', /Http403.*KINDRED_NEPTUNE_IAM=true/],
  ['wss://localhost:PORT/gremlin', 'true', /not at a reader/],
])('%s with signing %s is told %s', async (url, iam, remedy) => {
  const findings = await doctor({
    KINDRED_GREMLIN_URL: url.replace('PORT', world.neptune.port),
    KINDRED_NEPTUNE_IAM: iam,
    KINDRED_TIMEOUT_MS: '5000',
  });
  expect(findings.filter(({ status }) => status === 'fail')).toEqual([
    { check: 'writer', status: 'fail', message: expect.stringMatching(remedy) },
  ]);
});

describe('with no remote graph', () => {
  test('it starts a server on a scratch folder', async () => {
    const findings = await doctor({
      KINDRED_DATA_DIR: `${tmpdir()}/kindred-absent/graph`,
      KINDRED_HEAP: '256m',
    });
    expect(troubles(findings)).toEqual([]);
    expect(findings.map(({ check }) => check).join()).toBe(
      'settings,policy,data folder,java,local server,writer',
    );
  });

  test('it names a missing Java and a data folder that cannot be', async () => {
    const { JAVA_HOME = '' } = process.env;
    process.env.JAVA_HOME = `${tmpdir()}/kindred-absent`;
    const findings = await doctor({ KINDRED_DATA_DIR: `${import.meta.filename}/graph` }).finally(() =>
      Object.assign(process.env, { JAVA_HOME }),
    );
    expect(troubles(findings)).toEqual([
      expect.stringMatching(/^fail data folder: .*is not a folder/),
      expect.stringMatching(/^fail java: .*Install JDK 17/),
    ]);
  });
});
