import { Cluster, clusterOf, heldAmong, splitIntoClusters } from '../clusters/cluster.js';
import type { Hop, Member, Neighbourhood } from '../clusters/cluster.js';
import { dateOf, nearestDays } from '../clusters/seen.js';
import { type Doubt, seenFrom } from '../evidence/comparison.js';
import { similarIdentifier } from '../evidence/similar.js';
import { clusterOrder } from '../identity/customer.js';
import { businessUnitOf, compareCodePoints, typeOf } from '../identity/ids.js';
import { isPaid, lineOrder, placeInLine, sameLine } from './line.js';

export const DECISIONS = ['new', 'duplicate', 'review'] as const;
export type Decision = (typeof DECISIONS)[number];

/** What counted between two customers. It names no value, so it may be repeated to either. */
export interface Ground {
  /** An identifier's type. */
  type: string;
  /** For `similar`: the fields or clues that counted. */
  clues?: string[];
  /** The dates of the two sightings, where both are known: the subject's, then the other's. */
  seen?: string[];
}

export type Reason =
  | { code: 'duplicate' | 'fraud'; customer: string; hops: number; path: Hop[]; grounds?: Ground[] }
  | ({ code: 'clues' } & Doubt)
  | { code: 'hub'; identifier: string }
  | { code: 'truncated' | 'identifier_limit' | 'legitimate' };

export interface Outcome {
  decision: Decision;
  reasons: Reason[];
}

/** Evidence is stored with every signup, so along a chain whole paths would grow as its square. */
const MAX_HOPS_SHOWN = 32;
/** Of a link's grounds, and of a customer's doubts. */
const MAX_SHOWN = 5;

export function because(
  cluster: Cluster,
  code: 'duplicate' | 'fraud',
  { id }: Member,
): Extract<Reason, { path: unknown }> {
  const path = cluster.pathTo(id) ?? [];
  const grounds = path[0] ? groundsOf(cluster, path[0]) : [];
  return { code, customer: id, hops: path.length, path: path.slice(0, MAX_HOPS_SHOWN), grounds };
}

function groundsOf(cluster: Cluster, { from, to, identifiers }: Hop): Ground[] {
  return identifiers.slice(0, MAX_SHOWN).map((identifier) => {
    const type = typeOf(identifier);
    const comparison = cluster.seen.comparisons?.get(identifier);
    if (!comparison)
      return {
        type,
        seen: nearestDays(cluster.subject, cluster.member(to) as Member, identifier)?.map(dateOf),
      };
    const clues = comparison.fields.filter(({ weight }) => weight > 0).map(({ field }) => field);
    return { type, clues, seen: seenFrom(comparison, from) };
  });
}

/** The strongest first. A doubt is settled if the other is in the cluster anyway, or a rule has parted the two. */
export function openDoubts({ id, cut, doubts = [] }: Member, cluster: Pick<Cluster, 'has'>): Doubt[] {
  const isParted = (other: string): boolean => cut.length > 0 && cut.includes(similarIdentifier([id, other]));
  const open = doubts.filter(({ customer }) => !cluster.has(customer) && !isParted(customer));
  return open.sort((a, b) => b.score - a.score || compareCodePoints(a.customer, b.customer));
}

/** The ways in which a link of this member's could have been missed. */
export function doubtsAbout(member: Member, seen: Neighbourhood, cluster: Pick<Cluster, 'has'>): Reason[] {
  const doubts = heldAmong(member, seen.hubs).map((identifier): Reason => ({ code: 'hub', identifier }));
  for (const doubt of openDoubts(member, cluster).slice(0, MAX_SHOWN))
    doubts.push({ code: 'clues', ...doubt });
  if (member.isOverLimit) doubts.push({ code: 'identifier_limit' });
  if (seen.truncated) doubts.push({ code: 'truncated' });
  return doubts;
}

function decisionFor(earlier: Member | undefined, isInDoubt: boolean): Decision {
  return earlier ? 'duplicate' : isInDoubt ? 'review' : 'new';
}

function decide(
  cluster: Cluster,
  earlier: Member | undefined,
  doubts = doubtsAbout(cluster.subject, cluster.seen, cluster),
): Outcome {
  const fraud = cluster.nearestFraud();
  const reasons = [
    ...(earlier ? [because(cluster, 'duplicate', earlier)] : []),
    ...(fraud ? [because(cluster, 'fraud', fraud.member)] : []),
    ...doubts,
  ];
  return { decision: decisionFor(earlier, reasons.length > 0), reasons };
}

function ifAhead(first: Member | undefined, member: Member): Member | undefined {
  return first && lineOrder(first, member) < 0 ? first : undefined;
}

/** For a cluster whose changes are placed. */
export function signupDecision(cluster: Cluster): Outcome {
  const { subject, members } = cluster;
  const paid = sameLine(subject, members).filter(isPaid).sort(lineOrder);
  if (subject.inLineAt !== undefined) return decide(cluster, ifAhead(paid[0], subject));
  // A loaded customer's place says nothing about who asked first, but whoever was refused on their account did not.
  return decide(
    cluster,
    paid.find(({ cites }) => cites !== subject.id),
  );
}

function earlierIn({ subject, members }: Cluster): Member | undefined {
  return ifAhead(sameLine(subject, members).sort(lineOrder).find(isPaid), subject);
}

/** Those whom the reviewer did not see. An earlier release kept no note of that, so its verdicts cover everyone. */
function unreviewed(members: readonly Member[], review: string | undefined): Member[] {
  return review === undefined ? [] : members.filter(({ reviewedIn }) => !reviewedIn?.includes(review));
}

export function currentDecision(stored: Cluster): Outcome {
  const { id } = stored.subject;
  const { after } = placeInLine(stored.seen, [id]);
  const cluster = after === stored.seen ? stored : (clusterOf(after, id) as Cluster);
  const { subject } = cluster;
  if (subject.verdict !== 'legitimate') return decide(cluster, earlierIn(cluster));
  // The verdict sets aside the accounts that the reviewer saw, and so whoever is reached only through them.
  const since = new Cluster({ ...after, members: unreviewed(cluster.members, subject.review) }, subject);
  const outcome = decide(since, earlierIn(since), []);
  return outcome.decision === 'new' ? { decision: 'new', reasons: [{ code: 'legitimate' }] } : outcome;
}

/** Whether they are marked legitimate, and no link that came later counts against them. */
export function isCleared(cluster: Cluster): boolean {
  return cluster.subject.verdict === 'legitimate' && currentDecision(cluster).decision === 'new';
}

export interface Standing {
  decision: Decision;
  /** The first in line, for a duplicate. */
  earlier?: Member;
  /** The members of their cluster in their business unit, themselves included. */
  line: Member[];
}

/** Everyone's current decision in one pass, for a neighbourhood whose changes are placed. */
export function standings(seen: Neighbourhood): Map<string, Standing> {
  const found = new Map<string, Standing>();
  for (const cluster of splitIntoClusters(seen)) {
    const hasFraud = cluster.some(({ verdict }) => verdict === 'fraud');
    const ids = new Set(cluster.map(({ id }) => id));
    const lines = new Map<string, Member[]>();
    for (const member of cluster.sort(lineOrder)) {
      const unit = businessUnitOf(member.id);
      if (!lines.get(unit)?.push(member)) lines.set(unit, [member]);
    }
    const unseen = new Map<string | undefined, Member[]>();
    const sinceVerdict = (member: Member): Cluster => {
      const members = unseen.get(member.review) ?? unreviewed(cluster, member.review);
      unseen.set(member.review, members);
      return new Cluster({ ...seen, members }, member);
    };
    for (const line of lines.values()) {
      const first = line.find(isPaid);
      for (const member of line) {
        const since = member.verdict === 'legitimate' ? sinceVerdict(member) : undefined;
        const earlier = since ? earlierIn(since) : ifAhead(first, member);
        const isInDoubt = since
          ? since.nearestFraud() !== undefined
          : hasFraud || doubtsAbout(member, seen, ids).length > 0;
        found.set(member.id, { decision: decisionFor(earlier, isInDoubt), earlier, line });
      }
    }
  }
  return found;
}

export interface DecisionChange {
  customer: string;
  from: Decision;
  to: Decision;
}

/** In cluster order. */
export function changedDecisions(before: Neighbourhood, after: Neighbourhood): DecisionChange[] {
  const [was, now] = [standings(before), standings(after)];
  return before.members.toSorted(clusterOrder).flatMap(({ id }) => {
    const [from, to] = [was.get(id)?.decision, now.get(id)?.decision];
    return from && to && from !== to ? [{ customer: id, from, to }] : [];
  });
}

export interface LateDuplicate {
  customer: string;
  from: Decision;
  earlier: string;
  isOwnChange: boolean;
}

/** Those who became duplicates by a change of their own, or by being joined to another account that was new too. */
export function lateDuplicates(
  before: Neighbourhood,
  after: Neighbourhood,
  changed: ReadonlySet<string>,
): LateDuplicate[] {
  const was = standings(before);
  const newCounts = new Map<Member[], number>();
  return [...standings(after)].flatMap(([customer, { earlier, line }]) => {
    const decision = was.get(customer)?.decision;
    if (!earlier || decision === undefined || decision === 'duplicate') return [];
    if (!newCounts.has(line))
      newCounts.set(line, line.filter(({ id }) => was.get(id)?.decision === 'new').length);
    const isOwnChange = changed.has(customer);
    const wasJoined = decision === 'new' && (newCounts.get(line) ?? 0) > 1;
    return isOwnChange || wasJoined ? { customer, from: decision, earlier: earlier.id, isOwnChange } : [];
  });
}

export function citedBy({ reasons }: Outcome): string | undefined {
  const [first] = reasons;
  return first?.code === 'duplicate' ? first.customer : undefined;
}
