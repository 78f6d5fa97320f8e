import { z } from 'zod';
import { nextCursor, time } from '../contract/schemas.js';
import { VERDICTS } from '../../domain/clusters/cluster.js';
import { comparisonSchema } from '../../domain/evidence/comparison.js';
import { DETAIL_FIELDS } from '../../domain/identity/customer.js';
import type { DetailField } from '../../domain/identity/customer.js';
import { decisionFields, hopSchema, reasonSchema } from '../signups/schemas.js';

export const label = z
  .string()
  .optional()
  .meta({ description: 'For a key made from an address: the address as it was typed.' });
const verdict = z.enum(VERDICTS).nullable();
const hopsToFraud = z
  .int()
  .nullable()
  .meta({ description: 'To the nearest member marked fraud: 0 for this customer, null for none.' });
export const identifierFields = {
  identifier: z.string().meta({ example: 'card:fp81' }),
  type: z.string(),
  label,
};
const key = z
  .string()
  .meta({ description: 'A hash of the identifier, for links that must hold no personal data.' });
export const seen = z
  .array(z.iso.date())
  .optional()
  .meta({ description: 'For a type that can expire: the first and the last day seen, if known.' });
const edgeSchema = z.object({ customer: z.string(), ...identifierFields, seen });
const comparison = comparisonSchema.optional();

export const summarySchema = z
  .object({
    id: z.string(),
    business_unit: z.string(),
    created_at: time.nullable(),
    name: z.string().nullable(),
    verdict,
  })
  .meta({ id: 'CustomerSummary' });
export type Summary = z.infer<typeof summarySchema>;

const details = Object.fromEntries(DETAIL_FIELDS.map((field) => [field, z.string().nullable()])) as Record<
  DetailField,
  z.ZodNullable<z.ZodString>
>;

export const heldSchema = z
  .object({
    ...identifierFields,
    key,
    links: z.boolean().meta({ description: 'Whether it links this customer to any of its other holders.' }),
    hub: z.boolean(),
    ignored: z.boolean().meta({ description: "By a rule, or by the policy's `blocked`." }),
    cut: z.boolean().meta({ description: 'Whether a rule cuts this customer from it.' }),
    count_connections: z.int().nullable().meta({ description: 'Null for a hub, like the two parents.' }),
    direct_parent: z.string().nullable(),
    direct_parent_in_business_unit: z.string().nullable(),
    seen,
    comparison,
  })
  .meta({ id: 'HeldIdentifier' });

export const customerSchema = z
  .object({
    ...summarySchema.shape,
    customer_id: z.string(),
    checkout_success: z.boolean().nullable(),
    ...details,
    ...decisionFields,
    cluster_size: z.int(),
    root_in_cluster: z.string(),
    hops_to_fraud: hopsToFraud,
    review: z.string().nullable().meta({ description: 'The id of the review that last set their verdict.' }),
    matching_version: z.int().nullable().meta({ description: 'Of the rules that made their identifiers.' }),
    identifiers: z.array(heldSchema),
  })
  .meta({ id: 'Customer' });

export const matchesSchema = z
  .object({
    matches: z.array(
      z
        .object({
          ...summarySchema.shape,
          shared: z.array(
            z.object({
              ...identifierFields,
              links: z.boolean(),
              expired: z
                .boolean()
                .optional()
                .meta({ description: 'The two were seen with it too far apart to be linked.' }),
              seen: z.array(z.iso.date()).optional().meta({
                description:
                  'The nearest days on which the customer and the match were seen with it, if known.',
              }),
              comparison,
            }),
          ),
        })
        .meta({ id: 'Match' }),
    ),
    hubs: z.array(z.object(identifierFields)),
    truncated: z
      .boolean()
      .meta({ description: 'An identifier with no hub limit has more holders than a walk reads.' }),
    next_cursor: nextCursor,
  })
  .meta({ id: 'Matches' });

export const memberSchema = z
  .object({
    ...summarySchema.shape,
    checkout_success: z.boolean().nullable(),
    nth_in_cluster: z.int(),
    is_duplicate_in_business_unit: z.boolean(),
  })
  .meta({ id: 'Member' });

export const clusterSchema = z
  .object({
    root_in_cluster: z.string(),
    cluster_size: z.int(),
    nth_in_cluster: z.int(),
    is_duplicate_in_business_unit: z.boolean(),
    hops_to_fraud: hopsToFraud,
    truncated: z
      .boolean()
      .meta({ description: 'The walk stopped at its limit, so the root and order are provisional.' }),
    members: z.array(memberSchema),
    links: z
      .array(edgeSchema)
      .meta({ description: 'The edges to identifiers that link two or more members.' }),
    expired_links: z.array(edgeSchema).meta({
      description:
        'The other edges to identifiers that members share with someone who was seen too long before or after. `customer` may be no member.',
    }),
    near_misses: z
      .array(z.object({ member: z.string(), reason: reasonSchema }))
      .meta({ description: 'Clues that point from a member to someone outside, and fell short of a link.' }),
    outsiders: z.array(summarySchema).meta({ description: 'Those in `expired_links` who are no members.' }),
    hubs: z
      .array(z.object({ ...identifierFields, key, links: z.boolean(), customers: z.array(z.string()) }))
      .meta({ description: 'Hubs of a linking type that no rule ignores, with the members who hold them.' }),
  })
  .meta({ id: 'Cluster' });

export const pathSchema = z
  .object({
    linked: z.boolean(),
    hops: z.int().nullable(),
    path: z.array(hopSchema),
    truncated: z
      .boolean()
      .meta({ description: 'The walk stopped at its limit, so a link may have been missed.' }),
  })
  .meta({ id: 'Path' });
