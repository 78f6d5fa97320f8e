import { defaultProvider } from '@aws-sdk/credential-provider-node';
import { connect } from '../store/connection/connect.js';
import type { ConnectOptions } from '../store/connection/connect.js';
import type { Observer, PooledConnection } from '../store/connection/types.js';
import type { Sink } from '../app/loads/sink.js';
import type { Settings } from '../app/contract/settings.js';
import { findCluster, namesNeptune } from '../adapters/neptune/cluster.js';
import type { Cluster } from '../adapters/neptune/cluster.js';
import { engineVersions } from '../adapters/neptune/engine.js';
import { Loader } from '../adapters/neptune/loader.js';
import { handshakeSigner } from '../adapters/neptune/signing.js';
import { BulkSink } from '../app/loads/bulk/sink.js';
import { Staging } from '../adapters/neptune/staging.js';

export interface RemoteGraph {
  connection: PooledConnection;
  /** Present if loads are to go through Neptune's bulk loader. */
  sink?: Sink;
}

/** For a cluster, or else for the plain Gremlin Server that the settings name. */
export function connectOptions(settings: Settings, cluster?: Cluster): ConnectOptions {
  const { gremlinUrl = '', readerUrl, poolSize, queueLimit } = settings;
  if (!cluster) return { url: gremlinUrl, readerUrl, poolSize, queueLimit };
  const headers = cluster.iam ? handshakeSigner(cluster.region, defaultProvider()) : undefined;
  return {
    url: cluster.url,
    readerUrl: cluster.readerUrl,
    headers,
    neptune: { timeoutMs: settings.neptune.queryTimeoutMs, versionAt: engineVersions(headers) },
    poolSize,
    queueLimit,
  };
}

/** For settings that name a remote graph. It need not be up: sockets are opened as traversals need them. */
export async function openRemoteGraph(settings: Settings, observer?: Observer): Promise<RemoteGraph> {
  const cluster = namesNeptune(settings) ? await findCluster(settings) : undefined;
  const { staging } = settings.neptune;
  return {
    connection: connect({ ...connectOptions(settings, cluster), observer }),
    sink: cluster && staging ? new BulkSink(new Loader(cluster), new Staging(staging)) : undefined,
  };
}
