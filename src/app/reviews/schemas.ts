import { z } from 'zod';
import { flag, idParams, reason, time } from '../contract/schemas.js';
import { VERDICTS } from '../../domain/clusters/cluster.js';
import { revision } from '../alerts/schemas.js';
import { identifierText } from '../lookups/holders.js';
import { label, memberSchema } from '../lookups/schemas.js';
import { decisionSchema } from '../signups/schemas.js';

const { id } = idParams.shape;
const verdict = z.enum([...VERDICTS, 'none']);
const scope = z.enum(['customer', 'cluster']);
const why = reason.optional().meta({ description: 'Why. Only a dry run may leave it out.' });
const truncated = z.boolean().meta({ description: 'Only some of the customers were read.' });
const changes = z.array(
  z.object({ customer: z.string(), from: decisionSchema, to: decisionSchema }).meta({ id: 'DecisionChange' }),
);

export const dryRun = z.strictObject({ dry_run: flag.meta({ description: 'Only show what would result.' }) });

export const reviewRequest = z
  .strictObject({
    verdict: verdict.meta({ description: '`none` takes a verdict back.' }),
    scope: scope.default('customer').meta({ description: '`cluster` gives it to every member.' }),
    reason: why,
    replaces: verdict
      .optional()
      .meta({ description: 'The verdict that you saw. If it has changed, you get a 409.' }),
    alert: z
      .strictObject({ id, revision })
      .optional()
      .meta({ description: 'The alert that you are deciding. If it has changed, you get a 409.' }),
  })
  .meta({ id: 'ReviewRequest' });

export const reviewSchema = z
  .object({
    id: z.string(),
    customer: z.string(),
    verdict,
    scope,
    customers: z.int().meta({ description: 'How many were given the verdict.' }),
    truncated,
    reason: z.string(),
    created_by: z.string(),
    created_at: time,
  })
  .meta({ id: 'Review' });

export const reviewPreviewSchema = z
  .object({
    customers: z.int().meta({ description: 'How many would have their verdict set.' }),
    replaced: z.int().meta({ description: 'Of those, how many have another verdict now.' }),
    changed_decisions: changes,
    truncated,
  })
  .meta({ id: 'ReviewPreview' });

// Strict, since a misspelt `customer` would turn the cut of one edge into a rule for everyone.
export const ruleRequest = z
  .discriminatedUnion(
    'action',
    [
      z
        .strictObject({
          identifier: identifierText,
          customer: id.nullish().meta({ description: 'Cut only this customer from the identifier.' }),
          action: z.enum(['ignore', 'link']).meta({ description: '`link` makes a hub link its holders.' }),
          reason: why,
        })
        .refine(({ customer, action }) => !customer || action === 'ignore', {
          path: ['customer'],
          message: 'goes only with the action ignore',
        }),
      z.strictObject({
        customers: z.array(id).length(2, 'must be two customers').meta({
          description: 'Of equally good ways to part them, the one nearest to the first is taken.',
        }),
        action: z.enum(['join', 'part']),
        reason: why,
      }),
    ],
    { error: (issue) => (issue.code === 'invalid_union' ? 'must be ignore, link, join or part' : undefined) },
  )
  .meta({ id: 'RuleRequest' });
export type RuleRequest = z.output<typeof ruleRequest>;

const cuts = z.array(z.object({ customer: z.string(), identifier: z.string(), label }).meta({ id: 'Cut' }));

export const ruleSchema = z
  .object({
    id: z.string(),
    identifier: z.string().meta({ description: 'For `join` and `part`: one that stands for the pair.' }),
    label,
    customer: z.string().nullable(),
    customers: z.array(z.string()).optional().meta({ description: 'For `join` and `part`.' }),
    cuts: cuts.optional().meta({ description: 'For `part`: who was cut from what.' }),
    action: z.enum(['ignore', 'link', 'join', 'part']),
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
      description: 'Those of the customers concerned afterwards, the largest first.',
    }),
    clusters_before: clusters,
    changed_decisions: changes
      .nullable()
      .meta({ description: 'Each `current_decision` that would change. Null past 250 customers.' }),
    cuts: cuts.meta({ description: 'Whom the rule cuts from what.' }),
    truncated,
  })
  .meta({ id: 'RulePreview' });
