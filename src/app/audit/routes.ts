import { z } from 'zod';
import { DAY_MS } from '../../domain/clusters/seen.js';
import type { AuditBody, AuditPersonal } from '../../store/audit.js';
import { listRecords } from '../../store/lists.js';
import { route } from '../contract/route.js';
import type { Route } from '../contract/route.js';
import { idParams, isoTime, nextCursor, pageQuery, text, time } from '../contract/schemas.js';

const auditSchema = z
  .object({
    id: z.string(),
    at: time,
    actor: z.string().meta({ description: 'The name of the person or of the API key.' }),
    action: z.string().meta({ example: 'rule.created' }),
    subject: z.string().meta({ description: 'The id of the customer, rule, alert or job.' }),
    customer: z.string().optional(),
    other_customer: z.string().optional(),
    identifier: z.string().optional(),
    from: z.string().optional(),
    to: z.string().optional(),
    reason: z.string().nullable().meta({ description: 'Null if none was given, or an erasure removed it.' }),
  })
  .meta({ id: 'AuditEntry' });

const dayOrTime = z.union([z.iso.date(), z.iso.datetime({ offset: true })], {
  error: 'must be a day such as 2025-02-05, or a time such as 2025-02-05T12:51:03Z',
});
const isDay = (given: string): boolean => !given.includes('T');

const auditQuery = pageQuery.extend({
  actor: text(1024).min(1).optional().meta({ description: 'The whole name, as entries give it.' }),
  action: text(64)
    .min(1)
    .optional()
    .meta({ description: 'Such as `rule.created`, or `rule` for all of its kind.' }),
  subject: idParams.shape.id.optional().meta({ description: 'The id of a customer, rule, alert or job.' }),
  from: dayOrTime.optional().meta({ description: 'The first day (UTC) or time.' }),
  to: dayOrTime.optional().meta({ description: 'The last day (UTC) or time. It is included.' }),
});

export const auditRoutes: Route[] = [
  route({
    method: 'get',
    path: '/v1/audit',
    operationId: 'listAudit',
    tag: 'Reviews',
    summary: 'List who changed what, when and why, the latest first',
    role: 'reviewer',
    query: auditQuery,
    reply: z.object({ entries: z.array(auditSchema), next_cursor: nextCursor }),
    statuses: { 200: 'A page of the audit trail.' },
    async handle({ query: { actor, action, subject, from, to, ...page } }, { graph }) {
      const { items, nextCursor } = await listRecords<AuditBody, AuditPersonal>(graph, {
        kind: 'audit',
        tags: subject === undefined ? [] : [`subject/${subject}`],
        ...(action?.includes('.')
          ? { equal: { actor, action } }
          : { equal: { actor }, starting: { action: action && `${action}.` } }),
        from: from === undefined ? undefined : Date.parse(from),
        before: to === undefined ? undefined : Date.parse(to) + (isDay(to) ? DAY_MS : 1),
        ...page,
      });
      const entries = items.map(({ id, at, body, personal }) => ({
        id,
        at: isoTime(at),
        ...body,
        ...personal,
        reason: personal?.reason ?? null,
      }));
      return { body: { entries, next_cursor: nextCursor } };
    },
  }),
];
