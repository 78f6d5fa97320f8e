import type { GetEngineStatusCommandOutput as Engine } from '@aws-sdk/client-neptunedata';
import { defaultProvider } from '@aws-sdk/credential-provider-node';
import { SetupError } from '../../domain/common/problem.js';
import { contains, parseLocation } from '../../adapters/files/location.js';
import type { Location } from '../../adapters/files/location.js';
import { systemId, systemLabel } from '../../store/format.js';
import type { Graph } from '../../store/graph.js';
import { deleteRecords, readRecords } from '../../store/records.js';
import { findCluster } from '../../adapters/neptune/cluster.js';
import type { Cluster } from '../../adapters/neptune/cluster.js';
import { isEngineFrom } from '../../adapters/neptune/engine.js';
import { Loader } from '../../adapters/neptune/loader.js';
import { connectOptions } from '../remote-graph.js';
import { endingOf } from '../../adapters/neptune/replies.js';
import { writeLoadRow } from '../../adapters/neptune/csv.js';
import { Staging } from '../../adapters/neptune/staging.js';
import type { StagedRun } from '../../adapters/neptune/staging.js';
import type { Settings } from '../../app/contract/settings.js';
import type { Check, Outcome } from './finding.js';
import { checkGraph, PROBE, probeRecord, usingGraph } from './graph.js';
import { checkPlans } from './plans.js';

/** How long the test load may wait behind others. */
const LOAD_TIMEOUT_MS = 60_000;
/** The first engine on a TinkerPop line that Kindred is not tested against. */
const UNTESTED_ENGINE = '1.6';

export async function checkNeptune(check: Check, settings: Settings): Promise<void> {
  const { neptune, timeoutMs } = settings;
  const needsCredentials = neptune.iam !== false || (neptune.cluster ?? neptune.staging) !== undefined;
  if (needsCredentials && !(await check('credentials', findCredentials))) return;

  let cluster!: Cluster;
  if (!(await check('cluster', async () => describeCluster((cluster = await findCluster(settings)))))) return;
  const options = connectOptions(settings, cluster);
  const canWrite = await checkGraph(check, options, timeoutMs);

  const loader = new Loader(cluster, { pollMs: 200, outageMs: 0, settleMs: 1000 });
  try {
    let engine: Engine | undefined;
    if (canWrite)
      await check('engine', async () =>
        checkEngine((engine = await loader.engineStatus()), neptune.queryTimeoutMs),
      );
    if (engine) await check('erasure', () => checkDictionary(engine?.labMode));
    if (canWrite) await check('query plans', () => checkPlans(loader));
    if (neptune.staging === undefined) {
      const warn = "Loads go through Gremlin. Set KINDRED_NEPTUNE_STAGING to use Neptune's bulk loader.";
      await check('staging', () => ({ warn }));
      return;
    }
    const { staging } = neptune;
    const canStage = await check('staging', () => checkStaging(staging, settings.locations));
    const hasRole = await check('load role', () => checkLoadRole(cluster));
    if (!canWrite || !canStage || !hasRole) return;
    await check('bulk loader', () =>
      usingGraph(options, timeoutMs, (graph) => tryLoad(graph, loader, new Staging(staging).newRun(PROBE))),
    );
  } finally {
    loader.close();
  }
}

async function findCredentials(): Promise<string> {
  const { accessKeyId, sessionToken } = await defaultProvider()().catch(() => {
    throw new SetupError(
      'No AWS credentials were found. Attach a role, or set AWS_PROFILE or the AWS_* keys.',
    );
  });
  return `Found ${sessionToken ? 'temporary' : 'long-term'} AWS credentials, key …${accessKeyId.slice(-4)}.`;
}

function describeCluster({ described, region, iam }: Cluster): Outcome {
  const found = `Neptune in ${region}${described ? ` is ${described.status}` : ''}`;
  if (!iam) return { warn: `${found}. Requests are not signed: turn on the cluster's IAM authentication.` };
  if (described && !['available', 'backing-up'].includes(described.status)) {
    return { warn: `${found}. Wait until it is available.` };
  }
  return `${found}. Requests are signed.`;
}

function checkEngine({ dbEngineVersion = '', status, settings }: Engine, queryTimeoutMs: number): Outcome {
  const allowedMs = Number(settings?.clusterQueryTimeoutInMs);
  if (allowedMs < queryTimeoutMs) {
    throw new SetupError(
      `The cluster allows a traversal ${allowedMs} ms, and refuses one that asks for more. ` +
        `Set KINDRED_NEPTUNE_QUERY_TIMEOUT_MS=${allowedMs}.`,
    );
  }
  const found = `Engine ${dbEngineVersion} is ${status === 'recovery' ? 'recovering' : status}.`;
  if (isEngineFrom(dbEngineVersion, UNTESTED_ENGINE)) {
    return { warn: `${found} Kindred is written for engines 1.4 and 1.5: try it on a clone first.` };
  }
  return status === 'healthy' ? found : { warn: `${found} Wait until it is healthy.` };
}

/** Neptune keeps each id and text in a dictionary, which a drop leaves alone. An identifier's id is the email itself. */
function checkDictionary(labMode: Engine['labMode']): Outcome {
  const mode = /Mode=(\w+)/.exec(labMode?.DictionaryGC ?? '')?.[1] ?? 'disabled';
  const condition = 'It runs only while the writer has 15 GB of memory free, and Neptune Streams are off.';
  if (mode === 'enabled') return `Dictionary garbage collection is on. ${condition}`;
  return {
    warn:
      `Dictionary garbage collection is ${mode}, so an erased customer's emails and details stay in Neptune's storage, ` +
      `though no query finds them. Set DictionaryGCMode=enabled in neptune_lab_mode, and reboot the writer. ${condition}`,
  };
}

async function checkStaging(prefix: string, locations: readonly string[]): Promise<Outcome> {
  const run = new Staging(prefix).newRun(PROBE);
  await run.write({ probe: `~id\n${PROBE}\n` });
  await run.column('probe', '~id').finally(() => run.remove());
  const found = `${prefix} can be written, listed, read and emptied.`;
  const staging = parseLocation(prefix) as Location;
  const shared = locations.find((location) => contains(parseLocation(location) as Location, staging));
  return shared ? { warn: `${found} But a load of ${shared} would read it: move it out of there.` } : found;
}

function checkLoadRole({ loadRole, described }: Cluster): string {
  const attach = 'Attach it with `aws neptune add-role-to-db-cluster`, and let rds.amazonaws.com assume it.';
  if (loadRole === undefined) {
    throw new SetupError(
      described?.activeRoles.length === 0
        ? `The cluster has no role to read S3 with. Create one. ${attach}`
        : "Set KINDRED_NEPTUNE_LOAD_ROLE to the cluster's role that may read the staging prefix.",
    );
  }
  if (described && !described.activeRoles.includes(loadRole)) {
    throw new SetupError(`${loadRole} is not an active role of the cluster. ${attach}`);
  }
  return described ? `${loadRole} is attached to the cluster.` : `${loadRole} is set.`;
}

/** Only a real load shows that the role, the bucket's policy and the VPC's S3 endpoint work together. */
async function tryLoad(graph: Graph, loader: Loader, run: StagedRun): Promise<Outcome> {
  const probe = probeRecord();
  const row = writeLoadRow([systemId(PROBE, probe.id), systemLabel(PROBE), JSON.stringify(probe)]) ?? '';
  const patience = AbortSignal.timeout(LOAD_TIMEOUT_MS);
  try {
    await run.write({ probe: `~id,~label,record:String(single)\n${row}` });
    const loadId = await loader.start(run.source);
    const load = await loader.finished(loadId, patience).catch((error: unknown) => {
      if (!patience.aborted) throw error;
    });
    // These two do nothing now but show that the role may call them.
    await loader.find(run.source, { latest: 1 });
    await loader.cancel(loadId);
    if (patience.aborted)
      return { warn: 'A test load was accepted but had to wait. Try again when none runs.' };
    const { cause } = endingOf(load ?? undefined, []);
    if (cause) throw new SetupError(cause);
    const [stored] = await readRecords(graph, PROBE, [probe.id]);
    if (stored?.body !== probe.body)
      throw new SetupError(`Load ${loadId} did not store its vertex. See its errors.`);
    return 'Loaded a test vertex from S3.';
  } finally {
    await run.remove();
    await deleteRecords(graph, PROBE, [probe.id]);
  }
}
