import Big from 'big.js';
import type { Repeats, RowError, RunningJob } from '../jobs/kind.js';
import type { LoadRequest } from './request.js';
import type { Batch, Checkpoint } from './source.js';
import { Warnings } from './warnings.js';
import type { WarningTally } from './warnings.js';

interface Saved extends Checkpoint {
  skips?: WarningTally;
  /**
   * While a first load holds rows that are read and not yet stored. The source's fingerprint is kept here, so that an
   * earlier release that takes the job over fails it, and does not skip them.
   */
  staged?: { rows: number; fingerprint: string };
}

export type LoadJob = RunningJob<LoadRequest, Saved>;

/** Of a first load's progress. */
const READING_SHARE = 0.4;

const SAVE_EVERY_MS = 300;
/** Keeps an update well within what a Gremlin Server takes in one request. */
export const MAX_UNSAVED_ERRORS = 500;

/** What became of some batches. */
export interface Outcome {
  /** With those that the batches came with. */
  errors: RowError[];
  /** About rows that were stored without some identifier. */
  warnings?: RowError[];
  counts?: Record<string, number>;
  repeats?: Repeats[];
}

/** A load's counts and rejected rows, saved with the checkpoint that they are true of. */
export class Ledger {
  firstError?: RowError;
  private readonly counts: Record<string, number>;
  private readonly repeats: Map<string, Repeats>;
  private readonly skips: Warnings;
  private errors: RowError[] = [];
  private isSaved = true;
  private savedAt = 0;
  private stagedRows?: number;
  /** The last batch that was entered. */
  private latest?: Pick<Batch, 'progress' | 'warnings' | 'checkpoint'>;

  constructor(
    private readonly job: LoadJob,
    private readonly stage: string,
  ) {
    this.counts = { ...job.counts };
    this.skips = new Warnings(job.checkpoint?.skips);
    this.repeats = new Map(job.repeats?.map((total) => [total.currency, total]));
  }

  get hasRejected(): boolean {
    return Boolean(this.counts.rows_rejected);
  }

  async enter(
    batches: readonly Batch[],
    { errors, warnings = [], counts, repeats = [] }: Outcome,
  ): Promise<void> {
    const rows_read = batches.reduce((sum, { rowsRead }) => sum + rowsRead, 0);
    for (const [name, count] of Object.entries({ ...counts, rows_read, rows_rejected: errors.length })) {
      if (name === 'rows_loaded' && this.stagedRows !== undefined) this.stagedRows += count;
      else this.counts[name] = (this.counts[name] ?? 0) + count;
    }
    for (const { currency, count, amount } of repeats) {
      const before = this.repeats.get(currency) ?? { count: 0, amount: '0' };
      const sum = Big(before.amount).plus(amount).toFixed();
      this.repeats.set(currency, { currency, count: before.count + count, amount: sum });
    }
    for (const { message, file, line } of warnings) this.skips.add(message, file, line);
    this.firstError ??= errors[0];
    this.errors = this.errors.concat(errors);
    [this.latest, this.isSaved] = [batches.at(-1), false];
    // Payments that are stored again after a crash count as repeats, so as few as can be are left unsaved.
    const isDue = batches.at(-1)?.other !== undefined || Date.now() - this.savedAt >= SAVE_EVERY_MS;
    if (isDue || this.errors.length >= MAX_UNSAVED_ERRORS) await this.save();
  }

  /** From now on, rows that are entered as loaded have only been staged. */
  beginStaging(resumed?: Checkpoint): void {
    this.stagedRows = this.job.checkpoint?.staged?.rows ?? 0;
    this.counts.rows_loaded = 0;
    if (resumed) this.latest = { progress: 1, warnings: this.job.warnings ?? [], checkpoint: resumed };
  }

  /** `share` is of the work that follows the reading. */
  async advanceStaged(stage: string, share: number, rowsStored: number): Promise<void> {
    if (Date.now() - this.savedAt < SAVE_EVERY_MS) return;
    const progress = (this.latest?.progress ?? 1) * (READING_SHARE + (1 - READING_SHARE) * share);
    this.counts.rows_loaded = rowsStored;
    await this.job.update({ stage, progress: Math.min(progress, 0.99), counts: { ...this.counts } });
    this.savedAt = Date.now();
  }

  /** The staged rows are in the graph, but for those of erased customers. */
  async endStaging(rowsErased: number, warnings: readonly RowError[]): Promise<void> {
    this.counts.rows_loaded = (this.stagedRows ?? 0) - rowsErased;
    if (rowsErased > 0) this.counts.rows_erased = rowsErased;
    for (const { message, file, line } of warnings) this.skips.add(message, file, line);
    [this.stagedRows, this.isSaved] = [undefined, false];
    await this.save();
  }

  async save(): Promise<void> {
    if (this.isSaved || !this.latest) return;
    const { progress, warnings, checkpoint } = this.latest;
    const { errors, stagedRows: rows } = this;
    const held = rows !== undefined && {
      fingerprint: '',
      staged: { rows, fingerprint: checkpoint.fingerprint },
    };
    const repeats = [...this.repeats.values()].sort((a, b) => (a.currency < b.currency ? -1 : 1));
    [this.errors, this.isSaved] = [[], true];
    // The last hundredth is the job's ending.
    await this.job.update({
      stage: held ? 'reading' : this.stage,
      progress: Math.min(progress * (held ? READING_SHARE : 1), 0.99),
      counts: { ...this.counts },
      repeats: repeats.length > 0 ? repeats : undefined,
      warnings: [...new Set([...warnings, ...this.skips.lines()])],
      errors,
      checkpoint: { ...checkpoint, skips: this.skips.tally(), ...held },
    });
    this.savedAt = Date.now();
  }
}
