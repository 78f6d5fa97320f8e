import type { Connection, Query } from './connection/types.js';

/** What this instance has learnt of things that only ever grow, so that it cannot be wrong, only short. */
class Learnt {
  /** Edge labels seen or registered. A walk that meets another learns it and starts again. */
  readonly types = new Set<string>();
  /** Types and list buckets that the graph's directories are known to hold. */
  readonly registered = new Set<string>();
  /** See directory.ts. */
  age?: 'current' | 'old' | 'upgraded';
  isFiled = false;
}

/** Small, since a signup may have to wait for one write of a batch. */
const RECORDS_PER_WRITE = 1000;

/** A connection and a deadline: the first argument of every traversal function. */
export class Graph {
  /** When all work must end, in epoch milliseconds. */
  readonly deadline: number = Infinity;
  readonly learnt = new Learnt();
  /** How many labels and property values a batch writes in one transaction. */
  readonly recordsPerWrite: number;
  private readonly readAccess: Query['access'] = 'read';

  constructor(
    readonly connection: Connection,
    /** The time allowed to each traversal. */
    readonly timeoutMs: number,
  ) {
    this.recordsPerWrite = connection.recordsPerWrite ?? RECORDS_PER_WRITE;
  }

  /** For a request: all its traversals together end within `ms` from now. */
  within(ms: number): Graph {
    return this.with({ timeoutMs: ms, deadline: Date.now() + ms });
  }

  /** For long work: each traversal gets `ms`, and the whole has no deadline. */
  allowingEach(ms: number): Graph {
    return this.with({ timeoutMs: ms, deadline: Infinity });
  }

  through(connection: Connection): Graph {
    return this.with({ connection });
  }

  /** For reads that can bear a replica's lag. */
  onReplica(): Graph {
    return this.with({ readAccess: 'replica' });
  }

  /** Splits items, in order, into what one transaction should write. One that is larger by itself goes alone. */
  batches<Item>(items: Iterable<Item>, recordsIn: (item: Item) => number): Item[][] {
    const batches: Item[][] = [];
    let room = -Infinity;
    for (const item of items) {
      const records = recordsIn(item);
      if (records > room) {
        batches.push([]);
        room = this.recordsPerWrite;
      }
      batches.at(-1)?.push(item);
      room -= records;
    }
    return batches;
  }

  read(name: string, build: Query['build'], resultsPerFrame?: number): Promise<unknown[]> {
    return this.run(name, build, this.readAccess, resultsPerFrame);
  }

  write(name: string, build: Query['build']): Promise<unknown[]> {
    return this.run(name, build, 'write');
  }

  private with(changes: Partial<Graph> | { readAccess: Query['access'] }): Graph {
    return Object.assign(Object.create(Graph.prototype) as Graph, this, changes);
  }

  private run(
    name: string,
    build: Query['build'],
    access: Query['access'],
    resultsPerFrame?: number,
  ): Promise<unknown[]> {
    const deadline = Math.min(this.deadline, Date.now() + this.timeoutMs);
    return this.connection.run({ name, build, access, deadline, resultsPerFrame });
  }
}
