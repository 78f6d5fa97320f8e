import type { z } from 'zod';
import { isoTime } from '../contract/schemas.js';
import type { Cluster, Member } from '../../domain/clusters/cluster.js';
import { clusterDot } from '../../domain/clusters/dot.js';
import { datesSeen } from '../../domain/clusters/seen.js';
import { openDoubts } from '../../domain/decisions/decision.js';
import { labelOf } from '../../domain/identity/label.js';
import type { Policy } from '../../domain/policy/policy.js';
import { digest } from '../../store/format.js';
import { presentReason } from '../signups/present.js';
import { businessUnitOf, typeOf } from '../../domain/identity/ids.js';
import type { clusterSchema, memberSchema, Summary } from './schemas.js';

export function presentSummary({ id, createdAt, name, verdict }: Member): Summary {
  return {
    id,
    business_unit: businessUnitOf(id),
    created_at: isoTime(createdAt),
    name: name ?? null,
    verdict: verdict ?? null,
  };
}

/** `members` are one cluster's, in order. */
export function presentMembers(members: readonly Member[]): z.infer<typeof memberSchema>[] {
  const units = new Set<string>();
  return members.map((member, index) => {
    const summary = presentSummary(member);
    const isDuplicate = units.has(summary.business_unit);
    units.add(summary.business_unit);
    return Object.assign(summary, {
      checkout_success: member.checkoutSuccess ?? null,
      nth_in_cluster: index + 1,
      is_duplicate_in_business_unit: isDuplicate,
    });
  });
}

type Presented = z.infer<typeof clusterSchema>;

/** Of expired identifiers, and of doubts. */
const MAX_NEAR_MISSES = 200;

function edges(policy: Policy, holdings: [identifier: string, holders: Member[]][]): Presented['links'] {
  return holdings.flatMap(([identifier, holders]) => {
    const label = labelOf(policy, identifier, holders);
    return holders.map((holder) => ({
      customer: holder.id,
      identifier,
      type: typeOf(identifier),
      label,
      seen: datesSeen(holder, identifier),
    }));
  });
}

/** What is near the cluster, and links no one to it. */
function presentNear(
  policy: Policy,
  cluster: Cluster,
  links: Presented['links'],
): Pick<Presented, 'expired_links' | 'near_misses' | 'outsiders'> {
  const linked = new Set(links.map(({ customer, identifier }) => `${customer}\0${identifier}`));
  const expired = cluster.expiredLinks().slice(0, MAX_NEAR_MISSES);
  const doubts = cluster.members.flatMap((member) =>
    openDoubts(member, cluster).map((doubt) => ({ member: member.id, doubt })),
  );
  return {
    expired_links: edges(policy, expired).filter(
      ({ customer, identifier }) => !linked.has(`${customer}\0${identifier}`),
    ),
    near_misses: doubts
      .slice(0, MAX_NEAR_MISSES)
      .map(({ member, doubt }) => ({ member, reason: presentReason({ code: 'clues', ...doubt }) })),
    outsiders: [...new Set(expired.flatMap(([, holders]) => holders))]
      .filter(({ id }) => !cluster.has(id))
      .map(presentSummary),
  };
}

export function presentCluster(policy: Policy, cluster: Cluster): Presented {
  const links = edges(policy, cluster.links());
  const members = presentMembers(cluster.members);
  const index = cluster.members.indexOf(cluster.subject);
  return {
    root_in_cluster: cluster.root.id,
    cluster_size: members.length,
    nth_in_cluster: index + 1,
    is_duplicate_in_business_unit: members[index]?.is_duplicate_in_business_unit ?? false,
    hops_to_fraud: cluster.nearestFraud()?.hops ?? null,
    truncated: cluster.seen.truncated,
    members,
    links,
    ...presentNear(policy, cluster, links),
    hubs: cluster.hubs().map(([identifier, holders]) => ({
      identifier,
      type: typeOf(identifier),
      label: labelOf(policy, identifier, holders),
      key: digest(identifier),
      links: cluster.seen.linking.has(identifier),
      customers: holders.map(({ id }) => id),
    })),
  };
}

export function presentDot(policy: Policy, cluster: Cluster): string {
  const unwalked = cluster.hubs().filter(([identifier]) => !cluster.seen.linking.has(identifier));
  return clusterDot(
    cluster.members.map(({ id }) => id),
    edges(policy, cluster.links()),
    edges(policy, unwalked),
  );
}
