import { Cluster, type Neighbourhood, splitIntoClusters } from '../clusters/cluster.js';
import { typeOf } from '../identity/ids.js';
import { doubtsAbout, standings } from './decision.js';

/**
 * For each customer who is not `new`, the kinds of evidence against them: the types that link a duplicate, or the
 * codes of a review's reasons.
 */
export function evidenceAgainst(seen: Neighbourhood): Map<string, string[]> {
  const decisions = standings(seen);
  const found = new Map<string, string[]>();
  for (const members of splitIntoClusters(seen)) {
    const cluster = new Cluster({ ...seen, members }, members[0] as Cluster['subject']);
    const types = new Map<string, string[]>(members.map(({ id }) => [id, []]));
    for (const [identifier, holders] of cluster.links())
      for (const { id } of holders) types.get(id)?.push(typeOf(identifier));
    const fraud = cluster.nearestFraud() ? ['fraud'] : [];
    for (const member of members) {
      const decision = decisions.get(member.id)?.decision;
      const doubts = (): string[] => [
        ...fraud,
        ...doubtsAbout(member, seen, cluster).map(({ code }) => code),
      ];
      if (decision !== 'new')
        found.set(member.id, [...new Set(decision === 'duplicate' ? types.get(member.id) : doubts())].sort());
    }
  }
  return found;
}
