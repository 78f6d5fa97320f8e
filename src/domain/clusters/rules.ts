// What a reviewer's rule does to clusters.
import type { Policy } from '../policy/policy.js';
import type { Member, Neighbourhood } from './cluster.js';
import { type IdentifierFacts, linkState } from './links.js';

/** The type of the identifier that a `join` gives to its two customers. */
export const JOINED = 'reviewer_join';

/** A customer whom an identifier no longer links. */
export interface Cut {
  customer: string;
  identifier: string;
}

export type Pair = [string, string];

export type RuleEffect =
  | { action: 'ignore' | 'link'; identifier: string; customer?: string }
  | { action: 'join'; identifier: string; customers: Pair }
  | { action: 'part'; customers: Pair; cuts: Cut[] };

export function cutsOf(effect: RuleEffect): Cut[] {
  if (effect.action === 'part') return effect.cuts;
  if (effect.action === 'join' || effect.customer === undefined) return [];
  return [{ customer: effect.customer, identifier: effect.identifier }];
}

function including(all: Iterable<string>, one: string, isIncluded: boolean): string[] {
  return [...[...all].filter((each) => each !== one), ...(isIncluded ? [one] : [])];
}

/** The neighbourhood with a rule in force, or without it. `facts` are those of the identifier that it names. */
export function underRule(
  policy: Policy,
  seen: Neighbourhood,
  effect: RuleEffect,
  isInForce: boolean,
  facts?: IdentifierFacts,
): Neighbourhood {
  const cuts = cutsOf(effect);
  const withCuts = (member: Member): Member =>
    cuts
      .filter(({ customer }) => customer === member.id)
      .reduce((own, { identifier }) => ({ ...own, cut: including(own.cut, identifier, isInForce) }), member);
  if (effect.action === 'part') return { ...seen, members: seen.members.map(withCuts) };

  const { action, identifier } = effect;
  if (action === 'join') {
    const members = seen.members.map((member) =>
      effect.customers.includes(member.id)
        ? { ...member, identifiers: including(member.identifiers, identifier, isInForce) }
        : member,
    );
    return { ...seen, members, linking: new Set([...seen.linking, identifier]) };
  }
  const rule = cuts.length === 0 && { [action === 'link' ? 'hasLinkRule' : 'hasIgnoreRule']: isInForce };
  const { links, needsReview } = linkState(policy, { identifier, holderCount: 0, ...facts, ...rule });
  return {
    ...seen,
    members: seen.members.map(withCuts),
    linking: new Set(including(seen.linking, identifier, links)),
    hubs: new Set(including(seen.hubs, identifier, needsReview)),
  };
}
