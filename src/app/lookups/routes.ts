import { z } from 'zod';
import type { Context } from '../contract/context.js';
import { notFound } from '../../domain/common/problem.js';
import { route } from '../contract/route.js';
import type { Route } from '../contract/route.js';
import { idParams, pageQuery } from '../contract/schemas.js';
import { readCustomer } from '../../store/customers.js';
import { describeCustomer } from './customer.js';
import { findCluster, NO_CUSTOMER, toCustomerId } from '../customers/find.js';
import { CSV } from '../contract/spreadsheet.js';
import { presentCsv } from './csv.js';
import { holdersRequest, holdersSchema, listHolders } from './holders.js';
import { clusterSummarySchema, summarize } from './summary.js';
import { listMatches } from './matches.js';
import { presentCluster, presentDot } from './present.js';
import { clusterSchema, customerSchema, matchesSchema, pathSchema } from './schemas.js';

const DOT = 'text/vnd.graphviz';
const onReplica = (context: Context): Context => ({ ...context, graph: context.graph.onReplica() });

export const lookupRoutes: Route[] = [
  route({
    method: 'get',
    path: '/v1/customers/{id}',
    operationId: 'getCustomer',
    tag: 'Lookups',
    summary: "Read a customer's details, decisions and identifiers",
    role: 'reviewer',
    params: idParams,
    reply: customerSchema,
    statuses: { 200: 'The customer.', ...NO_CUSTOMER },
    handle: async ({ params }, context) => ({ body: await describeCustomer(onReplica(context), params.id) }),
  }),
  route({
    method: 'get',
    path: '/v1/customers/{id}/matches',
    operationId: 'listMatches',
    tag: 'Lookups',
    summary: 'List who shares identifiers with a customer, the strongest evidence first',
    role: 'reviewer',
    params: idParams,
    query: pageQuery,
    reply: matchesSchema,
    statuses: { 200: 'A page of everyone on an identifier that is no hub.', ...NO_CUSTOMER },
    handle: async ({ params, query }, context) => ({
      body: await listMatches(onReplica(context), params.id, query.limit, query.cursor),
    }),
  }),
  route({
    method: 'get',
    path: '/v1/customers/{id}/cluster',
    operationId: 'getCluster',
    tag: 'Lookups',
    summary: "Read a customer's whole cluster",
    role: 'reviewer',
    params: idParams,
    query: z.strictObject({ format: z.enum(['json', 'dot', 'csv']).default('json') }),
    reply: clusterSchema,
    textType: [DOT, CSV],
    statuses: { 200: 'The cluster.', ...NO_CUSTOMER },
    async handle({ params, query }, context) {
      const cluster = await findCluster(onReplica(context), params.id, true);
      if (query.format === 'csv') return { text: presentCsv(context.policy, cluster), type: CSV };
      return query.format === 'dot'
        ? { text: presentDot(context.policy, cluster), type: DOT }
        : { body: presentCluster(context.policy, cluster) };
    },
  }),
  route({
    method: 'get',
    path: '/v1/customers/{id}/cluster/summary',
    operationId: 'getClusterSummary',
    tag: 'Lookups',
    summary: "A cluster's size, growth and cost, and the identifiers that hold it together",
    role: 'reviewer',
    params: idParams,
    reply: clusterSummarySchema,
    statuses: { 200: 'The summary.', ...NO_CUSTOMER },
    async handle({ params }, writer) {
      const context = onReplica(writer);
      return { body: await summarize(context, await findCluster(context, params.id, true)) };
    },
  }),
  route({
    method: 'post',
    path: '/v1/holders',
    operationId: 'listHolders',
    tag: 'Lookups',
    summary: 'List who holds an identifier, hub or not, in the order of their signups',
    description: 'A POST, so that the identifier stays out of URLs and logs.',
    role: 'reviewer',
    body: holdersRequest,
    reply: holdersSchema,
    statuses: { 200: 'A page of holders.', 404: 'Nobody holds the identifier.' },
    handle: async ({ body }, context) => ({ body: await listHolders(onReplica(context), body) }),
  }),
  route({
    method: 'get',
    path: '/v1/customers/{id}/path/{other}',
    operationId: 'getPath',
    tag: 'Lookups',
    summary: 'Find a shortest path between two customers',
    role: 'reviewer',
    params: idParams.extend({ other: idParams.shape.id }),
    reply: pathSchema,
    statuses: { 200: 'The path, if there is one.', ...NO_CUSTOMER },
    async handle({ params }, context) {
      const other = toCustomerId(params.other);
      const cluster = await findCluster(onReplica(context), params.id);
      const path = cluster.pathTo(other);
      if (!path && typeof (await readCustomer(context.graph.onReplica(), other)) !== 'object')
        throw notFound('customer');
      return {
        body: {
          linked: path !== undefined,
          hops: path?.length ?? null,
          path: path ?? [],
          truncated: cluster.seen.truncated,
        },
      };
    },
  }),
];
