import type { Context } from '../../contract/context.js';
import { GraphError } from '../../../store/connection/types.js';
import type { CustomerRecord } from '../../../domain/identity/customer.js';
import { shouldYield, yieldToEventLoop } from '../../../adapters/runtime/event-loop.js';
import type { BulkWrite } from '../../../store/bulk.js';
import { existingAmong } from '../../../store/first-load.js';
import { planRecords, writePlanned } from '../../customers/batch.js';
import type { BatchOutcome } from '../../customers/batch.js';
import { linkStored } from '../../customers/store.js';
import type { Sink, SinkJob } from '../sink.js';
import { conclude, tidy } from './conclude.js';
import type { Conclusion } from './conclude.js';
import type { Loader } from '../../../adapters/neptune/loader.js';
import type { StagedRun, Staging } from '../../../adapters/neptune/staging.js';
import { loadFilesOf, type LoadRows, loadRowsOf } from './tables.js';

const MAX_LOADS_PER_BATCH = 3;
/** How long a job that has ended waits for Neptune to stop its load. */
const CANCEL_TIMEOUT_MS = 60_000;
const NOT_STORED = "Neptune's loader did not store all of this row. Load the source again.";

/** Splits writes into the loader's rows, and those that only Gremlin can make faithfully. */
async function tabulate(writes: readonly BulkWrite[]): Promise<{ rows: LoadRows[]; others: BulkWrite[] }> {
  const [rows, others]: [LoadRows[], BulkWrite[]] = [[], []];
  for (const write of writes) {
    if (shouldYield()) await yieldToEventLoop();
    const own = loadRowsOf(write);
    if (own) rows.push(own);
    else others.push(write);
  }
  return { rows, others };
}

/** Stores a load's customers through Neptune's bulk loader. */
export class BulkSink implements Sink {
  /** Large enough to outweigh the seconds that a load takes to start, and small enough to hold in memory. */
  readonly batchRows = 25_000;

  constructor(
    private readonly loader: Loader,
    private readonly staging: Staging,
  ) {}

  async store(context: Context, records: CustomerRecord[], job: SinkJob): Promise<BatchOutcome> {
    await this.reattach(context, job);
    const plan = await planRecords(context, records);
    const erased = new Set(plan.erased);

    let missing = plan.writes;
    for (let loads = 1, outcome = 'again'; outcome === 'again'; loads++) {
      const { rows, others } = await tabulate(missing);
      const left = await writePlanned(context, others);
      const conclusion = await this.load(context, job, rows, loads === MAX_LOADS_PER_BATCH);
      for (const id of [...left, ...conclusion.erased]) erased.add(id);
      outcome = conclusion.outcome;
      // Most of the loader's errors name no row, so the graph is asked what it still lacks.
      missing = outcome === 'whole' ? [] : (await planRecords(context, records)).writes;
    }

    const { failed, skipped } = plan;
    for (const { id } of missing) failed.set(id, NOT_STORED);
    const customers = plan.customers.filter(({ id }) => !failed.has(id) && !erased.has(id));
    await linkStored(context, customers);
    return { erased: [...erased], failed, skipped };
  }

  canCreate = (): Promise<boolean> => Promise.resolve(true);

  async create(context: Context, customers: ReadonlyMap<string, LoadRows>, job: SinkJob): Promise<string[]> {
    await this.reattach(context, job);
    const ids = [...customers.keys()];
    const taken = new Set(await existingAmong(context.graph, ids));
    const rows = [...customers].flatMap(([id, own]) => (taken.has(id) ? [] : own));
    const { outcome, erased } = await this.load(context, job, rows, false);
    return outcome === 'whole' ? [...taken, ...erased] : ids;
  }

  async abandon(context: Context, jobId: string): Promise<void> {
    const complain = (what: string) => (error: Error) => {
      // The files say what to tidy, so they outlast an outage of the graph, but no other failure.
      if (error instanceof GraphError && error.failure === 'unavailable') throw error;
      const { code = error.name } = error as NodeJS.ErrnoException;
      context.log.error({ job: jobId, code }, what);
    };
    for (const run of await this.staging.runsOf(jobId)) {
      await this.stop(run).catch(complain('bulk load could not be cancelled'));
      await tidy(context, run, false).catch(complain('bulk load could not be tidied after'));
      await run.remove();
    }
  }

  /** Sees through any load that an earlier instance started for this job. What it stored is then skipped. */
  private async reattach(context: Context, job: SinkJob): Promise<void> {
    const { loader } = this;
    for (const run of await this.staging.runsOf(job.id)) {
      const loadId = await loader.find(run.source, { signal: job.signal });
      await conclude(context, job, { loader, run, loadId, isLastTry: false });
    }
  }

  private async load(
    context: Context,
    job: SinkJob,
    rows: readonly LoadRows[],
    isLastTry: boolean,
  ): Promise<Conclusion> {
    if (rows.length === 0) return { outcome: 'whole', erased: [] };
    const { loader } = this;
    const run = this.staging.newRun(job.id);
    try {
      await run.write(loadFilesOf(rows), job.signal);
      // Throws if the job has passed to another instance, which must be the only one to start a load.
      await job.update({ stage: 'bulk loading' });
    } catch (error) {
      // That instance may have ended the job already, and would never see these files.
      await run.remove().catch(() => undefined);
      throw error;
    }
    const loadId = await loader.start(run.source, job.signal);
    return conclude(context, job, { loader, run, loadId, isLastTry });
  }

  private async stop(run: StagedRun): Promise<void> {
    const signal = AbortSignal.timeout(CANCEL_TIMEOUT_MS);
    const loadId = await this.loader.find(run.source, { signal });
    if (loadId === undefined) return;
    await this.loader.cancel(loadId, signal);
    await this.loader.finished(loadId, signal);
  }
}
