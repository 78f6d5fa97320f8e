import { z } from 'zod';
import { MAX_VALUE_LENGTH } from '../../domain/identity/customer.js';
import { route } from '../contract/route.js';
import type { Route } from '../contract/route.js';
import { text } from '../contract/schemas.js';
import { searchSchema } from './schemas.js';
import { search } from './search.js';

export const searchRoutes: Route[] = [
  route({
    method: 'post',
    path: '/v1/search',
    operationId: 'search',
    tag: 'Lookups',
    summary: 'Find customers by id, email, phone, name, address, voucher code or order',
    description:
      'A name may be partial or have a typo, and may come with a postcode. Also by postcode, card fingerprint, device id, IP address, or any `type:value`.',
    role: 'reviewer',
    body: z.strictObject({
      query: text(MAX_VALUE_LENGTH).trim().min(1).meta({ example: 'Ada Quillow' }),
      limit: z.int().min(1).max(1000).default(50),
    }),
    reply: searchSchema,
    statuses: { 200: 'The customers found.' },
    handle: async ({ body }, context) => ({
      body: await search({ ...context, graph: context.graph.onReplica() }, body.query, body.limit),
    }),
  }),
];
