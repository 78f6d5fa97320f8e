import { chunks } from '../../../domain/common/chunks.js';
import type { Context } from '../../contract/context.js';
import { dropUnheld } from '../../../store/orphans.js';
import { erasedAmong } from '../../../store/scan.js';
import type { RowError } from '../../jobs/kind.js';
import type { SinkJob } from '../sink.js';
import { eraseCustomer } from '../../erasure/erasure.js';
import type { Loader } from '../../../adapters/neptune/loader.js';
import { describeError, endingOf, loadFailed, storedEverything } from '../../../adapters/neptune/replies.js';
import type { StagedRun } from '../../../adapters/neptune/staging.js';

export interface Conclusion {
  /** `whole` if every row was stored, `partial` if some were refused, `again` if another load may do better. */
  outcome: 'whole' | 'partial' | 'again';
  /** Staged customers who have been erased since. */
  erased: string[];
}

const IDS_PER_READ = 1000;
const IDS_PER_DROP = 200;
const ERRORS_PER_UPDATE = 500;
/** In the audit trail. */
const ACTOR = 'bulk loader';

/**
 * Waits for a run's load, passes its errors on to the job, and clears up after it. Throws if it failed for
 * good. The files go last, so that a job that is interrupted here finds the run again.
 */
export async function conclude(
  context: Context,
  job: SinkJob,
  { loader, run, loadId, isLastTry }: { loader: Loader; run: StagedRun; loadId?: string; isLastTry: boolean },
): Promise<Conclusion> {
  const load = loadId === undefined ? undefined : await loader.finished(loadId, job.signal);
  const isWhole = load !== undefined && storedEverything(load);
  const errors = loadId && load && !isWhole ? await loader.errors(loadId, job.signal) : [];
  const { cause, worthAnother } = endingOf(load, errors);
  context.log.info({ job: job.id, load: loadId, status: load?.status }, 'bulk load ended');

  const erased = await tidy(context, run, isWhole);
  const willRetry = worthAnother && !isLastTry;
  if (!willRetry) {
    const listed = errors.map((error): RowError => {
      return { file: error.fileName || run.source, line: error.recordNum, message: describeError(error) };
    });
    const unlisted = (load?.errorCount ?? 0) - errors.length;
    if (unlisted > 0) {
      const message = `Neptune's loader counted ${unlisted} errors that it does not list.`;
      listed.push({ file: run.source, line: 0, message });
    }
    for (const some of chunks(listed, ERRORS_PER_UPDATE)) await job.update({ errors: some });
  }
  await run.remove();
  if (willRetry) return { outcome: 'again', erased };
  if (cause) throw loadFailed(cause);
  return { outcome: isWhole ? 'whole' : 'partial', erased };
}

/** Undoes what a load that has ended should not have left. Resolves to the erased customers of its run. */
export async function tidy(context: Context, run: StagedRun, isWhole: boolean): Promise<string[]> {
  const erased: string[] = [];
  for (const some of chunks(await run.column('customers', '~id'), IDS_PER_READ)) {
    erased.push(...(await erasedAmong(context.graph, some)));
  }
  for (const id of erased) await eraseCustomer(context, id, ACTOR);
  if (isWhole && erased.length === 0) return erased;
  // Vertices load first. An identifier whose edge never came is personal data that no erasure would reach.
  for (const some of chunks(await run.column('identifiers', '~id'), IDS_PER_DROP)) {
    await dropUnheld(context.graph, some);
  }
  return erased;
}
