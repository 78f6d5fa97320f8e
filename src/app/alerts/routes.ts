import { z } from 'zod';
import { invalidRequest } from '../../domain/common/problem.js';
import { ALERT, ALERT_LISTS, alertTags } from '../../store/alerts.js';
import type { AlertBody, AlertPersonal, AlertRecord } from '../../store/alerts.js';
import { listRecords } from '../../store/lists.js';
import type { Context } from '../contract/context.js';
import { route } from '../contract/route.js';
import type { Route } from '../contract/route.js';
import { idParams, nextCursor } from '../contract/schemas.js';
import { catchUp } from './keeper.js';
import { type Alert, presentAlerts } from './present.js';
import { alertChange, alertQuery, alertSchema } from './schemas.js';
import { findAlert, updateAlert } from './update.js';

const NO_ALERT = { 404: 'There is no such alert.' };

async function presentOne(context: Context, record: AlertRecord): Promise<{ body: Alert }> {
  const [alert] = await presentAlerts(context, [record]);
  return { body: alert as Alert };
}

function filtersOf(query: z.infer<typeof alertQuery>): Record<'tags' | 'without', string[]> {
  const { kind, status, assignee, assigned, parent } = query;
  const hasGathered = query.include_gathered ?? (kind === 'signup_review' || parent !== undefined);
  const given = (...tags: (string | false | undefined)[]): string[] => tags.flatMap((tag) => tag || []);
  return {
    tags: given(
      kind && alertTags.kind(kind),
      status ? alertTags.status(status) : alertTags.standing,
      assignee && alertTags.assignee(assignee),
      assigned && alertTags.assigned,
      parent && alertTags.under(parent),
    ),
    without: given(!hasGathered && alertTags.gathered, assigned === false && alertTags.assigned),
  };
}

export const alertRoutes: Route[] = [
  route({
    method: 'get',
    path: '/v1/alerts',
    operationId: 'listAlerts',
    tag: 'Reviews',
    summary: 'List alerts, the latest first',
    role: 'reviewer',
    query: alertQuery,
    reply: z.object({ alerts: z.array(alertSchema), next_cursor: nextCursor }),
    statuses: { 200: 'A page of alerts.' },
    async handle({ query }, context) {
      const { sort, limit, cursor } = query;
      await catchUp(context);
      const { items, nextCursor } = await listRecords<AlertBody, AlertPersonal>(context.graph, {
        kind: ALERT,
        list: ALERT_LISTS[sort],
        ...filtersOf(query),
        limit,
        cursor,
      });
      return { body: { alerts: await presentAlerts(context, items), next_cursor: nextCursor } };
    },
  }),
  route({
    method: 'get',
    path: '/v1/alerts/{id}',
    operationId: 'getAlert',
    tag: 'Reviews',
    summary: 'Read an alert',
    role: 'reviewer',
    params: idParams,
    reply: alertSchema,
    statuses: { 200: 'The alert.', ...NO_ALERT },
    handle: async ({ params }, context) => presentOne(context, await findAlert(context, params.id)),
  }),
  route({
    method: 'patch',
    path: '/v1/alerts/{id}',
    operationId: 'changeAlert',
    tag: 'Reviews',
    summary: 'Confirm, dismiss, reopen, assign or annotate an alert',
    description: 'The reviews gathered under it take the same status. No decision changes.',
    role: 'reviewer',
    params: idParams,
    body: alertChange,
    reply: alertSchema,
    statuses: { 200: 'The alert.', ...NO_ALERT, 409: 'The alert was withdrawn, or `revision` is stale.' },
    async handle({ params, body, actor }, context) {
      if ((body.status ?? body.note ?? body.assignee) === undefined)
        throw invalidRequest({
          field: 'status',
          message: 'is required, unless there is a note or an assignee',
        });
      return presentOne(context, await updateAlert(context, params.id, body, actor));
    },
  }),
];
