import { EventEmitter } from 'node:events';
import type { Logger } from 'pino';
import { analysisJob } from '../app/analysis/job.js';
import { eraseFromResults } from '../app/analysis/results.js';
import { analysisRoutes } from '../app/analysis/routes.js';
import type { Context, Eraser } from '../app/contract/context.js';
import { SetupError } from '../domain/common/problem.js';
import type { Route } from '../app/contract/route.js';
import { Storage } from '../adapters/files/storage.js';
import { connect } from '../store/connection/connect.js';
import type { Observer, PooledConnection } from '../store/connection/types.js';
import { Graph } from '../store/graph.js';
import { startLocalGraph } from '../adapters/local-server/index.js';
import { serviceRoutes } from '../http/service-routes.js';
import type { JobKind } from '../app/jobs/kind.js';
import type { PeriodicTask } from '../app/jobs/periodic.js';
import { jobRoutes } from '../app/jobs/routes.js';
import { upgradeJob } from '../app/upgrade/job.js';
import { upgradeRoutes } from '../app/upgrade/routes.js';
import { adoptionJob } from '../app/loads/adoption.js';
import { loadJob } from '../app/loads/job.js';
import { loadRoutes } from '../app/loads/routes.js';
import { uploadRoutes } from '../app/loads/upload-routes.js';
import { uploadExpiry, withUploads } from '../app/loads/uploads.js';
import type { Sink } from '../app/loads/sink.js';
import { KeyedLocks } from '../adapters/runtime/locks.js';
import { createLog } from '../adapters/runtime/log.js';
import { lookupRoutes } from '../app/lookups/routes.js';
import { Metrics } from '../http/metrics.js';
import { metricsRoutes } from '../http/metrics-routes.js';
import { erasePayments } from '../app/payments/erasure.js';
import { paymentsLoad } from '../app/payments/load.js';
import { paymentRoutes } from '../app/payments/routes.js';
import { Priority } from '../store/connection/priority.js';
import { withoutRetiredTypes } from '../app/customers/directory.js';
import { identifierTypeRoutes } from '../app/customers/type-routes.js';
import { reportRoutes } from '../app/analysis/reports/routes.js';
import { reviewRoutes } from '../app/reviews/routes.js';
import { keepOthersCuts } from '../app/reviews/rules.js';
import { eraseRedemptions } from '../app/vouchers/erasure.js';
import { redemptionsLoad } from '../app/vouchers/file.js';
import { recountJob } from '../app/vouchers/recount.js';
import { voucherRoutes } from '../app/vouchers/routes.js';
import { settleRedemptions } from '../app/vouchers/settle.js';
import { namesRemoteGraph } from './settings.js';
import type { Settings } from '../app/contract/settings.js';
import { alertKeeper } from '../app/alerts/keeper.js';
import { alertRefiling } from '../app/alerts/refile.js';
import { alertRoutes } from '../app/alerts/routes.js';
import { overviewRoutes } from '../app/overview/routes.js';
import { auditRoutes } from '../app/audit/routes.js';
import { eventRetention } from '../app/events/retention.js';
import { eventRoutes } from '../app/events/routes.js';
import { webhookTask } from '../app/events/webhooks.js';
import { scheduleTask } from '../app/jobs/schedule.js';
import type { ScheduledJobs } from '../app/jobs/schedule.js';
import { sessionExpiry } from '../app/sessions/sessions.js';
import { searchRoutes } from '../app/search/routes.js';
import { signupRoutes } from '../app/signups/routes.js';
import { readPolicy } from './policy-file.js';

/** The kinds of file that a load takes, besides those about customers. */
const otherKinds = [paymentsLoad, redemptionsLoad];

export const routes: Route[] = [
  ...signupRoutes,
  ...voucherRoutes,
  ...lookupRoutes,
  ...searchRoutes,
  ...reviewRoutes,
  ...alertRoutes,
  ...overviewRoutes,
  ...auditRoutes,
  ...eventRoutes,
  ...paymentRoutes,
  ...loadRoutes,
  ...uploadRoutes(otherKinds),
  ...analysisRoutes,
  ...upgradeRoutes,
  ...jobRoutes,
  ...reportRoutes,
  ...identifierTypeRoutes,
  ...serviceRoutes,
  ...metricsRoutes,
];

// Redemptions first: what is retained of a customer includes whether they had paid.
const erasers: Eraser[] = [eraseRedemptions, erasePayments, eraseFromResults, keepOthersCuts];

function jobKinds(sink?: Sink): JobKind[] {
  return [withUploads(loadJob({ sink, otherKinds })), adoptionJob, analysisJob, upgradeJob, recountJob];
}

/** The manager's page shows the results of both. */
function scheduledAnalysis({ destination, format }: Settings['analyses'], now: number): ScheduledJobs {
  // A Delta table takes each analysis as a new version. Other formats need an empty place.
  const folder = format === 'delta' ? '' : new Date(now).toISOString().replace(/:|\.\d+/g, '');
  return {
    analysis: { destination: destination ? destination.replace(/\/*$/, `/${folder}`) : null, format },
    recount: {},
  };
}

export function periodicTasks({ webhooks, signIn, analyses }: Settings): PeriodicTask[] {
  return [
    alertKeeper,
    alertRefiling,
    eventRetention,
    uploadExpiry,
    ...webhooks.map(webhookTask),
    ...(signIn ? [sessionExpiry] : []),
    ...(analyses.schedule
      ? [scheduleTask('analysis', analyses.schedule, (now) => scheduledAnalysis(analyses, now))]
      : []),
  ];
}

export interface OpenOptions {
  log?: Logger;
  /** Stands between the service and its graph. */
  wrap?: (connection: PooledConnection) => PooledConnection;
}

export interface Opened {
  context: Context;
  jobKinds: JobKind[];
  /** Resolves if the local server has died and cannot be started again. */
  lost?: Promise<SetupError | undefined>;
  close: () => Promise<void>;
}

type OpenGraph = Pick<Opened, 'lost' | 'close'> & { connection: PooledConnection; sink?: Sink };

async function openGraph(settings: Settings, log: Logger, observer: Observer): Promise<OpenGraph> {
  if (namesRemoteGraph(settings)) {
    // The AWS clients take a while to load, and a laptop has no use for them.
    const { openRemoteGraph } = await import('./remote-graph.js');
    const remote = await openRemoteGraph(settings, observer);
    return { ...remote, close: () => remote.connection.close() };
  }
  const { dataDir, heap, poolSize, queueLimit } = settings;
  const server = await startLocalGraph({ dataDir, heap, onMessage: (text) => log.warn(text) });
  const connection = connect({ url: server.url, headers: server.headers, poolSize, queueLimit, observer });
  return { connection, lost: server.exited, close: () => connection.close().finally(() => server.stop()) };
}

function withDebugLog(observer: Observer, log: Logger): Observer {
  return {
    finished(event) {
      observer.finished?.(event);
      const { name: traversal, outcome, seconds } = event;
      log.debug({ traversal, outcome, ms: Math.round(seconds * 10_000) / 10 }, 'traversal');
    },
    retried(event) {
      observer.retried?.(event);
      log.debug({ traversal: event.name, reason: event.reason }, 'traversal retried');
    },
  };
}

/** Connects to the graph that the settings name, or starts the local one. */
export async function openContext(
  settings: Settings,
  { log = createLog(settings), wrap }: OpenOptions = {},
): Promise<Opened> {
  const policy = await readPolicy(settings.policyPath);
  if (policy.keepHashesDays > 0 && settings.hashKey === undefined)
    throw new SetupError(
      'The policy has erasure.keep_hashes_days, so set KINDRED_HASH_KEY to a secret of 32 characters or more.',
    );
  const metrics = new Metrics();
  const { connection, sink, lost, close } = await openGraph(
    settings,
    log,
    withDebugLog(metrics.observer, log),
  );
  const graph = new Graph(wrap?.(connection) ?? connection, settings.timeoutMs);
  const context: Context = {
    graph,
    policy: withoutRetiredTypes(policy, graph),
    settings,
    storage: new Storage(settings.locations),
    locks: new KeyedLocks(),
    priority: new Priority(),
    log,
    events: new EventEmitter(),
    metrics,
    erasers,
    paymentListeners: [settleRedemptions],
  };
  const kinds = jobKinds(sink);
  metrics.watch(context, connection, kinds);
  return { context, jobKinds: kinds, lost, close };
}
