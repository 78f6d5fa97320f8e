import { z } from 'zod';
import { idParams, reason, text, time } from '../contract/schemas.js';
import { VERDICTS } from '../../domain/clusters/cluster.js';
import { isIdentifier } from '../../domain/identity/ids.js';
import { label, memberSchema, summarySchema } from '../lookups/schemas.js';
import { decisionSchema } from '../signups/schemas.js';
import { ALERT_KINDS, ALERT_STATUSES, SEVERITIES } from '../../store/alerts.js';

const ACTIONS = ['ignore', 'link'] as const;

export const reviewRequest = z.strictObject({ verdict: z.enum(VERDICTS), reason });

export const reviewSchema = z
  .object({
    id: z.string(),
    customer: z.string(),
    verdict: z.enum(VERDICTS),
    reason: z.string(),
    created_by: z.string(),
    created_at: time,
  })
  .meta({ id: 'Review' });

// Strict, since a misspelt `customer` would turn the cut of one edge into a rule for everyone.
export const ruleRequest = z
  .strictObject({
    identifier: text(4096)
      .trim()
      .refine(isIdentifier, 'must be type:value, such as card:fp81')
      .meta({ example: 'card:fp81' }),
    customer: idParams.shape.id
      .nullish()
      .meta({ description: 'Cut only this customer from the identifier.' }),
    action: z.enum(ACTIONS).meta({ description: '`link` makes a hub link its holders.' }),
    reason: reason.optional().meta({ description: 'Why. Only a dry run may leave it out.' }),
  })
  .refine(({ customer, action }) => !customer || action === 'ignore', {
    path: ['customer'],
    message: 'goes only with the action ignore',
  })
  .meta({ id: 'RuleRequest' });

export const ruleSchema = z
  .object({
    id: z.string(),
    identifier: z.string(),
    label,
    customer: z.string().nullable(),
    action: z.enum(ACTIONS),
    reason: z.string().nullable(),
    created_by: z.string(),
    created_at: time,
  })
  .meta({ id: 'Rule' });

const clusters = z.array(
  z
    .object({ root_in_cluster: z.string(), cluster_size: z.int(), members: z.array(memberSchema) })
    .meta({ id: 'PreviewCluster' }),
);

export const previewSchema = z
  .object({
    clusters: clusters.meta({
      description: "Those of the identifier's holders under the rule, the largest first.",
    }),
    clusters_before: clusters,
    changed_decisions: z
      .array(z.object({ customer: z.string(), from: decisionSchema, to: decisionSchema }))
      .nullable()
      .meta({ description: 'Each `current_decision` that would change. Null past 250 customers.' }),
    truncated: z.boolean().meta({ description: 'Only some of the customers were read.' }),
  })
  .meta({ id: 'RulePreview' });

export const alertChange = z.strictObject({
  status: z.enum(ALERT_STATUSES).exclude(['withdrawn']).optional(),
  note: text(2000).trim().nullish(),
});

export const alertSchema = z
  .object({
    id: z.string(),
    kind: z.enum(ALERT_KINDS),
    status: z.enum(ALERT_STATUSES),
    severity: z.enum(SEVERITIES),
    summary: z.string(),
    created_at: time,
    updated_at: time.nullable(),
    updated_by: z.string().nullable(),
    note: z.string().nullable(),
    customer: z.string().optional(),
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
    period: z.string().optional(),
    payments: z.array(z.string()).optional().meta({ description: 'Transaction ids.' }),
    count: z.int().optional(),
  })
  .meta({ id: 'Alert' });
