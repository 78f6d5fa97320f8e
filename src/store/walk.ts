import { reachableFrom } from '../domain/clusters/cluster.js';
import type { Member, Neighbourhood } from '../domain/clusters/cluster.js';
import { mayLink } from '../domain/clusters/links.js';
import type { Comparison } from '../domain/evidence/comparison.js';
import { typeOf } from '../domain/identity/ids.js';
import type { Policy } from '../domain/policy/policy.js';
import { projectCustomer, toCustomer } from './customers.js';
import type { Customer } from './customers.js';
import { foldPendingIdentifiers } from './pending-identifiers.js';
import { DIRECTORY, noteListed, RETIRED_TYPE } from './directory.js';
import { CUT, IGNORED_BY, LINKED_BY } from './format.js';
import type { Graph } from './graph.js';
import { __, field, P, T } from './gremlin.js';
import type { Source, Traversal } from './gremlin.js';
import { byHubLimit } from './identifiers.js';
import { type Nearby, nearbyReads, type NearbyRequest, startNearby, toNearby } from './nearby.js';
import { MEMBER_KEYS, SHOWN_KEYS, projectMember, toMember } from './values.js';

export interface WalkRequest {
  from: readonly string[];
  /** The most customers to give. */
  limit: number;
  withNames?: boolean;
  /** Identifiers to treat as ignored. */
  avoid?: readonly string[];
  /** Read in the same round trip: all that is stored of a customer, their pending identifiers, and who is near them. */
  customer?: string;
  pendingOf?: string;
  near?: NearbyRequest;
}

export interface Walked extends Neighbourhood, Nearby {
  customer?: Customer;
  pending: string[];
}

/** Every walk names these, at a cost for each. A cluster that has others takes more trips instead. */
const MAX_LEARNT_TYPES = 150;
/** For the words of a reason. */
const MAX_COMPARISONS = 30;
/** Of a walk that goes hop by hop: its trips, and the holders that each may read for one member that it may keep. */
const MAX_HOPS = 25;
const HOLDERS_PER_MEMBER = 2;

/** From customers to their shared identifiers of these types, short of those that are ignored or hubs. */
function toLinking(types: string[], hubLimit: number, ignored: string[]): Traversal {
  const identifiers = __.outE(...types)
    .hasNot(CUT)
    .inV()
    .dedup();
  // Under repeat(), TinkerPop 3.8's limit() reads all of its input, so these two tests skip instead.
  identifiers.where(__.inE(...types).skip(1)).hasNot(IGNORED_BY);
  if (ignored.length > 0) identifiers.hasId(P.without(ignored));
  if (hubLimit === Infinity) return identifiers;
  return identifiers.coalesce(
    __.not(
      __.in_(...types)
        .dedup()
        .skip(hubLimit),
    ),
    __.local(__.aggregate('hubs').by(T.id)).has(LINKED_BY),
  );
}

/**
 * The one traversal on checkout's path that Neptune cannot run natively, since it gathers identifiers while it repeats.
 * Only its first step reads a bucket. All the rest starts from ids.
 */
function build(
  g: Source,
  policy: Policy,
  types: string[],
  request: WalkRequest,
  isOneHop: boolean,
): Traversal {
  const { from, limit, withNames, avoid = [], customer, pendingOf, near } = request;
  const groups = byHubLimit(policy, types);
  const branches = groups.map(([hubLimit, some]) => toLinking(some, hubLimit, [...policy.blocked, ...avoid]));
  const [only] = branches;
  const customers = __.V(...from);
  const reads: Record<string, Traversal> = {
    members: customers,
    types: __.V(DIRECTORY).values('type').limit(MAX_LEARNT_TYPES).fold(),
  };
  const own = types.filter((type) => !policy.types.includes(type));
  if (own.length > 0) reads.retired = __.V(DIRECTORY).values(RETIRED_TYPE).is(P.within(own)).fold();
  if (only) {
    // Inside local(), aggregate() is no barrier, so the limit below stops the walk.
    const step = (branches.length === 1 ? only : __.union(...branches))
      .local(__.aggregate('linking').by(T.id))
      .flatMap(
        __.inE(...types)
          .hasNot(CUT)
          .outV()
          .dedup()
          .limit(limit + 1),
      )
      .dedup();
    if (isOneHop) customers.union(__.identity(), step).dedup();
    else customers.emit().repeat(step).dedup();
    reads.linking = __.select('linking');
    if (groups.some(([hubLimit]) => hubLimit < Infinity)) reads.hubs = __.select('hubs');
  }
  if (customer !== undefined) reads.customer = projectCustomer(__.V(customer)).fold();
  if (pendingOf !== undefined) reads.pending = foldPendingIdentifiers(pendingOf);
  if (near) Object.assign(reads, nearbyReads(policy, near));
  if (from.length === 1) {
    const similar = __.V(...from)
      .out('similar')
      .has('comparison')
      .limit(MAX_COMPARISONS);
    reads.comparisons = similar.project('id', 'comparison').by(T.id).by('comparison').fold();
  }
  const keys = withNames ? [...MEMBER_KEYS, ...SHOWN_KEYS] : MEMBER_KEYS;
  projectMember(customers.limit(limit + 1), keys).fold();
  const result = startNearby(g, policy, near).project(...Object.keys(reads));
  for (const read of Object.values(reads)) result.by(read);
  return result;
}

/**
 * Everyone whom linking identifiers join to these customers, as a rule in one traversal. The graph cannot test a link's
 * window, so it follows them all, and those that have expired are cut off here.
 */
export async function walk(graph: Graph, policy: Policy, request: WalkRequest): Promise<Walked> {
  const { from, limit } = request;
  if (from.length === 0) {
    const { windows } = policy;
    return {
      members: [],
      linking: new Set(),
      hubs: new Set(),
      windows,
      truncated: false,
      pending: [],
      blocks: new Map(),
      mailboxes: new Map(),
      candidates: new Map(),
    };
  }
  const all = await walkOnce(graph, policy, request);
  let seen = reachableFrom(all, from);
  if (seen.truncated && seen.members.length <= limit) seen = await walkByHops(graph, policy, request, all);
  return seen.members.length > limit
    ? { ...seen, members: trim(seen.members, from, limit), truncated: true }
    : seen;
}

/** For a cluster whose expired links lead to so many others that one traversal gave up before it had seen it all. */
async function walkByHops(
  graph: Graph,
  policy: Policy,
  request: WalkRequest,
  first: Walked,
): Promise<Walked> {
  const { from, limit, withNames, avoid } = request;
  const expanded = new Set<string>();
  let all = { ...first, truncated: false };
  for (let hops = 0; ; hops++) {
    const seen = reachableFrom(all, from);
    const edge = seen.members.map(({ id }) => id).filter((id) => !expanded.has(id));
    if (edge.length === 0) return seen;
    if (hops === MAX_HOPS || seen.truncated || seen.members.length > limit)
      return { ...seen, truncated: true };
    const next = await walkOnce(
      graph,
      policy,
      { from: edge, limit: limit * HOLDERS_PER_MEMBER, withNames, avoid },
      true,
    );
    for (const id of edge) expanded.add(id);
    all = {
      ...all,
      members: [...new Map([...all.members, ...next.members].map((member) => [member.id, member])).values()],
      linking: new Set([...all.linking, ...next.linking]),
      hubs: new Set([...all.hubs, ...next.hubs]),
      truncated: next.truncated,
    };
  }
}

/** It takes a second trip when the graph has a type that this instance had not met, since the walk must name its label. */
async function walkOnce(
  graph: Graph,
  policy: Policy,
  request: WalkRequest,
  isOneHop = false,
): Promise<Walked> {
  const { limit, near } = request;
  const known = new Set([...policy.types, ...graph.learnt.types]);
  for (;;) {
    const types = [...known].filter((type) => policy.links(type));
    const [row] = await graph.read('walk', (g) => build(g, policy, types, request, isOneHop));
    const members = field<unknown[]>(row, 'members').map(toMember);
    const retired = field<string[] | undefined>(row, 'retired') ?? [];
    noteListed(graph, { [RETIRED_TYPE]: retired });
    const met = new Set(members.flatMap(({ identifiers }) => identifiers.map(typeOf)));
    const isIncomplete = [...met].some((type) => !known.has(type) && policy.links(type));
    for (const type of [...met, ...field<string[]>(row, 'types')]) {
      known.add(type);
      if (graph.learnt.types.size < MAX_LEARNT_TYPES) graph.learnt.types.add(type);
    }
    if (isIncomplete || retired.some((type) => !policy.links(type))) continue;
    const ids = (key: string): Set<string> =>
      new Set(field<string[] | undefined>(row, key)?.filter((each) => mayLink(policy, each)));
    const comparisons = field<unknown[] | undefined>(row, 'comparisons')?.map(
      (each) => [field<string>(each, 'id'), JSON.parse(field(each, 'comparison')) as Comparison] as const,
    );
    return {
      members,
      linking: ids('linking'),
      hubs: ids('hubs'),
      windows: policy.windows,
      comparisons: new Map(comparisons),
      truncated: members.length > limit,
      customer: field<unknown[] | undefined>(row, 'customer')?.map((each) => toCustomer(each))[0],
      pending: field<string[] | undefined>(row, 'pending') ?? [],
      ...(await toNearby(graph, policy, row, near)),
    };
  }
}

function trim(members: Member[], from: readonly string[], limit: number): Member[] {
  const starts = new Set(from);
  return [
    ...members.filter(({ id }) => starts.has(id)),
    ...members.filter(({ id }) => !starts.has(id)),
  ].slice(0, limit);
}
