import { createApp } from '../http/app.js';
import { checkPort, listen } from '../http/server.js';
import { startPeriodicTasks } from '../app/jobs/periodic.js';
import { startJobRunner } from '../app/jobs/runner.js';
import type { RunnerOptions } from '../app/jobs/runner.js';
import { startErasureRecovery } from '../app/erasure/recovery.js';
import { forgetRetained } from '../app/vouchers/retention.js';
import { removeAbandonedScratch } from '../adapters/duckdb/duckdb.js';
import { keepWorkersInBackground } from '../adapters/runtime/workers.js';
import type { Settings } from '../app/contract/settings.js';
import { announceService } from './announcement.js';
import { openContext, periodicTasks, routes } from './wire.js';
import type { Opened, OpenOptions } from './wire.js';

export interface Service extends Pick<Opened, 'context' | 'lost'> {
  url: string;
  /** Finishes the requests under way, hands any job back, and stops the local graph. */
  stop(): Promise<void>;
}

export async function startService(
  settings: Settings,
  options: OpenOptions & { jobTiming?: RunnerOptions; withoutTasks?: string[] } = {},
): Promise<Service> {
  await checkPort(settings);
  keepWorkersInBackground();
  const { context, jobKinds, lost, close } = await openContext(settings, options);
  const recovery = startErasureRecovery(context, forgetRetained);
  try {
    await Promise.all([recovery.headStart, removeAbandonedScratch()]);
    const server = await listen(createApp(context, routes), settings);
    const withdraw = await announceService(settings, server.url);
    const runner = startJobRunner(context, jobKinds, options.jobTiming);
    const periodic = startPeriodicTasks(
      context,
      periodicTasks(settings).filter(({ name }) => !options.withoutTasks?.includes(name)),
    );
    const stop = async (): Promise<void> => {
      recovery.stop();
      await Promise.all([withdraw(), server.drain(), runner.stop(), periodic.stop()]).finally(close);
    };
    return { context, lost, url: server.url, stop };
  } catch (error) {
    recovery.stop();
    await close();
    throw error;
  }
}

/** Resolves when a signal comes. A second signal ends the process at once. */
export function untilSignalled(): Promise<undefined> {
  return new Promise<undefined>((resolve) => {
    let first: number | undefined;
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(signal, () => {
        // One Ctrl-C comes twice under npm: from the terminal, and passed on.
        if (Date.now() - (first ??= Date.now()) > 1000) process.exit(1);
        resolve(undefined);
      });
    }
  });
}

export async function serveUntilStopped(service: Service): Promise<void> {
  const { log } = service.context;
  const signalled = untilSignalled();
  const failure = await Promise.race([signalled, service.lost ?? signalled]);
  log.info('stopping');
  await service.stop();
  if (failure) throw failure;
}
