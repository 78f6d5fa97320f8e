import type { Source, Traversal } from '../gremlin.js';

export interface Query {
  /** Names the traversal in logs and metrics. Holds no data. */
  name: string;
  /** Called again for a retry. Every write is idempotent, so one of unknown outcome is retried too. */
  build: (g: Source) => Traversal;
  /** `write` and `read` go to the writer; `replica` may go to a reader that lags. */
  access: 'write' | 'read' | 'replica';
  /** Epoch milliseconds. Covers queueing, connecting and retries. */
  deadline: number;
  /** Fewer than usual, where each result may be large: a frame is parsed in one go. */
  resultsPerFrame?: number;
}

export interface Connection {
  /** How many labels and property values a batch should write in one transaction, where the engine wants few. */
  readonly recordsPerWrite?: number;
  /** Runs one traversal as one transaction. Rejects only with a GraphError. */
  run(query: Query): Promise<unknown[]>;
  close(): Promise<void>;
}

export interface PoolState {
  role: 'writer' | 'reader';
  /** Open sockets, in use or idle. */
  open: number;
  /** Traversals that have a socket, or are opening one. */
  busy: number;
  /** Traversals waiting for a socket. */
  queued: number;
}

export interface PooledConnection extends Connection {
  pools(): PoolState[];
}

/** Hears of each traversal, for metrics and the debug log. `name` and `reason` come from small sets and hold no data. */
export interface Observer {
  finished?(event: { name: string; outcome: 'ok' | GraphFailure; seconds: number }): void;
  retried?(event: { name: string; reason: string }): void;
}

export type GraphFailure = 'unavailable' | 'timeout' | 'overloaded' | 'full' | 'refused';

/** The graph did not answer. The message is our own: a server's text can quote ids, which are personal data. */
export class GraphError extends Error {
  constructor(
    readonly failure: GraphFailure,
    message: string,
    /** The server's error code or exception class, where it gave one. */
    readonly serverCode?: string,
  ) {
    super(message);
  }
}
