import type { EventEmitter } from 'node:events';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Context, Events } from '../app/contract/context.js';
import { GraphError } from '../store/connection/types.js';
import type { Observer, PooledConnection } from '../store/connection/types.js';
import type { Graph } from '../store/graph.js';
import { DECISIONS } from '../domain/decisions/decision.js';
import { readBacklog } from '../app/events/webhooks.js';
import { findActiveJobs } from '../app/jobs/job.js';
import type { JobKind } from '../app/jobs/kind.js';
import { VERSION } from '../adapters/runtime/package.js';

/** From a traversal on a laptop to the default deadline of a request, and that of a job's traversal. */
const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 60];
const JOB_ENDS = ['succeeded', 'partial', 'failed', 'cancelled'];
/** A scrape matters most when the graph is slow, so it does not wait long for it. */
const QUEUE_READ_MS = 2000;

function passOutage(error: unknown): undefined {
  if (!(error instanceof GraphError)) throw error;
}

/** One service's metrics. Every label comes from a set that the code or the settings fix, never from a request. */
export class Metrics {
  private readonly registry = new Registry();
  private readonly registers = [this.registry];
  /** To be given to the graph's connection. */
  readonly observer = this.observeTraversals();

  watch(
    { events, graph, settings }: Pick<Context, 'events' | 'graph' | 'settings'>,
    connection: PooledConnection,
    jobKinds: readonly JobKind[],
  ): void {
    const kinds = jobKinds.map(({ kind }) => kind);
    this.watchRequests(events);
    this.watchPools(connection);
    this.watchJobs(events, kinds);
    this.watchQueue(graph, kinds);
    this.watchWebhooks(
      events,
      graph,
      settings.webhooks.map(({ name }) => name),
    );
    this.watchProcess();
  }

  /** In Prometheus's text format. */
  read(): Promise<string> {
    return this.registry.metrics();
  }

  private counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter({ name, help, labelNames, registers: this.registers });
  }

  private histogram(name: string, help: string, labelNames: string[]): Histogram {
    return new Histogram({ name, help, labelNames, buckets: SECONDS, registers: this.registers });
  }

  /** `fill` is called at each scrape. */
  private gauge(name: string, help: string, labelNames: string[], fill: (gauge: Gauge) => unknown): void {
    const collect = async (): Promise<void> => void (await fill(gauge));
    const gauge: Gauge = new Gauge({ name, help, labelNames, collect, registers: this.registers });
  }

  private watchRequests(events: EventEmitter<Events>): void {
    const requests = this.histogram(
      'kindred_http_request_duration_seconds',
      "Time to answer a request, by its route's pattern.",
      ['method', 'route', 'status'],
    );
    events.on('request', ({ seconds, ...labels }) => requests.observe(labels, seconds));

    const decisions = this.counter(
      'kindred_decisions_total',
      'Signups decided, without repeats and dry runs.',
      ['decision'],
    );
    // A series that first appears at 1 shows no increase, and an alert on it would miss that first event.
    for (const decision of DECISIONS) decisions.inc({ decision }, 0);
    events.on('decision', (decision) => decisions.inc({ decision }));
  }

  private observeTraversals(): Observer {
    const traversals = this.histogram(
      'kindred_graph_traversal_duration_seconds',
      'Time for a traversal, with its queueing and retries.',
      ['traversal', 'outcome'],
    );
    const retries = this.counter('kindred_graph_retries_total', 'Traversals sent again.', [
      'traversal',
      'reason',
    ]);
    return {
      finished: ({ name, outcome, seconds }) => traversals.observe({ traversal: name, outcome }, seconds),
      retried: ({ name, reason }) => retries.inc({ traversal: name, reason }),
    };
  }

  private watchPools(connection: PooledConnection): void {
    const helps = [
      ['open', 'Open sockets, in use or idle.'],
      ['busy', 'Traversals that have a socket, or are opening one.'],
      ['queued', 'Traversals waiting for a socket.'],
    ] as const;
    for (const [state, help] of helps) {
      this.gauge(`kindred_graph_pool_${state}`, help, ['role'], (gauge) => {
        for (const pool of connection.pools()) gauge.set({ role: pool.role }, pool[state]);
      });
    }
  }

  private watchJobs(events: EventEmitter<Events>, kinds: string[]): void {
    const started = this.counter('kindred_job_starts_total', 'Jobs started or resumed here.', ['kind']);
    const ended = this.counter('kindred_jobs_ended_total', 'Jobs that ended here.', ['kind', 'status']);
    for (const kind of kinds) {
      started.inc({ kind }, 0);
      for (const status of JOB_ENDS) ended.inc({ kind, status }, 0);
    }
    events.on('job_started', (labels) => started.inc(labels));
    events.on('job_ended', (labels) => ended.inc(labels));
  }

  private watchQueue(graph: Graph, kinds: string[]): void {
    const help = 'Jobs queued or running on any instance. Absent while the graph does not answer.';
    this.gauge('kindred_jobs_active', help, ['kind', 'status'], async (gauge) => {
      const jobs = await findActiveJobs(graph.within(QUEUE_READ_MS)).catch(passOutage);
      if (!jobs) return gauge.reset();
      for (const kind of kinds) {
        for (const status of ['queued', 'running']) {
          const such = jobs.filter(({ body }) => body.kind === kind && body.status === status);
          gauge.set({ kind, status }, such.length);
        }
      }
    });
  }

  private watchWebhooks(events: EventEmitter<Events>, graph: Graph, names: string[]): void {
    const sent = this.counter('kindred_webhook_requests_total', 'Events sent from here.', [
      'webhook',
      'outcome',
    ]);
    for (const webhook of names)
      for (const outcome of ['delivered', 'failed']) sent.inc({ webhook, outcome }, 0);
    events.on('webhook_sent', (labels) => sent.inc(labels));

    const help = 'Events that wait for a receiver. Absent while the graph does not answer.';
    this.gauge('kindred_webhook_backlog', help, ['webhook'], async (gauge) => {
      const hurried = graph.within(QUEUE_READ_MS);
      for (const webhook of names) {
        const backlog = await readBacklog(hurried, webhook).catch(passOutage);
        if (backlog === undefined) return gauge.reset();
        gauge.set({ webhook }, backlog);
      }
    });
  }

  private watchProcess(): void {
    this.gauge('kindred_build_info', "Always 1, with Kindred's version.", ['version'], (gauge) =>
      gauge.set({ version: VERSION }, 1),
    );
    collectDefaultMetrics({ register: this.registry });
  }
}
