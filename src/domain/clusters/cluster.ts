import type { Comparison, Doubt } from '../evidence/comparison.js';
import { clusterOrder } from '../identity/customer.js';
import type { Dated, Details } from '../identity/customer.js';
import { compareCodePoints, typeOf } from '../identity/ids.js';
import { areInWindow, type Windows } from './seen.js';

/** The most customers that one walk reads. */
export const DEFAULT_WALK_LIMIT = 5000;

export const VERDICTS = ['fraud', 'legitimate'] as const;
export type Verdict = (typeof VERDICTS)[number];

/** As much of a customer as clusters and decisions need. */
export interface Member extends Dated {
  checkoutSuccess?: boolean;
  /** When they joined the line for the offer. Loaded customers have no such time, and stand first. */
  inLineAt?: number;
  /** For a loaded customer whom checkout has since backdated: the `createdAt` by which they still stand. */
  loadedCreatedAt?: number;
  /** Their place before they paid, while that change is unplaced. */
  formerInLineAt?: number;
  /** The changes for which they have not yet been moved in line. See decisions/line.ts. */
  unplaced?: string[];
  /** Whether a limit kept them from an identifier that might have linked. */
  isOverLimit?: boolean;
  /** Whom their stored `duplicate` names. */
  cites?: string;
  verdict?: Verdict;
  /** The review that last set or took back their verdict. Absent for a verdict of an earlier release. */
  review?: string;
  /** The reviews whose reviewer had them in view, as a member of the cluster in which `legitimate` was given. */
  reviewedIn?: string[];
  voucherCode?: string;
  /** See vouchers/history.ts. */
  vouchers?: string[];
  history?: { hasOrder: boolean; codes: string[] };
  name?: string;
  /** Like `name`, only if asked for: the names and addresses that they have given. */
  typed?: readonly Details[];
  identifiers: string[];
  /** The identifiers that a rule has cut them from. */
  cut: string[];
  /** See seen.ts. */
  seen?: readonly string[];
  doubts?: Doubt[];
}

/** What a walk saw. It may hold several clusters: `new Cluster` picks out one. */
export interface Neighbourhood {
  members: Member[];
  /** Those who share an identifier with a member, but were seen with it too long before or after. */
  outsiders?: Member[];
  /** The shared identifiers that link, within their type's window. */
  linking: ReadonlySet<string>;
  windows: Windows;
  /** The evidence for the `similar` identifiers of the customer that the walk began with. */
  comparisons?: ReadonlyMap<string, Comparison>;
  /** Hubs of a linking type that no rule ignores. One that a rule links is in both sets. */
  hubs: ReadonlySet<string>;
  truncated: boolean;
}

/** From one customer to the next, with everything that links the two. */
export interface Hop {
  from: string;
  to: string;
  identifiers: string[];
}

/** Those of a member's identifiers that are in `among`, unless a rule cuts the member from them. */
export function heldAmong(member: Member, among: ReadonlySet<string>): string[] {
  const held = member.identifiers.filter((each) => among.has(each) && !member.cut.includes(each));
  return held.sort(compareCodePoints);
}

/** A hub that no rule has made to link. */
export function isIdleHub({ hubs, linking }: Neighbourhood, identifier: string): boolean {
  return hubs.has(identifier) && !linking.has(identifier);
}

export function holdersOf(members: Member[], among: ReadonlySet<string>): Map<string, Member[]> {
  const holders = new Map<string, Member[]>();
  for (const member of members) {
    for (const identifier of heldAmong(member, among)) {
      const found = holders.get(identifier);
      if (found) found.push(member);
      else holders.set(identifier, [member]);
    }
  }
  return holders;
}

/** The identifiers that link two members directly. */
export function linksBetween({ linking, windows }: Neighbourhood, a: Member, b: Member): string[] {
  return heldAmong(a, new Set(heldAmong(b, linking))).filter((each) => areInWindow(windows, a, b, each));
}

interface Step {
  member: Member;
  previous?: Step;
  hops: number;
}

/** Breadth first. Holders come in cluster order, so equal paths are chosen alike on every instance. */
function reach(
  start: Member,
  { linking, windows }: Neighbourhood,
  holders: Map<string, Member[]>,
): Map<string, Step> {
  const steps = new Map<string, Step>([[start.id, { member: start, hops: 0 }]]);
  const unreached = new Map<string, Member[]>();
  for (const step of steps.values()) {
    for (const identifier of heldAmong(step.member, linking)) {
      const rest: Member[] = [];
      for (const member of unreached.get(identifier) ?? holders.get(identifier) ?? []) {
        if (steps.has(member.id)) continue;
        if (!areInWindow(windows, step.member, member, identifier)) rest.push(member);
        else steps.set(member.id, { member, previous: step, hops: step.hops + 1 });
      }
      unreached.set(identifier, rest);
    }
  }
  return steps;
}

/** The customers connected to one of them, its `subject`. */
export class Cluster {
  /** In cluster order. */
  readonly members: Member[];
  private readonly steps: Map<string, Step>;

  constructor(
    readonly seen: Neighbourhood,
    readonly subject: Member,
  ) {
    const everyone = [subject, ...seen.members.filter(({ id }) => id !== subject.id)].sort(clusterOrder);
    this.steps = reach(subject, seen, holdersOf(everyone, seen.linking));
    this.members = everyone.filter(({ id }) => this.steps.has(id));
  }

  get root(): Member {
    return this.members[0] ?? this.subject;
  }

  /** The identifiers that join two or more members, with those members. */
  links(): [identifier: string, holders: Member[]][] {
    return [...holdersOf(this.members, this.seen.linking)].flatMap(([identifier, holders]) => {
      const linked = this.linkedAmong(identifier, holders);
      return linked.length > 1 ? [[identifier, linked]] : [];
    });
  }

  /** The identifiers that members share with someone who was seen with it too long before or after, with all who do. */
  expiredLinks(): [identifier: string, holders: Member[]][] {
    const own = holdersOf(this.members, this.seen.linking);
    return [
      ...holdersOf(
        [...this.seen.members, ...(this.seen.outsiders ?? [])].sort(clusterOrder),
        this.seen.linking,
      ),
    ].filter(
      ([identifier, holders]) =>
        own.has(identifier) &&
        holders.length > Math.max(1, this.linkedAmong(identifier, own.get(identifier) ?? []).length),
    );
  }

  private linkedAmong(identifier: string, holders: Member[]): Member[] {
    const { windows } = this.seen;
    if (!windows.has(typeOf(identifier))) return holders;
    return holders.filter((one) =>
      holders.some((other) => one !== other && areInWindow(windows, one, other, identifier)),
    );
  }

  has(id: string): boolean {
    return this.steps.has(id);
  }

  member(id: string): Member | undefined {
    return this.steps.get(id)?.member;
  }

  hubs(): [identifier: string, holders: Member[]][] {
    return [...holdersOf(this.members, this.seen.hubs)];
  }

  /** A shortest path from the subject, or undefined if `id` is no member. */
  pathTo(id: string): Hop[] | undefined {
    let step = this.steps.get(id);
    if (!step) return undefined;
    const path: Hop[] = [];
    for (; step.previous; step = step.previous) {
      const [from, to] = [step.previous.member, step.member];
      path.push({ from: from.id, to: to.id, identifiers: linksBetween(this.seen, from, to) });
    }
    return path.reverse();
  }

  nearestFraud(): { member: Member; hops: number } | undefined {
    for (const step of this.steps.values()) if (step.member.verdict === 'fraud') return step;
    return undefined;
  }
}

/** Undefined if the walk did not meet this customer. */
export function clusterOf(seen: Neighbourhood, id: string): Cluster | undefined {
  const subject = seen.members.find((member) => member.id === id);
  return subject && new Cluster(seen, subject);
}

/** Every cluster in a neighbourhood, each as its members in order; the largest first. */
export function splitIntoClusters(seen: Neighbourhood): Member[][] {
  const ordered = seen.members.toSorted(clusterOrder);
  const holders = holdersOf(ordered, seen.linking);
  const placed = new Set<string>();
  const clusters: Member[][] = [];
  for (const root of ordered) {
    if (placed.has(root.id)) continue;
    const cluster = [...reach(root, seen, holders).values()].map(({ member }) => member);
    for (const { id } of cluster) placed.add(id);
    clusters.push(cluster.sort(clusterOrder));
  }
  return clusters.sort((a, b) => b.length - a.length);
}

/** Cuts a neighbourhood down to the clusters of these customers. */
export function reachableFrom<Seen extends Neighbourhood>(seen: Seen, ids: readonly string[]): Seen {
  const starts = new Set(ids);
  const holders = holdersOf(seen.members, seen.linking);
  const reached = new Set<string>();
  for (const start of seen.members)
    if (starts.has(start.id) && !reached.has(start.id))
      for (const id of reach(start, seen, holders).keys()) reached.add(id);
  if (reached.size === seen.members.length) return seen;
  const members = seen.members.filter(({ id }) => reached.has(id));
  const held = new Set(holdersOf(members, seen.linking).keys());
  const outsiders = seen.members.filter((each) => !reached.has(each.id) && heldAmong(each, held).length > 0);
  return { ...seen, members, outsiders };
}
