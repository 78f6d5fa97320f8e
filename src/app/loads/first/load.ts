// A load into a graph with no earlier load needs no reads from it. The source is merged and paired on disk, and each
// customer is handed to the engine's bulk path once.
import { Workbench } from '../../../adapters/duckdb/workbench.js';
import { shareOfMemoryMb } from '../../../adapters/runtime/memory.js';
import { ageOf } from '../../../store/directory.js';
import { hasOnlySignups } from '../../../store/first-load.js';
import type { Context } from '../../contract/context.js';
import type { RowError } from '../../jobs/kind.js';
import { storeBatches } from '../batches.js';
import { isEmailId } from '../customer-ids.js';
import type { Ledger, LoadJob } from '../ledger.js';
import type { Sink } from '../sink.js';
import { type Batch, type Checkpoint, type Read, readAgain } from '../source.js';
import { LeadingBatches } from './leading.js';
import { followUpRings, meetOtherWriters, writeLinks } from './link.js';
import { Staging } from './staging.js';
import { writeCustomers, type Written } from './write.js';

/** Fewer are loaded sooner than the scratch database is set up. */
const LEAST_ROWS = 2000;
/** Each of these is weighed the usual way afterwards. */
const MOST_SIGNUPS = 10_000;
const MOST_MEMORY_MB = 1000;
/** Of the work that follows the reading. */
const WRITING_SHARE = 0.75;

/** The first row of each of these customers. They are rare, so the source is read again and lines are not staged. */
async function rowsOf(read: Read, skips: Written['skips']): Promise<RowError[]> {
  const found: RowError[] = [];
  for await (const { file, records, lines } of skips.size > 0 ? read() : []) {
    for (const [index, { id }] of records.entries()) {
      const skip = skips.get(id);
      if (skip) found.push({ file, line: lines[index] ?? 0, message: `An identifier ${skip}.` });
      skips.delete(id);
    }
    if (skips.size === 0) break;
  }
  return found;
}

/** Stores what it can of a source as a first load. Resolves to the batches that are left for the usual way. */
export async function loadFirst(
  job: LoadJob,
  context: Context,
  read: Read,
  ledger: Ledger,
  sink: Sink,
): Promise<AsyncGenerator<Batch>> {
  const { graph } = context;
  const { checkpoint, signal } = job;
  if (checkpoint && !checkpoint.staged) return read(checkpoint);
  const resumed: Checkpoint | undefined = checkpoint?.staged && {
    ...checkpoint,
    fingerprint: checkpoint.staged.fingerprint,
  };
  const source = read(resumed);
  const leading = new LeadingBatches(source);
  try {
    const isFirst = async (): Promise<boolean> =>
      (await leading.hasAtLeast(LEAST_ROWS)) &&
      (await sink.canCreate(context)) &&
      (await ageOf(graph)) === 'current' &&
      hasOnlySignups(graph, MOST_SIGNUPS);
    if (!resumed && !(await isFirst())) return leading.rest();

    await Workbench.use(
      { memoryMb: Math.min(shareOfMemoryMb(1 / 4), MOST_MEMORY_MB), signal },
      async (bench) => {
        const staging = await Staging.open(bench);
        ledger.beginStaging(resumed);
        for await (const { records, checkpoint: at } of readAgain(read, resumed)) {
          // Then reading on fails, and says why.
          if (at.fingerprint !== resumed?.fingerprint) break;
          leading.hasOwnIds ||= records.some(({ id }) => !isEmailId(id));
          await staging.store(context, records);
        }
        await storeBatches(job, context, leading.take(), ledger, staging);
        await ledger.save();
        if (staging.rowCount === 0) return ledger.endStaging(0, []);

        const customers = await staging.sort();
        const { rowsErased, skips, needsWeighing } = await writeCustomers(
          context,
          job,
          { staging, customers, sink },
          (share, rows) => ledger.advanceStaged('writing', share * WRITING_SHARE, rows),
        );
        await ledger.advanceStaged('linking', WRITING_SHARE, staging.rowCount - rowsErased);
        await staging.tabulatePeople();
        await writeLinks(context, bench, needsWeighing);
        await followUpRings(context, bench, customers);
        await meetOtherWriters(context, bench, { jobId: job.id, customers });
        await ledger.endStaging(rowsErased, await rowsOf(read, skips));
      },
    );
    return leading.rest();
  } catch (error) {
    await source.return(undefined);
    throw error;
  }
}
