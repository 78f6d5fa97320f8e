import { z } from 'zod';
import { catchUp } from '../alerts/keeper.js';
import { route } from '../contract/route.js';
import type { Route } from '../contract/route.js';
import { CSV, spreadsheet } from '../contract/spreadsheet.js';
import { findActiveJobs, queueJob } from '../jobs/job.js';
import { decisionFigures, moneyFigures, queueFigures } from './figures.js';
import { type Overview, overviewSchema } from './schemas.js';

const COLUMNS = ['section', 'group', 'measure', 'value', 'currency'];

/** One figure a row, so that a pivot table can take any of them. */
function rowsOf({ money, decisions, queue }: Overview): unknown[][] {
  const ofMoney = [{ ...money, month: 'all' }, ...money.months].flatMap((sums) =>
    (['refused', 'lost'] as const).flatMap((kind) => [
      ['money', sums.month, `${kind}_count`, sums[kind].count, ''],
      ...sums[kind].value.map(({ amount, currency }) => ['money', sums.month, kind, amount, currency]),
    ]),
  );
  const numbersOf = (section: string, groups: { kind: string }[]): unknown[][] =>
    groups.flatMap((group) =>
      Object.entries(group).flatMap(([measure, value]) =>
        typeof value === 'number' ? [[section, group.kind, measure, value, '']] : [],
      ),
    );
  return [
    ...(money.counted_at ? ofMoney : []),
    ...numbersOf('decisions', [{ ...decisions, kind: 'all' }, ...decisions.evidence]),
    ...numbersOf('queue', [{ ...queue, kind: 'all' }, ...queue.kinds]),
  ];
}

export const overviewRoutes: Route[] = [
  route({
    method: 'get',
    path: '/v1/overview',
    operationId: 'getOverview',
    tag: 'Reports',
    summary: "The manager's figures: money refused and lost, decisions overturned, and the queue's age",
    role: 'reviewer',
    query: z.strictObject({
      days: z.coerce.number().int().min(1).max(3660).default(90).meta({ description: 'For `decisions`.' }),
      format: z.enum(['json', 'csv']).default('json'),
    }),
    reply: overviewSchema,
    textType: CSV,
    statuses: { 200: 'The figures.' },
    async handle({ query }, context) {
      await catchUp(context);
      const { graph } = context;
      const [money, decisions, queue] = await Promise.all([
        moneyFigures(graph),
        decisionFigures(graph, query.days),
        queueFigures(graph),
      ]);
      const body = { money, decisions, queue };
      return query.format === 'csv' ? { text: spreadsheet(rowsOf(body), COLUMNS), type: CSV } : { body };
    },
  }),
  route({
    method: 'post',
    path: '/v1/overview/recount',
    operationId: 'recountOverview',
    tag: 'Reports',
    summary: "Count the overview's money again",
    description: 'Queues a recount, unless one is waiting or running. `counted_at` changes when it ends.',
    role: 'reviewer',
    statuses: { 204: 'A recount is on its way.', 429: 'Too many jobs are waiting.' },
    async handle({ actor }, context) {
      const isActive = (await findActiveJobs(context.graph)).some(({ body }) => body.kind === 'recount');
      if (!isActive) await queueJob(context, 'recount', {}, actor);
      return { status: 204 };
    },
  }),
];
