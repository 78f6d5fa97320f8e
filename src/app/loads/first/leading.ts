import { Problem } from '../../../domain/common/problem.js';
import { isEmailId } from '../customer-ids.js';
import type { Batch } from '../source.js';

async function* joined(
  first: readonly Batch[],
  rest: AsyncGenerator<Batch>,
  failure?: Problem,
): AsyncGenerator<Batch> {
  try {
    yield* first;
    if (failure) throw failure;
    yield* rest;
  } finally {
    await rest.return(undefined);
  }
}

/** The run of batches with which a source starts, as far as they can be stored without looking at the graph. */
export class LeadingBatches {
  private readonly read: Batch[] = [];
  private stopper?: Batch;
  private failure?: Problem;
  hasOwnIds = false;

  constructor(private readonly source: AsyncGenerator<Batch>) {}

  private async next(): Promise<Batch | undefined> {
    if (this.stopper ?? this.failure) return undefined;
    try {
      const batch = (await this.source.next()).value as Batch | undefined;
      // One who is known only by their email must be looked for among those with ids, once these are stored.
      const needsGraph = batch?.other ?? (this.hasOwnIds && batch?.records.some(({ id }) => isEmailId(id)));
      this.hasOwnIds ||= batch?.records.some(({ id }) => !isEmailId(id)) ?? false;
      if (!needsGraph) return batch;
      this.stopper = batch;
    } catch (error) {
      // What was read before a source failed is stored first.
      if (!(error instanceof Problem)) throw error;
      this.failure = error;
    }
    return undefined;
  }

  async hasAtLeast(rows: number): Promise<boolean> {
    for (let left = rows; left > 0;) {
      const batch = await this.next();
      if (!batch) return false;
      this.read.push(batch);
      left -= batch.rowsRead;
    }
    return true;
  }

  async *take(): AsyncGenerator<Batch> {
    yield* this.read.splice(0);
    for (let batch = await this.next(); batch; batch = await this.next()) yield batch;
  }

  /** All that has not been taken. */
  rest(): AsyncGenerator<Batch> {
    return joined([...this.read, ...(this.stopper ? [this.stopper] : [])], this.source, this.failure);
  }
}
