import { z } from 'zod';
import { decodeCursor, encodeCursor } from '../../domain/common/cursor.js';
import { route } from '../contract/route.js';
import type { Route } from '../contract/route.js';
import { nextCursor, pageQuery } from '../contract/schemas.js';
import { urlOf } from '../../adapters/files/location.js';
import { queueJob } from '../jobs/job.js';
import { jobSchema, presentJob } from '../jobs/schemas.js';
import { admitDestination } from './destination.js';
import { readResults } from './results.js';
import { analysisRequest, CLUSTER_SORTS, clusterSummary, latestAnalysis } from './schemas.js';
import type { AnalysisRequest, ClusterSummary } from './schemas.js';

export const analysisRoutes: Route[] = [
  route({
    method: 'post',
    path: '/v1/analyses',
    operationId: 'startAnalysis',
    tag: 'Jobs',
    summary: 'Analyse the whole graph',
    description: 'Renews the reports and the lists of clusters, and writes every table to `destination`.',
    role: 'ops',
    body: analysisRequest.optional(),
    reply: jobSchema,
    statuses: {
      202: 'The queued job.',
      400: 'The destination is too long, or is a path that cannot be.',
      403: 'The destination is outside `KINDRED_LOCATIONS`, or the key may not do this.',
      409: 'The destination already holds files.',
      429: 'Too many jobs are waiting.',
      502: 'The destination could not be listed.',
    },
    async handle({ body, actor }, context) {
      const format = body?.format ?? 'csv';
      const request: AnalysisRequest = { destination: null, format };
      if (body?.destination) {
        const deadline = AbortSignal.timeout(context.graph.timeoutMs);
        request.destination = urlOf(
          await admitDestination(context.storage, body.destination, format, deadline),
        );
      }
      return { status: 202, body: presentJob(await queueJob(context, 'analysis', request, actor)) };
    },
  }),
  route({
    method: 'get',
    path: '/v1/clusters',
    operationId: 'listClusters',
    tag: 'Reports',
    summary: 'The largest and the fastest-growing clusters of the latest analysis',
    description: 'Clusters of two or more. An analysis keeps the first 1,000 in each order.',
    role: 'reviewer',
    query: pageQuery.extend({
      sort: z.enum(CLUSTER_SORTS).default('size').meta({
        description: '`growth` is by members who joined in the last 7 days, then in the last 30.',
      }),
    }),
    reply: z.object({ clusters: z.array(clusterSummary), next_cursor: nextCursor, analysis: latestAnalysis }),
    statuses: { 200: 'A page of clusters.' },
    async handle({ query: { sort, limit, cursor } }, { graph }) {
      const from = decodeCursor(cursor, z.int().min(0)) ?? 0;
      const { rows, analysis } = await readResults<ClusterSummary>(graph, `clusters_by_${sort}`);
      const next_cursor = from + limit < rows.length ? encodeCursor(from + limit) : null;
      return { body: { clusters: rows.slice(from, from + limit), next_cursor, analysis } };
    },
  }),
];
