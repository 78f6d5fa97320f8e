import type { CustomerRecord } from '../../domain/identity/customer.js';
import type { Context } from '../contract/context.js';
import type { BatchOutcome } from '../customers/batch.js';
import type { RunningJob } from '../jobs/kind.js';
import type { LoadRows } from './bulk/tables.js';

/** A sink may set the stage, and add errors that cannot be traced to a row of the source. */
export type SinkJob = Pick<RunningJob<unknown, never>, 'id' | 'signal' | 'update'>;

/** Where a load's rows go. */
export interface RowSink {
  /** About how many rows to gather for a call, across files. */
  batchRows: number;
  /** How many calls may be under way at once. One, by default. */
  concurrency?: number;
  /** A resumed job repeats its last calls, with the same records. */
  store(context: Context, records: CustomerRecord[], job: SinkJob): Promise<BatchOutcome>;
}

/** A way into the graph: Gremlin and the local server's bulk path, or Neptune's bulk loader. */
export interface Sink extends RowSink {
  /** Whether the engine has a bulk path for `create`. */
  canCreate(context: Context): Promise<boolean>;
  /**
   * For a first load: writes up to `batchRows` whole customers, given by id, and links no one. Resolves to those whom
   * it left for `store`, such as any who exist or were erased.
   */
  create(context: Context, customers: ReadonlyMap<string, LoadRows>, job: SinkJob): Promise<string[]>;
  /** Removes whatever is still staged for a load that has ended. Throws if that must be tried again. */
  abandon?(context: Context, jobId: string): Promise<void>;
}
