import { DescribeDBClustersCommand, NeptuneClient } from '@aws-sdk/client-neptune';
import type { DBCluster } from '@aws-sdk/client-neptune';
import { SetupError } from '../../domain/common/problem.js';
import { isEngineFrom } from './engine.js';

export interface NeptuneSettings {
  /** A cluster identifier, from which the endpoints and the rest are looked up. */
  cluster?: string;
  /** Whether to sign requests. Unset, it follows the cluster, or the endpoint's name. */
  iam?: boolean;
  loadRole?: string;
  /** An `s3://` prefix ending in `/`, where files wait for the bulk loader. */
  staging?: string;
  /** The cluster's `neptune_query_timeout`, which no traversal may ask to exceed. */
  queryTimeoutMs: number;
}

interface Settings {
  gremlinUrl?: string;
  readerUrl?: string;
  neptune: NeptuneSettings;
}

/** A Neptune cluster, as settings and AWS describe it. */
export interface Cluster {
  url: string;
  readerUrl?: string;
  region: string;
  iam: boolean;
  /** The role that the bulk loader reads S3 with. */
  loadRole?: string;
  /** Known only when the cluster was looked up by its identifier. */
  described?: { status: string; engineVersion: string; activeRoles: string[] };
}

/** The first engine with TinkerPop 3.7. */
const OLDEST_ENGINE = '1.3.2.0';
const LOOKUP_TIMEOUT_MS = 10_000;
const ENDPOINT = /\.(?:([a-z0-9-]+)\.neptune\.amazonaws\.com|neptune\.([a-z0-9-]+)\.amazonaws\.com\.cn)$/;

/** Whether the settings name Neptune rather than a plain Gremlin Server. */
export function namesNeptune({ gremlinUrl, neptune }: Settings): boolean {
  if (neptune.cluster ?? neptune.loadRole ?? neptune.staging ?? neptune.iam) return true;
  return gremlinUrl !== undefined && ENDPOINT.test(new URL(gremlinUrl).hostname);
}

async function findRegion(client: NeptuneClient, url?: string): Promise<string> {
  const named = url === undefined ? null : ENDPOINT.exec(new URL(url).hostname);
  try {
    return named?.[1] ?? named?.[2] ?? (await client.config.region());
  } catch {
    throw new SetupError('AWS_REGION must be set to use Neptune.');
  }
}

async function describe(client: NeptuneClient, identifier: string, region: string): Promise<DBCluster> {
  const missing = new SetupError(`KINDRED_NEPTUNE_CLUSTER: there is no cluster ${identifier} in ${region}.`);
  const { DBClusters: [cluster] = [] } = await client
    .send(new DescribeDBClustersCommand({ DBClusterIdentifier: identifier }), {
      abortSignal: AbortSignal.timeout(LOOKUP_TIMEOUT_MS),
    })
    .catch((error: NodeJS.ErrnoException) => {
      if (error.name === 'DBClusterNotFoundFault') throw missing;
      throw new SetupError(
        `KINDRED_NEPTUNE_CLUSTER could not be looked up (${error.code ?? error.name}). That takes AWS credentials, ` +
          'rds:DescribeDBClusters and a route to the RDS API; or set KINDRED_GREMLIN_URL instead.',
      );
    });
  if (!cluster) throw missing;
  // The same API describes Aurora and DocumentDB clusters.
  if (cluster.Engine !== 'neptune') {
    throw new SetupError(`KINDRED_NEPTUNE_CLUSTER: ${identifier} runs ${cluster.Engine}, not Neptune.`);
  }
  if (!cluster.Endpoint) {
    throw new SetupError(`KINDRED_NEPTUNE_CLUSTER: ${identifier} has no endpoint yet (${cluster.Status}).`);
  }
  if (!isEngineFrom(cluster.EngineVersion ?? '', OLDEST_ENGINE)) {
    throw new SetupError(
      `KINDRED_NEPTUNE_CLUSTER: ${identifier} runs engine ${cluster.EngineVersion}. Upgrade it to ${OLDEST_ENGINE} or later.`,
    );
  }
  return cluster;
}

/** What a setting states wins over what AWS says, so that a proxy or a custom endpoint can be used. */
export async function findCluster({ gremlinUrl, readerUrl, neptune }: Settings): Promise<Cluster> {
  const client = new NeptuneClient({});
  try {
    const region = await findRegion(client, gremlinUrl);
    const found = neptune.cluster === undefined ? undefined : await describe(client, neptune.cluster, region);
    const urlOf = (host?: string): string => `wss://${host}:${found?.Port ?? 8182}/gremlin`;
    const activeRoles = (found?.AssociatedRoles ?? []).flatMap(({ RoleArn, Status }) =>
      RoleArn && Status === 'ACTIVE' ? RoleArn : [],
    );
    return {
      url: gremlinUrl ?? urlOf(found?.Endpoint),
      readerUrl: gremlinUrl || !found?.ReaderEndpoint ? readerUrl : urlOf(found.ReaderEndpoint),
      region,
      iam: neptune.iam ?? found?.IAMDatabaseAuthenticationEnabled ?? true,
      loadRole: neptune.loadRole ?? (activeRoles.length === 1 ? activeRoles[0] : undefined),
      described: found && {
        status: found.Status ?? '',
        engineVersion: found.EngineVersion ?? '',
        activeRoles,
      },
    };
  } finally {
    client.destroy();
  }
}
