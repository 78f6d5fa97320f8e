import { z } from 'zod';
import type { Cluster, Member } from '../../domain/clusters/cluster.js';
import { rankLinks } from '../../domain/clusters/ranking.js';
import { DAY_MS } from '../../domain/clusters/seen.js';
import { businessUnitOf, typeOf } from '../../domain/identity/ids.js';
import { labelOf } from '../../domain/identity/label.js';
import type { Context } from '../contract/context.js';
import { isoTime, time } from '../contract/schemas.js';
import { costOf } from '../vouchers/cost.js';
import { presentSum } from '../vouchers/present.js';
import { sumSchema } from '../vouchers/schemas.js';
import { identifierFields } from './schemas.js';

const MAX_RANKED = 20;

export const clusterSummarySchema = z
  .object({
    root_in_cluster: z.string(),
    cluster_size: z.int(),
    is_ring: z.boolean().meta({ description: "Whether it has reached the policy's `ring_size`." }),
    business_units: z.array(z.string()),
    verdicts: z.object({ fraud: z.int(), legitimate: z.int() }),
    review: z
      .string()
      .nullable()
      .meta({ description: 'The review that set the verdicts of most members, if one did.' }),
    first_created_at: time.nullable(),
    last_created_at: time.nullable(),
    joined_last_7_days: z.int(),
    joined_last_30_days: z.int(),
    growth: z
      .array(z.object({ day: z.iso.date(), joined: z.int() }))
      .meta({ description: 'Each day on which members signed up.' }),
    vouchers: z.object({
      granted: sumSchema,
      to_duplicates: sumSchema,
      refused: sumSchema,
    }),
    identifiers: z
      .array(
        z.object({
          ...identifierFields,
          holders: z.int().meta({ description: 'The members whom it links.' }),
          splits_off: z.int().meta({ description: 'The members who would leave if it were ignored.' }),
        }),
      )
      .meta({ description: 'The 20 that do most to hold it together, by the sum of those two.' }),
    truncated: z.boolean(),
  })
  .meta({ id: 'ClusterOverview' });

function commonReview(members: readonly Member[]): string | null {
  // What more than half have is in the middle once they are sorted.
  const reviews = members.map(({ review = '' }) => review).sort();
  const middle = reviews[reviews.length >> 1];
  return middle && reviews.filter((each) => each === middle).length * 2 > reviews.length ? middle : null;
}

export async function summarize(
  context: Context,
  cluster: Cluster,
): Promise<z.infer<typeof clusterSummarySchema>> {
  const { policy } = context;
  const { members } = cluster;
  const times = members.flatMap(({ createdAt }) => createdAt ?? []);
  const joined = new Map<string, number>();
  for (const day of times.map((at) => isoTime(at).split('T')[0] as string))
    joined.set(day, (joined.get(day) ?? 0) + 1);
  const within = (days: number): number => times.filter((at) => at > Date.now() - days * DAY_MS).length;
  const marked = (verdict: string): number => members.filter((member) => member.verdict === verdict).length;
  const cost = await costOf(context, members);
  return {
    root_in_cluster: cluster.root.id,
    cluster_size: members.length,
    is_ring: members.length >= policy.ringSize,
    business_units: [...new Set(members.map(({ id }) => businessUnitOf(id)))].sort(),
    verdicts: { fraud: marked('fraud'), legitimate: marked('legitimate') },
    review: commonReview(members),
    first_created_at: isoTime(times[0]),
    last_created_at: isoTime(times.at(-1)),
    joined_last_7_days: within(7),
    joined_last_30_days: within(30),
    growth: [...joined].map(([day, count]) => ({ day, joined: count })),
    vouchers: {
      granted: presentSum(cost.granted),
      to_duplicates: presentSum(cost.toDuplicates),
      refused: presentSum(cost.refused),
    },
    identifiers: rankLinks(cluster)
      .slice(0, MAX_RANKED)
      .map(({ identifier, holders, splitsOff }) => ({
        identifier,
        type: typeOf(identifier),
        label: labelOf(policy, identifier, holders),
        holders: holders.length,
        splits_off: splitsOff,
      })),
    truncated: cluster.seen.truncated || cost.isPartial,
  };
}
