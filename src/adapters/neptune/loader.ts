import { setTimeout as sleep } from 'node:timers/promises';
import {
  CancelLoaderJobCommand,
  ExecuteGremlinExplainQueryCommand,
  GetEngineStatusCommand,
  GetLoaderJobStatusCommand,
  ListLoaderJobsCommand,
  NeptunedataClient,
  StartLoaderJobCommand,
} from '@aws-sdk/client-neptunedata';
import type { GetEngineStatusCommandOutput } from '@aws-sdk/client-neptunedata';
import { defaultProvider } from '@aws-sdk/credential-provider-node';
import { Problem } from '../../domain/common/problem.js';
import type { Cluster } from './cluster.js';
import { errorPage, explainRefusal, isActive, loadStatus, mayYetGoOn, Refusal } from './replies.js';
import type { LoadError, LoadStatus } from './replies.js';

export interface LoaderTiming {
  /** The first wait between polls or tries. It grows to ten times this. */
  pollMs: number;
  /** How long the loader may be out of reach. A cluster with no replica takes ten minutes to fail over. */
  outageMs: number;
  /** How long a failure must stand, with nothing moving, before it is believed. */
  settleMs: number;
}

type Send<Reply> = (options: { abortSignal: AbortSignal }) => Promise<Reply>;

const TIMING: LoaderTiming = { pollMs: 500, outageMs: 15 * 60_000, settleMs: 3000 };
const CALL_TIMEOUT_MS = 30_000;
const ERRORS_PER_PAGE = 500;
/** All that Neptune keeps of a load. */
const MAX_ERRORS = 10_000;
/** A 5xx may be a passing fault, or an S3 endpoint that is missing for good. */
const MAX_SERVER_ERRORS = 4;

/** Neptune's HTTP API on the writer. Methods outlast a failover, and fail with a Problem that has a remedy. */
export class Loader {
  private readonly client: NeptunedataClient;

  constructor(
    private readonly cluster: Cluster,
    private readonly timing: LoaderTiming = TIMING,
  ) {
    this.client = new NeptunedataClient({
      endpoint: new URL(cluster.url).origin.replace(/^ws/, 'http'),
      region: cluster.region,
      credentials: defaultProvider(),
      // Left to itself, the SDK sends a start three times on HTTP 500.
      maxAttempts: 1,
    });
  }

  engineStatus(): Promise<GetEngineStatusCommandOutput> {
    return this.persist(() =>
      this.call((options) => this.client.send(new GetEngineStatusCommand({}), options)),
    );
  }

  /** The plan that Neptune would follow. It does not run the traversal. */
  async explain(gremlinQuery: string): Promise<string> {
    const command = new ExecuteGremlinExplainQueryCommand({ gremlinQuery });
    const { output = [] } = await this.persist(() =>
      this.call((options) => this.client.send(command, options)),
    );
    return Buffer.from(output).toString();
  }

  /** Queues a load of a prefix that was never loaded before, once, even if a reply is lost. */
  start(source: string, signal?: AbortSignal): Promise<string> {
    const { loadRole, region } = this.cluster;
    if (!loadRole) {
      const remedy = 'Attach one to the cluster, and name it in KINDRED_NEPTUNE_LOAD_ROLE.';
      throw new Problem(502, 'bulk_load_refused', `Neptune's loader has no role to read S3 with. ${remedy}`);
    }
    const command = new StartLoaderJobCommand({
      source,
      format: 'csv',
      iamRoleArn: loadRole,
      s3BucketRegion: region,
      mode: 'NEW',
      failOnError: false,
      queueRequest: true,
      // Leaves half of the writer's processors to signups.
      parallelism: 'MEDIUM',
      updateSingleCardinalityProperties: false,
    });
    let mayHaveStarted = false;
    return this.persist(async () => {
      const started = mayHaveStarted && (await this.search(source));
      if (started) return started;
      try {
        const { payload } = await this.call((options) => this.client.send(command, options));
        if (!payload?.loadId) throw new Refusal(500, 'NoLoadId', '');
        return payload.loadId;
      } catch (error) {
        const { status } = error as Refusal;
        mayHaveStarted ||= status === undefined || status >= 500;
        throw error;
      }
    }, signal);
  }

  /** The load of a source, if it is among the latest. No more than 65 can be unfinished. */
  find(source: string, options: { latest?: number; signal?: AbortSignal } = {}): Promise<string | undefined> {
    return this.persist(() => this.search(source, options.latest), options.signal);
  }

  /** Polls until a load has ended. Undefined if Neptune no longer knows of it. */
  async finished(loadId: string, signal?: AbortSignal): Promise<LoadStatus | undefined> {
    let last = { text: '', since: 0 };
    for (let polls = 0; ; polls++) {
      const status = await this.persist(() => this.status(loadId), signal);
      if (!status) return status;
      const text = JSON.stringify(status);
      if (text !== last.text) last = { text, since: Date.now() };
      const hasSettled = !mayYetGoOn(status) || Date.now() - last.since >= this.timing.settleMs;
      if (!isActive(status) && hasSettled) return status;
      await this.pause(polls, signal);
    }
  }

  async errors(loadId: string, signal?: AbortSignal): Promise<LoadError[]> {
    const errors: LoadError[] = [];
    for (let page = 1; errors.length < MAX_ERRORS; page++) {
      const command = new GetLoaderJobStatusCommand({
        loadId,
        errors: true,
        page,
        errorsPerPage: ERRORS_PER_PAGE,
      });
      const some = await this.persist(
        () =>
          this.call(async (options) => errorPage.parse((await this.client.send(command, options)).payload)),
        signal,
      );
      errors.push(...some);
      if (some.length < ERRORS_PER_PAGE) break;
    }
    return errors;
  }

  /** What was loaded so far stays. A load that has already ended is left as it is. */
  async cancel(loadId: string, signal?: AbortSignal): Promise<void> {
    const command = new CancelLoaderJobCommand({ loadId });
    await this.persist(
      () => this.call((options) => this.client.send(command, options)).catch(ifUnknown),
      signal,
    );
  }

  close(): void {
    this.client.destroy();
  }

  private status(loadId: string): Promise<LoadStatus | undefined> {
    const command = new GetLoaderJobStatusCommand({ loadId, details: true });
    return this.call(async (options) =>
      loadStatus.parse((await this.client.send(command, options)).payload),
    ).catch(ifUnknown);
  }

  private async search(source: string, limit = 100): Promise<string | undefined> {
    const command = new ListLoaderJobsCommand({ limit, includeQueuedLoads: true });
    const { payload } = await this.call((options) => this.client.send(command, options));
    for (const loadId of payload?.loadIds ?? []) {
      if ((await this.status(loadId))?.source.startsWith(source.replace(/\/$/, ''))) return loadId;
    }
    return undefined;
  }

  /** Not aborted with the job: a start that was cut short would leave a load that nobody knows of. */
  private async call<Reply>(send: Send<Reply>): Promise<Reply> {
    try {
      return await send({ abortSignal: AbortSignal.timeout(CALL_TIMEOUT_MS) });
    } catch (error) {
      // After a failover, kept-alive connections still lead to the old writer.
      this.client.destroy();
      throw Refusal.from(error);
    }
  }

  private async persist<Result>(work: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    const giveUpAt = Date.now() + this.timing.outageMs;
    for (let tries = 0, serverErrors = 0; ; tries++) {
      signal?.throwIfAborted();
      try {
        return await work();
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        const worthAnother =
          error.passing || ((error.status ?? 0) >= 500 && ++serverErrors < MAX_SERVER_ERRORS);
        if (!worthAnother || Date.now() >= giveUpAt) throw explainRefusal(error);
      }
      await this.pause(tries, signal);
    }
  }

  private async pause(count: number, signal?: AbortSignal): Promise<void> {
    const waitMs = this.timing.pollMs * Math.min(10, 1.5 ** count) * (0.75 + Math.random() / 2);
    await sleep(waitMs, undefined, { signal }).catch(() => signal?.throwIfAborted());
  }
}

/** Neptune answers 400 or 404 for a load that it does not know, or that is past cancelling. */
function ifUnknown(error: Refusal): undefined {
  if ((error.status === 400 || error.status === 404) && !error.passing) return undefined;
  throw error;
}
