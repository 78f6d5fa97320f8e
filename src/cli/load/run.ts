import { open } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { Problem, SetupError } from '../../domain/common/problem.js';
import { parseLocation, urlOf } from '../../adapters/files/location.js';
import { Storage } from '../../adapters/files/storage.js';
import { GraphError } from '../../store/connection/types.js';
import { isActive } from '../../app/jobs/job.js';
import type { Job } from '../../app/jobs/schemas.js';
import { grant } from '../../app/loads/grants.js';
import { loadRequest } from '../../app/loads/request.js';
import type { LoadRequest } from '../../app/loads/request.js';
import type { ReadFlags } from '../read-options.js';
import { readSettings } from '../settings.js';
import type { Settings } from '../../app/contract/settings.js';
import { findService } from '../announcement.js';
import type { JobHost } from './host.js';
import { printReport, showProgress, writeErrors } from './report.js';
import { serviceHost } from './service-host.js';

export interface LoadOptions extends ReadFlags {
  dryRun?: boolean;
  onError: 'skip' | 'fail';
  normalize: boolean;
  errors?: string;
  json?: boolean;
  url?: string;
}

const POLL_MS = 250;
/** Long enough for a service to restart, or Neptune to fail over. */
const OUTAGE_BORNE_MS = 120_000;
const EXIT_CODES: Partial<Record<Job['status'], number>> = { succeeded: 0, partial: 2 };

/** Resolves to the exit code. */
export async function runLoad(given: string, options: LoadOptions): Promise<number> {
  const settings = readSettings({ KINDRED_LOG_LEVEL: 'warn', ...process.env });
  const isRemote = options.url !== undefined;
  const source = isRemote ? asUrl(given) : await findSource(given, settings);
  const errorFile = options.errors === undefined ? undefined : await create(options.errors);
  const url = options.url ?? (await findService(settings));
  const host =
    url === undefined ? await (await import('./own-host.js')).ownHost(settings) : serviceHost(url, settings);
  try {
    const revoke = isRemote || settings.locations.length > 0 ? undefined : await grant(settings, source);
    const queued = await host.start(requestOf(source, options)).catch(async (error: unknown) => {
      await revoke?.();
      throw error;
    });
    // If following fails, the grant stays, for the job to be resumed.
    const job = await follow(host, queued);
    await revoke?.();
    if (errorFile) await writeErrors(host, job, errorFile);
    if (options.json) console.log(JSON.stringify(job, null, 2));
    else await printReport(host, job);
    return EXIT_CODES[job.status] ?? 1;
  } finally {
    await errorFile?.close();
    await host.close();
  }
}

function asUrl(source: string): string {
  const location = parseLocation(source);
  return location ? urlOf(location) : source;
}

/** Says that a path is wrong before a graph is started for it. */
async function findSource(source: string, { locations }: Settings): Promise<string> {
  const storage = new Storage(locations.length > 0 ? locations : 'anywhere');
  const location = await storage.resolve(source);
  if (location.scheme === 'file' && (await storage.isEmpty(location)))
    throw new Problem(
      422,
      'source_empty',
      `The source has no data. There is no file at or below ${location.path}.`,
    );
  return urlOf(location);
}

function create(file: string): Promise<FileHandle> {
  return open(file, 'w').catch(({ code }: NodeJS.ErrnoException) => {
    throw new SetupError(`--errors: ${file} cannot be written (${code}).`);
  });
}

function requestOf(source: string, options: LoadOptions): LoadRequest {
  return loadRequest.parse({
    source,
    dry_run: options.dryRun,
    on_error: options.onError,
    normalize: options.normalize,
    date_order: options.dateOrder,
    decimal_mark: options.decimalMark,
    encoding: options.encoding,
    quotes: options.quotes,
    columns: options.map,
    ignore_columns: options.ignoreColumn,
    business_unit: options.businessUnit,
    currency: options.currency,
  });
}

/** Waits for the job to end. Ctrl-C cancels it. */
async function follow(host: JobHost, queued: Job): Promise<Job> {
  let [job, heardAt, isCancelled] = [queued, Date.now(), false];
  const cancel = (): void => {
    // npm passes on the terminal's signal, so one Ctrl-C arrives twice.
    isCancelled = true;
  };
  const progress = showProgress();
  process.on('SIGINT', cancel);
  try {
    while (isActive(job)) {
      progress.update(job);
      await setTimeout(POLL_MS);
      try {
        if (isCancelled && !job.cancel_requested) await host.cancel(job.id);
        [job, heardAt] = [await host.read(job.id), Date.now()];
      } catch (error) {
        if (error instanceof Problem && error.code === 'job_ended') isCancelled = false;
        else if (!isOutage(error)) throw error;
        else if (isCancelled || Date.now() - heardAt > OUTAGE_BORNE_MS)
          throw new SetupError(`${error.message} Job ${job.id} has not ended, and will be resumed.`);
      }
    }
    return job;
  } finally {
    process.off('SIGINT', cancel);
    progress.stop();
  }
}

function isOutage(error: unknown): error is Error {
  return error instanceof GraphError || (error instanceof Problem && error.status >= 500);
}
