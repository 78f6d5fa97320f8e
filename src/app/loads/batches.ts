import { Problem } from '../../domain/common/problem.js';
import type { Context } from '../contract/context.js';
import type { Repeats, RowError } from '../jobs/kind.js';
import type { StorableKind } from './file-kind.js';
import { gremlinSink } from './gremlin-sink.js';
import { withKnownIds } from './known-ids.js';
import { type Ledger, type LoadJob, MAX_UNSAVED_ERRORS, type Outcome } from './ledger.js';
import type { RowSink } from './sink.js';
import type { Batch } from './source.js';

/** Reads the next batches while the last are being written. They enter the ledger in their order. */
export async function storeBatches(
  job: LoadJob,
  context: Context,
  batches: AsyncGenerator<Batch>,
  ledger: Ledger,
  sink: RowSink,
): Promise<void> {
  const entering: Promise<void>[] = [];
  let [entered, wasAlone] = [Promise.resolve(), false];
  try {
    for await (const group of gather(batches, sink.batchRows)) {
      // Payments go alone, since the graph may refuse one, and the first of two conflicting copies stays.
      const concurrency = wasAlone || group[0]?.other ? 1 : (sink.concurrency ?? 1);
      wasAlone = group[0]?.other !== undefined;
      while (entering.length >= concurrency) await entering.shift();
      if (job.request.on_error === 'fail' && ledger.hasRejected) return;
      job.signal.throwIfAborted();
      const stored = store(job, context, group, sink);
      stored.catch(() => undefined);
      // After a failure nothing more is entered, but what is under way is still waited for.
      entered = entered.finally(() => stored).then(async () => ledger.enter(group, await stored));
      entered.catch(() => undefined);
      entering.push(entered);
    }
  } finally {
    await entered;
  }
}

/** Customers' batches go together up to `rows`. Those of another kind go alone. */
async function* gather(batches: AsyncGenerator<Batch>, rows: number): AsyncGenerator<Batch[]> {
  let group: Batch[] = [];
  let [read, rejected] = [0, 0];
  function* flush(): Generator<Batch[]> {
    const full = group;
    [group, read, rejected] = [[], 0, 0];
    if (full.length > 0) yield full;
  }
  try {
    for await (const batch of batches) {
      if (batch.other) yield* flush();
      group.push(batch);
      read += batch.rowsRead;
      rejected += batch.rejected.length;
      if (batch.other || read >= rows || rejected >= MAX_UNSAVED_ERRORS) yield* flush();
    }
  } catch (error) {
    // What was read before a source failed still counts, and its bad rows may say why.
    if (error instanceof Problem) yield* flush();
    throw error;
  }
  yield* flush();
}

async function store(job: LoadJob, context: Context, read: Batch[], sink: RowSink): Promise<Outcome> {
  const group = await withKnownIds(context, read);
  const records = group.flatMap((batch) => batch.records);
  // Orders come a few hundred at a time, which is too few for the bulk loader.
  const chosen = group[0]?.other ? gremlinSink : sink;
  const stored = records.length > 0 ? await chosen.store(context, records, job) : undefined;
  const erased = new Set(stored?.erased);
  const warnings: RowError[] = [];
  const errors: RowError[] = [];
  const counts: Record<string, number> = {};
  const repeats: Repeats[] = [];
  for (const { file, records, other, lines, rejected } of group) {
    const outcome = other?.items.length ? await (other.kind as StorableKind).store(context, other.items) : {};
    const inRow = (at: number[]) => (each: { index: number; message: string }) => ({
      file,
      line: at[each.index] ?? 0,
      message: each.message,
    });
    const [ofRecord, ofItem] = [inRow(lines), inRow(other?.lines ?? [])];
    const refused = (outcome.rejected ?? []).map(ofItem);
    warnings.push(...(outcome.skipped ?? []).map(ofItem));
    for (const [index, { id, holdings }] of records.entries()) {
      const message = stored?.failed.get(id);
      if (message !== undefined && !(other && refused.some(({ line }) => line === lines[index])))
        refused.push(ofRecord({ index, message }));
      for (const { identifier } of holdings) {
        const skip = stored?.skipped.get(id)?.get(identifier);
        if (skip) warnings.push(ofRecord({ index, message: `An identifier ${skip.message}.` }));
      }
    }
    errors.push(...[...rejected, ...refused].sort((a, b) => a.line - b.line));
    Object.assign(counts, outcome.counts);
    repeats.push(...(outcome.repeats ?? []));
  }
  const rowsErased = erased.size === 0 ? 0 : records.filter(({ id }) => erased.has(id)).length;
  if (rowsErased > 0) counts.rows_erased = rowsErased;
  counts.rows_loaded = group.reduce((sum, { rowsRead }) => sum + rowsRead, 0) - errors.length - rowsErased;
  return { errors, warnings, counts, repeats };
}
