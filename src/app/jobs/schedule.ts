import { readRevised, swapRecords } from '../../store/revisions.js';
import { nextDue } from './cron.js';
import { findActiveJobs, newJob } from './job.js';
import type { PeriodicTask } from './periodic.js';

/** Each job's request, by its kind. */
export type ScheduledJobs = Record<string, unknown>;

const ACTOR = 'schedule';
const CHECK_EVERY_MS = 1000;

/**
 * Queues jobs once for each time that `cron` names. The graph keeps the time up to which that has been done, and the jobs
 * are written with it, so only one instance succeeds. Times that passed while no instance ran count as one.
 */
export function scheduleTask(
  name: string,
  cron: string,
  jobsAt: (now: number) => ScheduledJobs,
): PeriodicTask {
  let due = 0;
  return {
    name: `${name} schedule`,
    everyMs: CHECK_EVERY_MS,
    async run({ graph, events }) {
      const now = Date.now();
      if (now < due) return;
      const [stored] = await readRevised<null>(graph, 'schedule', [name]);
      const next = { kind: 'schedule', id: name, at: now, body: null, revision: stored?.revision };
      if (!stored) return void (await swapRecords(graph, [next]));
      due = nextDue(cron, stored.at);
      if (now < due) return;
      // One that has not started yet will see all that another would.
      const waiting = (await findActiveJobs(graph))
        .filter(({ body }) => body.actor === ACTOR && body.status === 'queued')
        .map(({ body }) => body.kind);
      const creating = Object.entries(jobsAt(now))
        .filter(([kind]) => !waiting.includes(kind))
        .flatMap(([kind, request]) => newJob(kind, request, ACTOR));
      if ((await swapRecords(graph, [next], { creating })) !== undefined) events.emit('job_queued');
    },
  };
}
