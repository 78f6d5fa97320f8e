import { route } from '../contract/route.js';
import type { Route } from '../contract/route.js';
import { queueJob } from '../jobs/job.js';
import { jobSchema, presentJob } from '../jobs/schemas.js';

export const upgradeRoutes: Route[] = [
  route({
    method: 'post',
    path: '/v1/upgrades',
    operationId: 'startUpgrade',
    tag: 'Jobs',
    summary: 'Run the upgrade again',
    description: 'It starts by itself once. Run it again if older instances stored customers meanwhile.',
    role: 'ops',
    reply: jobSchema,
    statuses: { 202: 'The queued job.', 429: 'Too many jobs are waiting.' },
    handle: async ({ actor }, context) => ({
      status: 202,
      body: presentJob(await queueJob(context, 'upgrade', { again: true }, actor)),
    }),
  }),
];
