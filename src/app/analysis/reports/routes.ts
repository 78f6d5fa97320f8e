import { z } from 'zod';
import { readResults } from '../results.js';
import { latestAnalysis } from '../schemas.js';
import { Problem } from '../../../domain/common/problem.js';
import { route } from '../../contract/route.js';
import type { Route } from '../../contract/route.js';
import { editionOf, GROUPINGS, REPORT_NAMES, REPORT_ROWS } from './catalog.js';
import type { ReportRow } from './catalog.js';
import { withWarnings } from './warnings.js';

export const reportRoutes: Route[] = [
  route({
    method: 'get',
    path: '/v1/reports/{name}',
    operationId: 'getReport',
    tag: 'Reports',
    summary: 'A report of the latest analysis',
    description: "The first 10,000 rows. The analysis's destination gets them all.",
    role: 'reviewer',
    // Any text passes, so that an unknown name is a 404.
    params: z.object({ name: z.string().meta({ enum: REPORT_NAMES }) }),
    query: z.strictObject({
      by: z
        .enum(GROUPINGS)
        .default('account')
        .meta({ description: '`person` counts a cluster as one buyer.' }),
    }),
    reply: z.object({
      rows: z.array(z.union(Object.values(REPORT_ROWS))),
      truncated: z.boolean(),
      analysis: latestAnalysis,
    }),
    statuses: {
      200: 'The rows, of the schema that is named like the report.',
      404: 'There is no such report.',
    },
    async handle({ params, query }, context) {
      const report = REPORT_NAMES.find((name) => name === params.name);
      if (!report) throw new Problem(404, 'report_not_found', `The reports are ${REPORT_NAMES.join(', ')}.`);
      const results = await readResults<ReportRow>(context.graph, editionOf(report, query.by));
      return { body: { ...results, rows: await withWarnings(context, results.rows) } };
    },
  }),
];
