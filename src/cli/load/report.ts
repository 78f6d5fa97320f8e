import type { FileHandle } from 'node:fs/promises';
import { SingleBar } from 'cli-progress';
import type { Job } from '../../app/jobs/schemas.js';
import { errorsAsCsv, Rejections } from '../rejections.js';
import type { JobHost } from './host.js';

const CAUSES_SHOWN = 20;
const ERRORS_PER_PAGE = 1000;
/** Counting more by their cause would keep the report waiting. */
const MAX_PAGES = 250;
const HUBS_SHOWN = 20;
const LINE_EVERY_MS = 5000;

const count = (number: number): string => number.toLocaleString('en-US');

/** File names and identifiers are users' text, which must not drive the terminal. */
const plain = (text: string): string => text.replace(/\p{Cc}/gu, '\uFFFD');

/** On standard error: a bar on a terminal, and a line now and then in a log. */
export function showProgress(): { update(job: Job): void; stop(): void } {
  const bar = new SingleBar({
    format: '[{bar}] {percentage}% {state}',
    barsize: 24,
    clearOnComplete: true,
    // Otherwise the terminal stops wrapping lines, for good if this process is killed.
    linewrap: true,
    noTTYOutput: true,
    notTTYSchedule: LINE_EVERY_MS,
  });
  let isShown = false;
  return {
    update(job) {
      if (isShown) bar.update(job.progress, { state: stateOf(job) });
      else bar.start(1, job.progress, { state: stateOf(job) });
      isShown = true;
    },
    stop: () => bar.stop(),
  };
}

function stateOf({ status, stage, counts, rows_per_second, seconds_left, cancel_requested }: Job): string {
  const minutes = Math.round((seconds_left ?? 0) / 60);
  return [
    cancel_requested ? 'cancelling' : (stage ?? status),
    counts.rows_read && `${count(counts.rows_read)} rows`,
    rows_per_second && `${count(rows_per_second)}/s`,
    seconds_left && `${minutes > 1 ? `${minutes} min` : `${seconds_left} s`} left`,
  ]
    .filter(Boolean)
    .join(', ');
}

export async function printReport(host: JobHost, job: Job): Promise<void> {
  const { rows_read, rows_loaded, rows_rejected, hubs: hubCount = 0, ...others } = job.counts;
  const lines = await rejectionsOf(host, job);
  for (const warning of job.warnings) lines.push(`Warning: ${warning}`);
  for (const { identifier, count_connections } of job.hubs?.slice(0, HUBS_SHOWN) ?? [])
    lines.push(`Hub: ${identifier} (${count(count_connections)} customers)`);
  if (hubCount > HUBS_SHOWN) lines.push(`There are ${count(hubCount)} hubs in all.`);
  for (const total of job.repeats ?? [])
    lines.push(`Dropped as repeats: ${count(total.count)}, worth ${total.amount} ${total.currency}`);

  const totals = [
    `${count(rows_read)} ${rows_read === 1 ? 'row' : 'rows'} read`,
    job.request.dry_run ? 'none written (dry run)' : `${count(rows_loaded)} loaded`,
    `${count(rows_rejected)} rejected`,
    ...Object.entries(others).flatMap(([name, number]) =>
      number ? `${count(number)} ${name.replaceAll('_', ' ')}` : [],
    ),
  ];
  lines.push(`Job ${job.id} ${job.status}: ${totals.join(', ')}.`);
  console.log(lines.map(plain).join('\n'));
  if (job.error) console.error(plain(job.error.message));
}

async function rejectionsOf(host: JobHost, { id }: Job): Promise<string[]> {
  const rejections = new Rejections();
  let cursor: string | null | undefined;
  for (let pages = 0; cursor !== null && pages < MAX_PAGES; pages++) {
    const page = await host.errors(id, ERRORS_PER_PAGE, cursor);
    for (const error of page.items) rejections.add(error);
    cursor = page.nextCursor;
  }
  const all = rejections.lines(({ file, line }) => `${file}:${line}`);
  const isCut = cursor !== null || all.length > CAUSES_SHOWN;
  return [
    ...all.slice(0, CAUSES_SHOWN),
    ...(isCut ? ['More rows were rejected. --errors FILE lists them all.'] : []),
  ];
}

export async function writeErrors(host: JobHost, { id }: Job, file: FileHandle): Promise<void> {
  for (let cursor: string | null | undefined; cursor !== null;) {
    const page = await host.errors(id, ERRORS_PER_PAGE, cursor);
    await file.write(errorsAsCsv(page.items, cursor === undefined));
    cursor = page.nextCursor;
  }
}
