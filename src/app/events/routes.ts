import { route } from '../contract/route.js';
import type { Route } from '../contract/route.js';
import { pageQuery } from '../contract/schemas.js';
import { listEvents } from './feed.js';
import { eventPageSchema } from './schemas.js';

export const eventRoutes: Route[] = [
  route({
    method: 'get',
    path: '/v1/events',
    operationId: 'listEvents',
    tag: 'Events',
    summary: 'List changed decisions, verdicts, alerts and finished jobs, the oldest first',
    description: 'A caller who follows `next_cursor` gets every event once.',
    role: 'checkout',
    query: pageQuery,
    reply: eventPageSchema,
    statuses: { 200: 'The events after the cursor, if any.', 410: 'The cursor has expired.' },
    handle: async ({ query }, context) => ({ body: await listEvents(context, query.limit, query.cursor) }),
  }),
];
