import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../contract/context.js';
import { GraphError } from '../../store/connection/types.js';
import { readDirectory, RETIRED_TYPE } from '../../store/directory.js';
import type { Graph } from '../../store/graph.js';
import { readRecords } from '../../store/records.js';
import { scanCustomers } from '../../store/scan.js';
import { adoptSome } from '../loads/adopt.js';
import type { JobBody } from '../jobs/job.js';
import { JobInterrupted } from '../jobs/kind.js';
import type { JobKind, RunningJob } from '../jobs/kind.js';
import { scanPayments } from '../payments/scan.js';
import { analyze } from './analyze.js';
import { outputOf, refuseOccupied, removeTables } from './destination.js';
import { dropStaleResults, storeResults } from './results.js';
import type { AnalysisRequest } from './schemas.js';
import { openStaging } from './staging.js';
import { TABLES } from './tables.js';
import { shareOfMemoryMb, Workbench } from '../../adapters/duckdb/workbench.js';

/** Staged rows die with their instance, so a resumed job starts again. It must know only whose files it finds. */
type Checkpoint = 'writing';
type Job = RunningJob<AnalysisRequest, Checkpoint>;

const NOT_ADOPTED =
  'The search for customers that another tool wrote straight into the graph ran out of time, so any such customers may be missing. Load their files through Kindred.';
const UPDATE_EVERY_MS = 500;
const [MAX_LAG_MS, LAG_POLL_MS] = [10_000, 100];
const ROWS_PER_FLUSH = 500;
/** The share of the job's progress at which each stage ends. */
const [CUSTOMERS_READ, PAYMENTS_READ, TABLES_MADE] = [0.6, 0.8, 0.95];

export const analysisJob: JobKind<AnalysisRequest, Checkpoint> = {
  kind: 'analysis',
  async run(job, context) {
    const { graph, storage } = context;
    // The SQL hears of each type that is not treated by default.
    const { [RETIRED_TYPE]: retired } = await readDirectory(graph);
    const policy = { ...context.policy, types: [...new Set([...context.policy.types, ...retired])] };
    const { id, request, signal } = job;
    const startedAt = Date.now();
    const output = await outputOf(storage, request);
    if (output && job.checkpoint) await removeTables(output);
    if (output) await refuseOccupied(output);

    // One thread, which leaves the other cores to signups.
    await Workbench.use({ memoryMb: shareOfMemoryMb(1 / 4), threads: 1, signal }, async (bench) => {
      await stageGraph(bench, job, context);
      if (output) await refuseOccupied(output);
      // With no progress beside it, or a job that always dies after this would pass for one that gets further.
      await job.update({ stage: 'analysing', checkpoint: 'writing' });
      try {
        const { counts, lists } = await analyze(bench, {
          policy,
          now: startedAt,
          tables: TABLES,
          output,
          keepsLists: true,
          onProgress: (share) => job.update({ progress: between(PAYMENTS_READ, TABLES_MADE, share) }),
        });
        await job.update({ stage: 'storing reports', progress: TABLES_MADE, counts });
        await storeResults(graph, { id, startedAt, signal }, lists);
      } catch (error) {
        // An instance that has taken the job over may be writing there by now.
        const isTakenOver = signal.reason instanceof JobInterrupted && signal.reason.why === 'lease_lost';
        if (output && !isTakenOver) await removeTables(output).catch(() => undefined);
        throw error;
      }
    });
  },
  async cleanUp({ id, request, checkpoint, isWhole }, { graph, storage }) {
    if (isWhole) return;
    try {
      const output = checkpoint && (await outputOf(storage, request));
      if (output) await removeTables(output);
    } finally {
      await dropStaleResults(graph, id);
    }
  },
};

async function stageGraph(bench: Workbench, job: Job, context: Context): Promise<void> {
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
  let [rows, flushedRows, updatedAt] = [0, 0, 0];
  const update = (stage: string, progress: number): Promise<void> =>
    job.update({ stage, progress, counts: { rows_read: rows, rows_loaded: rows } });
  const advance = async (stage: string, progress: number, more: number): Promise<void> => {
    job.signal.throwIfAborted();
    rows += more;
    // Left alone, DuckDB takes in 200,000 rows at a time, and holds this thread while it does.
    if (rows - flushedRows >= ROWS_PER_FLUSH) {
      bench.flush();
      flushedRows = rows;
    }
    if (Date.now() - updatedAt < UPDATE_EVERY_MS) return;
    await update(stage, progress);
    updatedAt = Date.now();
  };
  const replica = await replicaOnceCurrent(context.graph, job);
  for await (const { customers, progress } of scanCustomers(replica)) {
    for (const customer of customers) {
      staging.addRecord(customer);
      staging.addRules(customer);
    }
    await advance('reading customers', between(0, CUSTOMERS_READ, progress), customers.length);
  }
  for await (const { payments, progress } of scanPayments(replica)) {
    for (const payment of payments) staging.addMovement(payment);
    await advance('reading payments', between(CUSTOMERS_READ, PAYMENTS_READ, progress), payments.length);
  }
  await update('merging', PAYMENTS_READ);
  await staging.mergeDetails();
}

/** The reader, once it has what was written before now, such as a load that has just ended. Else the writer. */
async function replicaOnceCurrent(graph: Graph, job: Job): Promise<Graph> {
  const [replica, stage] = [graph.onReplica(), 'reading customers'];
  await job.update({ stage });
  for (const giveUpAt = Date.now() + MAX_LAG_MS; Date.now() < giveUpAt; await sleep(LAG_POLL_MS)) {
    const [seen] = await readRecords<JobBody>(replica, 'job', [job.id]);
    if (seen?.body.stage === stage) return replica;
    job.signal.throwIfAborted();
  }
  return graph;
}

function between(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}
