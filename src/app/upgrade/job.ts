import {
  ageOf,
  isFiledForSearch,
  markFiledForSearch,
  markUpgraded,
  readDirectory,
} from '../../store/directory.js';
import { scanIds } from '../../store/scan.js';
import type { JobKind } from '../jobs/kind.js';
import { scanPayments } from '../payments/scan.js';
import { datePayments, deriveAgain, fileForReviewers, weighAgain } from './steps.js';

/** Every customer has today's keys before any loses an old one, so that no link is missing meanwhile. */
const EVERY_PASS = [
  { stage: 'deriving', step: deriveAgain, from: 0.1, to: 0.45 },
  { stage: 'weighing', step: weighAgain, from: 0.45, to: 0.85 },
  { stage: 'indexing', step: fileForReviewers, from: 0.85, to: 1 },
] as const;
const SEARCH_ONLY = [{ ...EVERY_PASS[2], from: 0 }];

interface Checkpoint {
  stage: (typeof EVERY_PASS)[number]['stage'];
  bucket: number;
}

/** Brings the customers of an older graph under today's matching rules, into search and into alerts. Each step can be repeated. */
export const upgradeJob: JobKind<{ again?: boolean } | undefined, Checkpoint> = {
  kind: 'upgrade',
  isDue: async ({ graph }) => (await ageOf(graph)) === 'old' || !(await isFiledForSearch(graph)),
  async run(job, context) {
    const { graph } = context;
    // Another instance's job may have done it.
    await readDirectory(graph);
    const isOld = (await ageOf(graph)) === 'old';
    if (!isOld && !job.request?.again && (await isFiledForSearch(graph))) return;

    const { checkpoint, counts } = job;
    const passes = isOld ? EVERY_PASS : SEARCH_ONLY;
    let customers = counts.rows_loaded ?? 0;
    if (isOld && !checkpoint) {
      for await (const { payments, progress } of scanPayments(graph)) {
        await datePayments(context, payments);
        await job.update({ stage: 'dating payments', progress: progress * EVERY_PASS[0].from });
        job.signal.throwIfAborted();
      }
    }
    const resumed = passes.findIndex(({ stage }) => stage === checkpoint?.stage);
    for (const { stage, step, from, to } of passes.slice(Math.max(resumed, 0))) {
      for await (const { ids, bucket, progress } of scanIds(
        graph,
        checkpoint?.stage === stage ? checkpoint.bucket : 0,
      )) {
        const changed = await step(context, ids);
        // Later passes meet the same customers.
        if (stage === passes[0]?.stage) customers += changed ?? 0;
        await job.update({
          stage,
          progress: from + (to - from) * progress,
          counts: { rows_read: customers, rows_loaded: customers },
          checkpoint: { stage, bucket },
        });
        job.signal.throwIfAborted();
      }
    }
    await markFiledForSearch(graph);
    if (isOld) await markUpgraded(graph);
  },
};
