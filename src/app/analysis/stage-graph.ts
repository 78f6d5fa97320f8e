import { setTimeout as sleep } from 'node:timers/promises';
import type { Workbench } from '../../adapters/duckdb/workbench.js';
import { mayBeCustomer, type Payment } from '../../domain/payments/payment.js';
import { GraphError } from '../../store/connection/types.js';
import { CUSTOMER_BUCKETS } from '../../store/format.js';
import type { Graph } from '../../store/graph.js';
import { readRecords } from '../../store/records.js';
import { erasedAmong, scanCustomers, type ScannedCustomer } from '../../store/scan.js';
import type { Context } from '../contract/context.js';
import type { JobBody } from '../jobs/job.js';
import type { RunningJob } from '../jobs/kind.js';
import { adoptSome } from '../loads/adopt.js';
import { scanPayments } from '../payments/scan.js';
import { PAYMENT_BUCKETS } from '../payments/stored.js';
import { type Scan, Spool } from './spool.js';
import { openStaging } from './staging.js';

const NOT_ADOPTED =
  'The search for customers that another tool wrote straight into the graph ran out of time, so any such customers may be missing. Load their files through Kindred.';
const UPDATE_EVERY_MS = 500;
const [MAX_LAG_MS, LAG_POLL_MS] = [10_000, 100];
const ROWS_PER_FLUSH = 500;
/** The share of the job's progress at which each stage ends. */
const CUSTOMERS_READ = 0.6;
export const GRAPH_READ = 0.8;

export function between(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}

function scansOf(graph: Graph): [Scan<ScannedCustomer>, Scan<Payment>] {
  const anyErased = async (ids: string[]): Promise<boolean> => (await erasedAmong(graph, ids)).length > 0;
  return [
    {
      name: 'customers',
      buckets: CUSTOMER_BUCKETS,
      async *read(from, to) {
        for await (const { customers, bucket } of scanCustomers(graph, from, to))
          yield { items: customers, bucket };
      },
      // A `similar` identifier names its other customer, and gets a tombstone with them.
      areStale: (customers) =>
        anyErased(customers.flatMap(({ id, marked }) => [id, ...marked.map((each) => each.identifier)])),
    },
    {
      name: 'payments',
      buckets: PAYMENT_BUCKETS,
      async *read(from, to) {
        for await (const { payments, bucket } of scanPayments(graph, from, to))
          yield { items: payments, bucket };
      },
      areStale: (payments) =>
        anyErased(payments.flatMap(({ sender, receiver = '' }) => [sender, receiver]).filter(mayBeCustomer)),
    },
  ];
}

/** Fills the staging tables from the graph. The job is given `checkpoint` whenever more of it has been saved. */
export async function stageGraph<Checkpoint>(
  bench: Workbench,
  job: RunningJob<unknown, Checkpoint>,
  context: Context,
  checkpoint: Checkpoint,
): Promise<void> {
  await job.update({ stage: 'adopting' });
  try {
    while ((await adoptSome(context)) > 0) job.signal.throwIfAborted();
  } catch (error) {
    // Looking for them is the one scan, which a very large graph cannot finish. It must not bar every analysis.
    if (!(error instanceof GraphError && error.failure === 'timeout')) throw error;
    await job.update({ warnings: [NOT_ADOPTED] });
  }

  // A flush would otherwise run a checkpoint now and then, on this thread, of tables that are never saved.
  await bench.run("SET checkpoint_threshold = '1TB'");
  const staging = await openStaging(bench);
  const spool = new Spool(context, job.id);
  let [rows, flushedRows, updatedAt, hasSaved] = [0, 0, 0, false];
  const update = async (stage: string, progress: number): Promise<void> => {
    const counts = { rows_read: rows, rows_loaded: rows };
    await job.update({ stage, progress, counts, ...(hasSaved && { checkpoint }) });
    [updatedAt, hasSaved] = [Date.now(), false];
  };
  async function stage<Item>(
    scan: Scan<Item>,
    [from, to]: [number, number],
    add: (item: Item) => void,
  ): Promise<void> {
    for await (const { items, bucket } of spool.pages(scan, () => (hasSaved = true))) {
      job.signal.throwIfAborted();
      for (const item of items) add(item);
      rows += items.length;
      // Left alone, DuckDB takes in 200,000 rows at a time, and holds this thread while it does.
      if (rows - flushedRows >= ROWS_PER_FLUSH) {
        bench.flush();
        flushedRows = rows;
      }
      if (hasSaved || Date.now() - updatedAt >= UPDATE_EVERY_MS)
        await update(`reading ${scan.name}`, between(from, to, bucket / scan.buckets));
    }
  }

  const [customers, payments] = scansOf(await replicaOnceCurrent(context.graph, job));
  await stage(customers, [0, CUSTOMERS_READ], (customer) => {
    staging.addRecord(customer);
    staging.addRules(customer);
  });
  await stage(payments, [CUSTOMERS_READ, GRAPH_READ], (payment) => staging.addMovement(payment));
  await update('merging', GRAPH_READ);
  await staging.mergeDetails();
}

/** The reader, once it has what was written before now, such as a load that has just ended. Else the writer. */
async function replicaOnceCurrent(graph: Graph, job: RunningJob<unknown, unknown>): Promise<Graph> {
  const [replica, stage] = [graph.onReplica(), 'reading customers'];
  await job.update({ stage });
  for (const giveUpAt = Date.now() + MAX_LAG_MS; Date.now() < giveUpAt; await sleep(LAG_POLL_MS)) {
    const [seen] = await readRecords<JobBody>(replica, 'job', [job.id]);
    if (seen?.body.stage === stage) return replica;
    job.signal.throwIfAborted();
  }
  return graph;
}
