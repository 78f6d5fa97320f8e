import { dateOf } from '../clusters/seen.js';
import { isWholeBuilding } from '../identity/address/building.js';
import { shortHash } from '../identity/hash.js';
import { compareCodePoints } from '../identity/ids.js';
import type { Policy } from '../policy/policy.js';
import { bandOf } from './clues.js';
import { compareProfiles, differs } from './compare.js';
import type { Comparison } from './comparison.js';
import { daysApart, type Person, type Visit } from './person.js';

export interface SimilarLink {
  identifier: string;
  comparison: Comparison;
}

/** A pair has one link, whatever the evidence. */
export function similarIdentifier(pair: readonly string[]): string {
  return `similar:${shortHash(pair.toSorted(compareCodePoints).join('\0'), 24)}`;
}

export function similarLink(comparison: Comparison): SimilarLink {
  return { identifier: similarIdentifier(comparison.customers), comparison };
}

export function inIdOrder(one: Person, other: Person): [Person, Person] {
  return compareCodePoints(one.id, other.id) < 0 ? [one, other] : [other, one];
}

/** The evidence that two customers' names and addresses are one person's, unless a key says so already. */
export function comparePeople(policy: Policy, a: Person, b: Person): Comparison | undefined {
  const pairs = a.visits.flatMap((x) => b.visits.map((y) => [x, y] as const));
  if (pairs.some(([x, y]) => x.nameAddress && x.nameAddress === y.nameAddress)) return undefined;
  return strongest(pairs.flatMap(([x, y]) => compareVisits(policy, x, y) ?? []));
}

function compareVisits(policy: Policy, x: Visit, y: Visit): Comparison | undefined {
  const comparison = compareProfiles(policy.similar, x, y);
  if (!comparison) return undefined;
  const days = daysApart(x.days, y.days);
  const [isOtherFirst, isOtherLast] = comparison.fields.map(differs);
  // Two who share one name have only their home in common, so what holds for homes holds for them.
  if ((isOtherFirst || isOtherLast) && bandOf(policy, days) === 2) return undefined;
  if (isOtherLast && policy.homesBySurname && isWholeBuilding(x.address)) return undefined;
  return days ? { ...comparison, seen_on: days.map(dateOf) } : comparison;
}

export function strongest(comparisons: readonly Comparison[]): Comparison | undefined {
  return comparisons.reduce<Comparison | undefined>(
    (best, each) => (best && best.score >= each.score ? best : each),
    undefined,
  );
}
