import { z } from 'zod';
import { ALERT_KINDS, ALERT_STATUSES, CLOSERS, SEVERITIES } from '../../store/alerts.js';
import { idParams, pageQuery, text, time } from '../contract/schemas.js';
import { label, summarySchema } from '../lookups/schemas.js';

const assignee = text(200).trim().min(1);
const yesOrNo = z.enum(['true', 'false']).transform((value) => value === 'true');

export const revision = z
  .int()
  .min(1)
  .meta({ description: 'Goes up with each change of status, assignee or note.' });

export const alertQuery = pageQuery.extend({
  kind: z.enum(ALERT_KINDS).optional(),
  status: z.enum(ALERT_STATUSES).optional().meta({ description: 'By default, all but `withdrawn`.' }),
  sort: z.enum(['created_at', 'count', 'stake']).default('created_at').meta({
    description: '`count` puts the most payments first, and `stake` the highest `stake`.',
  }),
  assignee: assignee.optional(),
  assigned: yesOrNo.optional(),
  parent: idParams.shape.id.optional().meta({ description: 'Only the reviews gathered under this alert.' }),
  include_gathered: yesOrNo.optional().meta({
    description: 'Whether to list reviews that have a `parent`. By default, only with `kind=signup_review`.',
  }),
});

export const alertChange = z.strictObject({
  status: z.enum(ALERT_STATUSES).exclude(['withdrawn']).optional(),
  note: text(2000).trim().nullish(),
  assignee: assignee.nullish().meta({ description: 'A name. Null leaves the alert to anyone.' }),
  revision: revision
    .optional()
    .meta({ description: 'The one that you read. If it is stale, you get a 409.' }),
});

export const alertSchema = z
  .object({
    id: z.string(),
    kind: z.enum(ALERT_KINDS),
    status: z.enum(ALERT_STATUSES),
    severity: z.enum(SEVERITIES),
    summary: z.string(),
    stake: z.int().meta({
      description:
        "The accounts or payments that it covers, plus the vouchers granted to a ring's duplicates.",
    }),
    assignee: z.string().nullable(),
    revision,
    created_at: time,
    updated_at: time.nullable(),
    updated_by: z.string().nullable(),
    note: z.string().nullable(),
    closed_by: z.enum(CLOSERS).optional().meta({
      description: 'Unless it was by hand: a verdict, a rule or other change of evidence, or its parent.',
    }),
    customer: z.string().optional().meta({ description: 'For a ring: one of its members.' }),
    other_customer: z
      .string()
      .optional()
      .meta({ description: 'For a late duplicate: who is ahead in line.' }),
    identifier: z.string().optional(),
    label,
    holders: z
      .array(summarySchema)
      .optional()
      .meta({ description: "A hub's holders as they are now, up to one past its limit." }),
    accounts: z.int().optional().meta({ description: "A ring's members, or a hub's holders." }),
    parent: z.string().optional().meta({ description: 'The alert under which this review is gathered.' }),
    gathered: z.int().meta({ description: 'The open reviews that are gathered under it.' }),
    merged_into: z.string().optional().meta({ description: "The alert that took a withdrawn ring's place." }),
    period: z.string().optional(),
    payments: z.array(z.string()).optional().meta({ description: 'Transaction ids.' }),
    count: z.int().optional(),
  })
  .meta({ id: 'Alert' });
