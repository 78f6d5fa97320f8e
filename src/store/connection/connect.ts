import { setTimeout as sleep } from 'node:timers/promises';
import gremlin from 'gremlin';
import type { Source } from '../gremlin.js';
import type { Dialect } from './dialect.js';
import { backoffMs, Fault } from './faults.js';
import { writeTraversal } from './graphson.js';
import { Pool } from './pool.js';
import type { Endpoint } from './socket.js';
import { GraphError } from './types.js';
import type { Observer, PooledConnection, Query } from './types.js';

export interface ConnectOptions extends Endpoint {
  /** Where `replica` traversals go. The writer stands in while it fails. */
  readerUrl?: string;
  /** Sockets to each endpoint, and so traversals in flight. */
  poolSize?: number;
  queueLimit?: number;
  /** How often idle sockets are pinged. */
  keepAliveMs?: number;
  neptune?: {
    /** Neptune refuses a traversal that asks for more time than its own limit. */
    timeoutMs: number;
    /** Asked for each new socket, since an upgrade closes them all. */
    versionAt: (url: string) => Promise<string | undefined>;
  };
  observer?: Observer;
}

/** Results to a frame. The servers' default of 64 makes a large read mostly framing. */
const BATCH_SIZE = 512;
/** What Neptune's guide advises, under "Making efficient upserts". */
const NEPTUNE_RECORDS_PER_WRITE = 200;
/** How long a reader that failed is left alone. */
const READER_REST_MS = 5000;
/** The reader endpoint shares out sockets and not traversals, so only new sockets reach a new replica. */
const READER_MAX_AGE_MS = 60_000;
/** The longest delay that a Node timer takes. */
const MAX_TIMER_MS = 2 ** 31 - 1;

// Traversals are only built on this source. The pool sends them.
const g: Source = new gremlin.structure.Graph().traversal();

function writeArgs(
  { build, deadline, resultsPerFrame = BATCH_SIZE }: Query,
  maxTimeoutMs = Infinity,
  dialect?: Dialect,
): string {
  const traversal = build(g);
  const timeoutMs = Math.max(1, Math.min(Math.ceil(deadline - Date.now()), maxTimeoutMs));
  // Neptune documents the option on the source. A Gremlin Server reads the argument, which costs it less.
  const bytecode = writeTraversal(traversal, dialect?.(timeoutMs));
  return `{"gremlin":${bytecode},"aliases":{"g":"g"},"evaluationTimeout":${timeoutMs},"batchSize":${resultsPerFrame}}`;
}

/** Opens nothing yet: sockets are made as traversals need them, so a graph that comes back is found again. */
export function connect(options: ConnectOptions): PooledConnection {
  const { url, readerUrl, headers, observer, neptune } = options;
  const { poolSize: size = 32, queueLimit = 2000, keepAliveMs = 30_000 } = options;
  const common = { headers, size, queueLimit, keepAliveMs, versionAt: neptune?.versionAt };
  const writer = new Pool('writer', { ...common, url });
  const reader = readerUrl && new Pool('reader', { ...common, url: readerUrl, maxAgeMs: READER_MAX_AGE_MS });
  const pools = reader ? [writer, reader] : [writer];
  let readerRestsUntil = 0;

  async function runWithRetries(query: Query): Promise<unknown[]> {
    const { name, access, deadline } = query;
    // Counted by kind, so that a run of conflicts does not use up the few tries allowed to a lost socket.
    let attempts: Map<unknown, number> | undefined;
    for (;;) {
      const pool = reader && access === 'replica' && Date.now() >= readerRestsUntil ? reader : writer;
      try {
        return await pool.submit((dialect) => writeArgs(query, neptune?.timeoutMs, dialect), deadline);
      } catch (fault) {
        if (!(fault instanceof Fault)) {
          throw Object.assign(new GraphError('refused', `${name} could not be built.`), { cause: fault });
        }
        attempts ??= new Map();
        const attempt = (attempts.get(fault.retry) ?? 0) + 1;
        attempts.set(fault.retry, attempt);
        const readerFailed = pool === reader && (fault.failure === 'unavailable' || fault.stale);
        if (readerFailed) readerRestsUntil = Date.now() + READER_REST_MS;
        const waitMs = readerFailed ? 0 : backoffMs(fault, attempt);
        if (waitMs === undefined || Date.now() + waitMs >= deadline) throw fault;
        observer?.retried?.({ name, reason: fault.serverCode ?? fault.failure });
        await sleep(waitMs);
      }
    }
  }

  return {
    recordsPerWrite: neptune && NEPTUNE_RECORDS_PER_WRITE,
    async run(query) {
      const started = performance.now();
      const deadline = Math.min(query.deadline, Date.now() + MAX_TIMER_MS);
      let outcome: 'ok' | GraphError['failure'] = 'ok';
      try {
        return await runWithRetries({ ...query, deadline });
      } catch (error) {
        outcome = (error as GraphError).failure;
        throw error;
      } finally {
        observer?.finished?.({ name: query.name, outcome, seconds: (performance.now() - started) / 1000 });
      }
    },
    pools: () => pools.map((pool) => pool.state()),
    close() {
      for (const pool of pools) pool.close();
      return Promise.resolve();
    },
  };
}
