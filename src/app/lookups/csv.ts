import type { Cluster } from '../../domain/clusters/cluster.js';
import { standings } from '../../domain/decisions/decision.js';
import { placeInLine } from '../../domain/decisions/line.js';
import { labelOf } from '../../domain/identity/label.js';
import { typeOf } from '../../domain/identity/ids.js';
import type { Policy } from '../../domain/policy/policy.js';
import { spreadsheet } from '../contract/spreadsheet.js';
import { presentMembers } from './present.js';

/** A row for each member. */
export function presentCsv(policy: Policy, cluster: Cluster): string {
  const decisions = standings(placeInLine(cluster.seen, []).after);
  const links = new Map<string, string[]>(cluster.members.map(({ id }) => [id, []]));
  for (const [identifier, holders] of cluster.links()) {
    const label = labelOf(policy, identifier, holders);
    for (const { id } of holders) links.get(id)?.push(label ? `${typeOf(identifier)}:${label}` : identifier);
  }
  return spreadsheet(
    presentMembers(cluster.members).map((member) => ({
      ...member,
      current_decision: decisions.get(member.id)?.decision,
      root_in_cluster: cluster.root.id,
      linked_by: links.get(member.id)?.join('; '),
      truncated: cluster.seen.truncated,
    })),
  );
}
