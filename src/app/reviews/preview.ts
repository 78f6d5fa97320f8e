import type { z } from 'zod';
import type { Context } from '../contract/context.js';
import { readIdentifiers } from '../../store/identifiers.js';
import { walk } from '../../store/walk.js';
import { splitIntoClusters } from '../../domain/clusters/cluster.js';
import type { Neighbourhood } from '../../domain/clusters/cluster.js';
import { cutsOf, type RuleEffect, underRule } from '../../domain/clusters/rules.js';
import { changedDecisions } from '../../domain/decisions/decision.js';
import { placeInLine } from '../../domain/decisions/line.js';
import { withLabels } from '../lookups/labels.js';
import { presentMembers } from '../lookups/present.js';
import type { previewSchema } from './schemas.js';

type Preview = z.infer<typeof previewSchema>;

const MAX_PREVIEWED_DECISIONS = 250;

interface Effects {
  before: Neighbourhood;
  after: Neighbourhood;
  truncated: boolean;
}

/** The neighbourhood of those whom a rule concerns, as it is and with the rule made, or with `isUndone`, taken away. */
export async function effectsOfRule(
  { graph, policy, settings }: Context,
  effect: RuleEffect,
  isUndone = false,
): Promise<Effects> {
  const named = 'customers' in effect ? [] : [effect.identifier];
  const [state] = await readIdentifiers(graph, policy, named, settings.walkLimit, true);
  const from = new Set([
    ...('customers' in effect ? effect.customers : []),
    ...cutsOf(effect).map(({ customer }) => customer),
    ...(state?.holders ?? []).map(({ id }) => id),
  ]);
  const walked = await walk(graph, policy, { from: [...from], limit: settings.walkLimit, withNames: true });
  const before = placeInLine(walked, []).after;
  const after = underRule(policy, before, effect, !isUndone, state?.facts);
  return { before, after, truncated: before.truncated };
}

export async function previewRule(context: Context, effect: RuleEffect, isUndone = false): Promise<Preview> {
  const { before, after, truncated } = await effectsOfRule(context, effect, isUndone);
  const holds = ({ customer, identifier }: { customer: string; identifier: string }): boolean =>
    before.members.some(({ id, identifiers }) => id === customer && identifiers.includes(identifier));
  return {
    clusters: presentClusters(after),
    clusters_before: presentClusters(before),
    changed_decisions:
      before.members.length > MAX_PREVIEWED_DECISIONS ? null : changedDecisions(before, after),
    cuts: await withLabels(context, cutsOf(effect).filter(holds)),
    truncated,
  };
}

function presentClusters(seen: Neighbourhood): Preview['clusters'] {
  return splitIntoClusters(seen).map((members) => ({
    root_in_cluster: members[0]?.id ?? '',
    cluster_size: members.length,
    members: presentMembers(members),
  }));
}
