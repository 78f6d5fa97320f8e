import { readFileSync } from 'node:fs';
import { OptionsError, readOptions } from '../../infra/cdk/options.js';
import { Storage } from '../../src/adapters/files/storage.js';
import { findCluster } from '../../src/adapters/neptune/cluster.js';
import { packagePath } from '../../src/adapters/runtime/package.js';
import { readSettings } from '../../src/cli/settings.js';
import { ACCOUNT, REQUIRED, synthesise } from './template.js';

const read = (file) => readFileSync(packagePath(file), 'utf8');

let stack, container;
beforeAll(async () => {
  const more = { sources: ['s3://lake/spark/out'], policy: 'notebook.yaml', alarmEmail: 'ops@example.com' };
  stack = await synthesise({ ...REQUIRED, ...more });
  [container] = stack.one('ECS::TaskDefinition').ContainerDefinitions;
});

/** Each thing that a policy allows, as `action resource [prefix]`. */
const grants = ({ PolicyDocument }) =>
  PolicyDocument.Statement.flatMap(({ Action, Resource, Condition }) =>
    [Action]
      .flat()
      .flatMap((action) =>
        [Resource]
          .flat()
          .map((resource) => [action, resource, Condition?.StringLike['s3:prefix']].join(' ').trim()),
      ),
  ).sort();

test('the stack synthesises without a warning or a lookup, and cannot be deleted by mistake', () => {
  expect(stack.stderr).toBe('');
  expect(stack.manifest.missing).toBeUndefined();
  expect(stack.manifest.artifacts.Kindred.properties.terminationProtection).toBe(true);
});

test('the VPC has no way to the internet, and every subnet reaches S3', () => {
  for (const kind of ['InternetGateway', 'NatGateway', 'Route'])
    expect(stack.all(`EC2::${kind}`)).toEqual([]);
  const tables = stack.all('EC2::RouteTable').map(({ id }) => id);
  expect(tables).toHaveLength(4);
  expect(stack.one('EC2::VPCEndpoint', /S3/).RouteTableIds.sort()).toEqual(tables.sort());
  const named = stack.all('EC2::VPCEndpoint').filter(({ PrivateDnsEnabled }) => PrivateDnsEnabled);
  expect(named.map(({ ServiceName }) => ServiceName.split('eu-west-1.')[1]).sort()).toEqual([
    'ecr.api',
    'ecr.dkr',
    'logs',
    'secretsmanager',
  ]);
});

test('clients reach only the balancer, it only the tasks, and they alone the graph', () => {
  const nameOf = (id) => /Balancer|Tasks|Graph|Endpoints/.exec(id)[0];
  const rules = [
    ...stack.all('EC2::SecurityGroupIngress'),
    ...stack
      .all('EC2::SecurityGroup')
      .flatMap(({ id, SecurityGroupIngress = [] }) =>
        SecurityGroupIngress.map((rule) => ({ ...rule, GroupId: id })),
      ),
  ].map(
    ({ CidrIp, SourceSecurityGroupId, GroupId, FromPort, ToPort }) =>
      `${CidrIp ?? nameOf(SourceSecurityGroupId)} > ${nameOf(GroupId)} ${FromPort}-${ToPort}`,
  );
  expect(rules.sort()).toEqual([
    '10.0.0.0/16 > Balancer 443-443',
    '10.9.1.0/24 > Balancer 443-443',
    'Balancer > Tasks 8080-8080',
    'Tasks > Endpoints 443-443',
    'Tasks > Graph 8182-8182',
  ]);
});

test('Neptune is encrypted, signed for, backed up and kept, with a replica in another zone', () => {
  const key = stack.one('KMS::Key');
  expect(key).toMatchObject({ EnableKeyRotation: true, DeletionPolicy: 'Retain' });
  const cluster = stack.one('Neptune::DBCluster');
  expect(cluster).toMatchObject({
    StorageEncrypted: true,
    KmsKeyId: key.id,
    IamAuthEnabled: true,
    BackupRetentionPeriod: 14,
    DeletionProtection: true,
    DeletionPolicy: 'Retain',
    UpdateReplacePolicy: 'Retain',
    AssociatedRoles: [{ RoleArn: expect.stringContaining(stack.one('IAM::Role', /LoadRole/).id) }],
  });
  expect(
    cluster.SnapshotIdentifier ?? cluster.RestoreToTime ?? cluster.EnableCloudwatchLogsExports,
  ).toBeUndefined();
  const instances = stack.all('Neptune::DBInstance');
  expect(instances.map(({ AvailabilityZone }) => AvailabilityZone)).toEqual(['zone-0', 'zone-1']);
  expect(stack.one('ECS::Service').DependsOn).toEqual(expect.arrayContaining(instances.map(({ id }) => id)));
});

test('the bucket is private, takes only TLS, and lets staged files expire', () => {
  const bucket = stack.one('S3::Bucket');
  expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
  expect(bucket.DeletionPolicy).toMatch(/^Retain/);
  expect(bucket.LifecycleConfiguration.Rules.filter((rule) => rule.ExpirationInDays)).toEqual([
    { Prefix: 'staging/', ExpirationInDays: 2, Status: 'Enabled' },
  ]);
  expect(stack.one('S3::BucketPolicy').PolicyDocument.Statement).toMatchObject([
    { Effect: 'Deny', Action: 's3:*', Condition: { Bool: { 'aws:SecureTransport': 'false' } } },
  ]);
});

test('each role may do what it must, and nothing else', () => {
  const queries = ['Read', 'Write', 'Delete'].map((verb) => `${verb}DataViaQuery`);
  const loader = ['StartLoaderJob', 'GetLoaderJobStatus', 'ListLoaderJobs', 'CancelLoaderJob'];
  const graph = `arn:aws:neptune-db:eu-west-1:${ACCOUNT}:cluster-RESOURCE/*`;
  const s3 = (bucket, prefix, ...more) => [
    `s3:ListBucket arn:aws:s3:::${bucket} ${prefix}/*`,
    ...['GetObject', ...more].map((action) => `s3:${action} arn:aws:s3:::${bucket}/${prefix}/*`),
  ];
  const write = ['PutObject', 'DeleteObject', 'AbortMultipartUpload'];
  expect(grants(stack.one('IAM::Policy', /TaskRole/))).toEqual(
    [
      ...[...queries, ...loader, 'GetEngineStatus'].map((action) => `neptune-db:${action} ${graph}`),
      ...s3('files', 'loads'),
      ...s3('lake', 'spark/out'),
      ...s3('files', 'analyses', ...write),
      ...s3('files', 'staging', ...write),
    ].sort(),
  );

  const loadRole = stack.one('IAM::Role', /LoadRole/);
  expect(loadRole.AssumeRolePolicyDocument.Statement).toMatchObject([
    { Principal: { Service: 'rds.amazonaws.com' } },
  ]);
  expect(loadRole.Policies.flatMap(grants)).toEqual([
    's3:Get* arn:aws:s3:::files',
    's3:Get* arn:aws:s3:::files/staging/*',
    's3:List* arn:aws:s3:::files',
    's3:List* arn:aws:s3:::files/staging/*',
  ]);

  const starter = grants(stack.one('IAM::Policy', /ExecutionRole/));
  expect(starter).toContain(`secretsmanager:GetSecretValue ${REQUIRED.apiKeysSecretArn}`);
  expect(starter.filter((grant) => grant.includes('*'))).toEqual(['ecr:GetAuthorizationToken *']);
  expect(stack.all('IAM::Role').map((role) => role.ManagedPolicyArns)).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test('the balancer is internal, speaks TLS alone, and keeps tasks through a failover', () => {
  expect(stack.one('ElasticLoadBalancingV2::LoadBalancer').Scheme).toBe('internal');
  expect(stack.one('ElasticLoadBalancingV2::Listener')).toMatchObject({
    Port: 443,
    Protocol: 'HTTPS',
    SslPolicy: expect.stringContaining('TLS13-1-2'),
    Certificates: [{ CertificateArn: REQUIRED.certificateArn }],
  });
  expect(stack.one('ElasticLoadBalancingV2::TargetGroup').HealthCheckPath).toBe('/healthz');
  expect(stack.one('ECS::Service')).toMatchObject({
    LaunchType: 'FARGATE',
    DeploymentConfiguration: { MinimumHealthyPercent: 100, DeploymentCircuitBreaker: { Rollback: true } },
    NetworkConfiguration: { AwsvpcConfiguration: { AssignPublicIp: 'DISABLED' } },
  });
});

test('the service scales with load, before the one thread that serves is full, and a deployment does not reset it', () => {
  expect(stack.one('ApplicationAutoScaling::ScalableTarget')).toMatchObject({
    MinCapacity: 2,
    MaxCapacity: 8,
  });
  const policy = stack.one('ApplicationAutoScaling::ScalingPolicy').TargetTrackingScalingPolicyConfiguration;
  expect(policy.PredefinedMetricSpecification.PredefinedMetricType).toBe('ECSServiceAverageCPUUtilization');
  expect(policy.TargetValue).toBeLessThan((100 * 1024) / stack.one('ECS::TaskDefinition').Cpu);
  expect(stack.one('ECS::Service').DesiredCount).toBeUndefined();
});

test("the dictionary's garbage collection is off unless asked for", async () => {
  expect(stack.all('Neptune::DBClusterParameterGroup')).toEqual([]);
  const collecting = await synthesise({ ...REQUIRED, dictionaryGc: 'enabled' });
  const group = collecting.one('Neptune::DBClusterParameterGroup');
  expect(group).toMatchObject({
    Family: 'neptune1.4',
    Parameters: { neptune_lab_mode: 'DictionaryGCMode=enabled' },
    DeletionPolicy: 'Retain',
  });
  expect(collecting.one('Neptune::DBCluster').DBClusterParameterGroupName).toBe(group.id);
});

test("the task's environment is one that Kindred accepts, and means what the stack built", async () => {
  const env = Object.fromEntries(container.Environment.map(({ Name, Value }) => [Name, Value]));
  expect(container.Secrets).toEqual([{ Name: 'KINDRED_API_KEYS', ValueFrom: REQUIRED.apiKeysSecretArn }]);
  expect(() => readSettings(env)).toThrow('KINDRED_API_KEYS must be set');
  for (const name of Object.keys(env)) expect(read('docs/settings.md')).toContain(`\`${name}\``);

  const settings = readSettings({ ...env, KINDRED_API_KEYS: 'oncall:ops:secret' });
  expect(settings).toMatchObject({
    host: '0.0.0.0',
    port: container.PortMappings[0].ContainerPort,
    policyPath: '/app/policies/notebook.yaml',
    neptune: { cluster: undefined, staging: 's3://files/staging/' },
  });
  // With no cluster to look up, this asks AWS nothing.
  expect(await findCluster(settings)).toEqual({
    url: 'wss://graph.cluster-x.eu-west-1.neptune.amazonaws.com:8182/gremlin',
    readerUrl: 'wss://graph.cluster-ro-x.eu-west-1.neptune.amazonaws.com:8182/gremlin',
    region: 'eu-west-1',
    iam: true,
    loadRole: stack.one('Neptune::DBCluster').AssociatedRoles[0].RoleArn,
  });
  const storage = new Storage(settings.locations);
  for (const url of ['s3://files/loads/a', 's3://files/analyses/a', 's3://lake/spark/out/a']) {
    await expect(storage.resolve(url)).resolves.toMatchObject({ scheme: 's3' });
  }
  await expect(storage.resolve('s3://files/staging/a')).rejects.toMatchObject({ status: 403 });
});

test('the container is not root, writes only to its scratch folder, and is built from source alone', () => {
  const dockerfile = read('Dockerfile');
  expect(dockerfile.slice(dockerfile.lastIndexOf('\nFROM '))).toMatch(/^USER [1-9]\d*:[1-9]\d*$/m);
  expect(container).toMatchObject({
    ReadonlyRootFilesystem: true,
    LinuxParameters: { Capabilities: { Drop: ['ALL'] } },
  });
  const [{ ContainerPath: scratch }] = container.MountPoints;
  for (const text of [`VOLUME ["${scratch}"]`, `TMPDIR=${scratch} `]) expect(dockerfile).toContain(text);

  const copied = [...dockerfile.matchAll(/^COPY (?!--from)(.+) \S+$/gm)].flatMap(([, from]) =>
    from.split(' '),
  );
  const outside = stack.buildContext.filter((file) => !/^(src|policies)\//.test(file));
  expect(outside.sort()).toEqual([...new Set([...copied, 'scripts', 'Dockerfile', '.dockerignore'])].sort());
});

test('every alarm notifies the topic and is in the runbook, whose outputs all exist', () => {
  const topic = stack.one('SNS::Topic').id;
  expect(stack.one('SNS::Subscription')).toMatchObject({ TopicArn: topic, Endpoint: 'ops@example.com' });
  const alarms = stack.all('CloudWatch::Alarm');
  for (const alarm of alarms) expect(alarm.AlarmActions).toEqual([topic]);
  const runbook = read('docs/runbook.md');
  const [, table] = /^## Alarms$(.+?)^## /ms.exec(runbook);
  expect([...table.matchAll(/^\| `(\w+)` \|/gm)].map(([, name]) => `Kindred-${name}`).sort()).toEqual(
    alarms.map(({ AlarmName }) => AlarmName).sort(),
  );
  const used = [...(runbook + read('docs/deployment.md')).matchAll(/\$\(output (\w+)\)/g)].map(
    ([, name]) => name,
  );
  expect(used).toContain('NeptuneCluster');
  expect(stack.outputs).toEqual(expect.arrayContaining(used));
});

test.each([
  [{ snapshot: 'before-backfill' }, { SnapshotIdentifier: 'before-backfill' }],
  [
    { cluster: 'old', time: '2027-01-31T09:30:00Z' },
    { SourceDBClusterIdentifier: 'old', RestoreToTime: '2027-01-31T09:30:00Z' },
  ],
])('restoring %j changes nothing else of the cluster', async (restore, added) => {
  const restored = await synthesise({ ...REQUIRED, restore });
  expect(restored.one('Neptune::DBCluster')).toEqual({ ...stack.one('Neptune::DBCluster'), ...added });
});

describe('options', () => {
  test('cdk.json as it comes names the three that must be set', async () => {
    const { code, stderr } = await synthesise({}).catch((error) => error);
    expect(code).toBe(1);
    expect(stderr.match(/(?<=kindred\.)\w+(?=:)/g)).toEqual(Object.keys(REQUIRED));
  });

  test.each([
    { clientCidrs: ['10.0.0.0'] },
    { apiKeysSecretArn: `arn:aws:secretsmanager:eu-west-1:${ACCOUNT}:secret:kindred` },
    { vpcCidr: '10.0.0.0/24' },
    { tasks: 1 },
    { maxTasks: 3, tasks: 4 },
    { dictionaryGc: true },
    { dictionaryGc: 'enabled', neptuneEngineVersion: '1.4.2.0' },
    { neptuneEngineVersion: '1.2.1.0' },
    { sources: ['s3://lake/*'] },
    { sources: ['s3://lake/a,s3://other'] },
    { sources: ['s3://lake/../a'] },
    { policy: 'absent.yaml' },
    { restore: { cluster: 'old' } },
    { restore: { snapshot: 'one', cluster: 'old', time: '2027-01-31T09:30:00Z' } },
    { restoer: { snapshot: 'one' } },
  ])('%j is refused by name', (option) => {
    const reading = () => readOptions({ ...REQUIRED, ...option });
    expect(reading).toThrow(OptionsError);
    expect(reading).toThrow(Object.keys(option)[0]);
  });
});
