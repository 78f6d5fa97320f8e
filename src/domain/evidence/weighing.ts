// The one definition of what is weighed. Signups, changes, loads, analyses and replays differ only in how they find blocks.
import { areInWindow, dateOf, nearestDays } from '../clusters/seen.js';
import { clusterOrder } from '../identity/customer.js';
import { businessUnitOf, compareCodePoints, typeOf } from '../identity/ids.js';
import type { Policy } from '../policy/policy.js';
import { compareAliases } from './aliases.js';
import { ALIAS_SAMPLE, arrivalsOf, blockLimit, kindOf, mayBeAliased } from './blocks.js';
import {
  bandOf,
  type Clues,
  cluesBetween,
  type IsHub,
  type Setting,
  weighClues,
  wereCutApart,
} from './clues.js';
import { type Comparison, type Doubt, seenFrom } from './comparison.js';
import { type Candidate, Person } from './person.js';
import { comparePeople, inIdOrder, similarLink, type SimilarLink, strongest } from './similar.js';

export interface Occasion {
  isHub: IsHub;
  /** Whose evidence is new. Other pairs have been weighed. Everyone, if absent. */
  isFresh?: (id: string) => boolean;
  /** Who is asking now, and so bears a doubt however old their account is. Else the later account does. */
  writer?: string;
}

export interface Findings {
  links: SimilarLink[];
  doubts: [doubted: string, Doubt][];
}

/** How many doubts one weighing gives a customer, and how many they can gather. */
export const MAX_NEW_DOUBTS = 10;
const MAX_DOUBTS = 30;

/** Outside a building's own block, nothing says how many live there. */
const UNKNOWN: Setting = { isCrowded: true, isBurst: false };
const PLAIN: Setting = { isCrowded: false, isBurst: false };

interface NearMiss {
  pair: [Person, Person];
  comparison?: Comparison;
  identifiers: string[];
}

export class Weighing {
  private readonly people = new WeakMap<Candidate, Person>();
  private readonly links = new Map<string, Comparison>();
  private readonly misses = new Map<string, NearMiss>();
  private readonly weighed = new Set<string>();
  private readonly isFresh: (id: string) => boolean;

  constructor(
    private readonly policy: Policy,
    private readonly occasion: Occasion,
  ) {
    this.isFresh = occasion.isFresh ?? ((): boolean => true);
  }

  /** Takes the whole block, or what `toWeigh` leaves of it. */
  add(key: string, candidates: readonly (Candidate | Person)[]): void {
    const { policy } = this;
    const people = candidates.map((each) => this.personOf(each));
    const kind = kindOf(key);
    if (kind === 'building') {
      if (policy.clues.enabled) this.addBuilding(key, people);
      return;
    }
    if (kind === 'identifier' && policy.reviews(typeOf(key))) return this.addReviewed(key, people);
    if (kind === 'identifier' && this.occasion.isHub(key)) {
      // When it becomes a hub, all its holders need tying. Past the sample, they have been.
      for (const comparison of mayBeAliased(policy, key) ? compareAliases(key, people) : [])
        if (people.length <= ALIAS_SAMPLE || comparison.customers.some(this.isFresh)) this.link(comparison);
      return;
    }
    if (people.length > blockLimit(policy, key)) return;
    people.forEach((one, i) => {
      for (const other of people.slice(0, i))
        if (this.isFresh(one.id) || this.isFresh(other.id)) this.addPair(kind, ...inIdOrder(one, other));
    });
  }

  findings(): Findings {
    const doubts = new Map<string, Doubt[]>();
    const misses = [...this.misses].filter(([pair]) => !this.links.has(pair));
    misses.sort(
      ([one, a], [other, b]) =>
        (b.comparison?.score ?? 0) - (a.comparison?.score ?? 0) || compareCodePoints(one, other),
    );
    for (const [, miss] of misses) {
      const [owner, other] = this.bearerFirst(miss.pair);
      const own = doubts.get(owner.id) ?? [];
      const hasRoom =
        own.length < MAX_NEW_DOUBTS && own.length + (owner.candidate.doubts?.length ?? 0) < MAX_DOUBTS;
      if (hasRoom && isWorthDoubting(owner, other))
        doubts.set(owner.id, [...own, doubtOf(owner, other, miss)]);
    }
    return {
      links: [...this.links.values()].map(similarLink),
      doubts: [...doubts].flatMap(([id, own]) => own.map((doubt): [string, Doubt] => [id, doubt])),
    };
  }

  private personOf(each: Candidate | Person): Person {
    if (each instanceof Person) return each;
    let person = this.people.get(each);
    if (!person) this.people.set(each, (person = new Person(this.policy, each)));
    return person;
  }

  private addPair(kind: string, a: Person, b: Person): void {
    const { policy, weighed } = this;
    const pair = pairKey([a.id, b.id]);
    if (weighed.has(`${kind} ${pair}`)) return;
    weighed.add(`${kind} ${pair}`);
    const asOnePerson = kind === 'candidate' ? comparePeople(policy, a, b) : undefined;
    if (asOnePerson) this.link(asOnePerson);
    else if (policy.clues.enabled)
      this.weigh([a, b], cluesBetween(policy, a, b, this.occasion.isHub), UNKNOWN);
  }

  /** Each arrival against the latest before it, who also say whether the building is crowded, or in a burst. */
  private addBuilding(key: string, people: readonly Person[]): void {
    const { policy } = this;
    const { neighbours, review, burst_from, crowded_from } = policy.clues;
    const arrivals = new Map(
      people.flatMap((person) => arrivalsOf(person, key).map((arrival) => [arrival, person] as const)),
    );
    const line = [...arrivals.keys()].sort().map((arrival) => arrivals.get(arrival) as Person);
    line.forEach((person, i) => {
      const earlier = [...new Set(line.slice(Math.max(0, i - neighbours), i))].filter(
        (each) => each !== person,
      );
      if (![person, ...earlier].some(({ id }) => this.isFresh(id))) return;
      const pairs = earlier.map((other) => {
        const pair = inIdOrder(person, other);
        const clues = cluesBetween(policy, ...pair, this.occasion.isHub);
        const there = clues.filter(({ place }) => place);
        const doubtful = there.filter((each) => weighClues(policy, each, PLAIN).score >= review);
        const isRecent = doubtful.some(({ days }) => bandOf(policy, days) === 0);
        return { pair, clues, isRecent, isStranger: there.length > 0 && doubtful.length === 0 };
      });
      const isCrowded = pairs.filter(({ isStranger }) => isStranger).length >= crowded_from;
      const isBurst = pairs.filter(({ isRecent }) => isRecent).length >= burst_from;
      for (const { pair, clues, isRecent } of pairs)
        this.weigh(pair, clues, { isCrowded, isBurst: isBurst && isRecent });
    });
  }

  /** A type with `links: review` puts each holder in doubt of the earliest that they would else be linked to. */
  private addReviewed(identifier: string, people: readonly Person[]): void {
    const holders = people.filter(({ counted }) => counted.has(identifier));
    holders.sort((a, b) => clusterOrder(a.candidate, b.candidate));
    for (const one of holders) {
      const other = holders.find(
        (each) =>
          each !== one &&
          (this.isFresh(one.id) || this.isFresh(each.id)) &&
          this.bearerFirst([one, each])[0] === one &&
          isComparable(one, each) &&
          areInWindow(this.policy.windows, one.candidate, each.candidate, identifier),
      );
      if (other && !wereCutApart(one, other)) this.missOf(inIdOrder(one, other)).identifiers.push(identifier);
    }
  }

  private weigh(pair: [Person, Person], clues: readonly Clues[], setting: Setting): void {
    const { link, review } = this.policy.clues;
    const comparison = strongest(clues.map((each) => weighClues(this.policy, each, setting)));
    if (!comparison) return;
    // Identifiers alone cluster as they always did.
    if (comparison.score >= link && pair.every(({ visits }) => visits.length > 0))
      return this.link(comparison);
    if (comparison.score < Math.min(link, review) || !pair.some(({ id }) => this.isFresh(id))) return;
    const miss = this.missOf(pair);
    if (comparison.score > (miss.comparison?.score ?? 0)) miss.comparison = comparison;
  }

  private link(comparison: Comparison): void {
    const pair = pairKey(comparison.customers);
    const known = this.links.get(pair);
    // One person's name and address say more than clues, whatever the two scores.
    const isBetter =
      known &&
      (known.basis === comparison.basis
        ? comparison.score > known.score
        : (comparison.basis ?? '') < (known.basis ?? ''));
    if (!known || isBetter) this.links.set(pair, comparison);
  }

  private missOf(pair: [Person, Person]): NearMiss {
    const key = pairKey(pair.map(({ id }) => id));
    let miss = this.misses.get(key);
    if (!miss) this.misses.set(key, (miss = { pair, identifiers: [] }));
    return miss;
  }

  private bearerFirst([a, b]: [Person, Person]): [Person, Person] {
    const { writer } = this.occasion;
    const isFirst = a.id === writer || (b.id !== writer && clusterOrder(a.candidate, b.candidate) > 0);
    return isFirst ? [a, b] : [b, a];
  }
}

function pairKey(ids: readonly string[]): string {
  return ids.join('\0');
}

/** Only a paid account in the same business unit can have had the offer. */
function isComparable(owner: Person, other: Person): boolean {
  return businessUnitOf(owner.id) === businessUnitOf(other.id) && other.candidate.checkoutSuccess !== false;
}

function hasDoubtAbout({ candidate }: Person, { id }: Person): boolean {
  return candidate.doubts?.some(({ customer }) => customer === id) ?? false;
}

function isWorthDoubting(owner: Person, other: Person): boolean {
  return isComparable(owner, other) && !hasDoubtAbout(owner, other) && !hasDoubtAbout(other, owner);
}

function doubtOf(owner: Person, other: Person, { comparison, identifiers }: NearMiss): Doubt {
  const { score = 0, fields = [] } = comparison ?? {};
  const [shared = ''] = identifiers.sort(compareCodePoints);
  return {
    customer: other.id,
    score,
    clues: fields.map(({ field }) => field),
    identifiers: shared ? identifiers : undefined,
    seen:
      (comparison && seenFrom(comparison, owner.id)) ??
      nearestDays(owner.candidate, other.candidate, shared)?.map(dateOf),
  };
}
