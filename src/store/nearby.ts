// A customer's blocks, and those in them who will be weighed, as a part of the walk. That spares a signup two round trips.
import { blockLimit, keyOfArrival, kindOf, mayBeAliased } from '../domain/evidence/blocks.js';
import { typeOf } from '../domain/identity/ids.js';
import type { Policy } from '../domain/policy/policy.js';
import { type Blocks, byType, entriesOf, inBuckets, readBlocks, sampleOf } from './blocks.js';
import { type Prefetched, projectCandidate } from './candidates.js';
import { once } from './chain.js';
import { ARRIVALS, LOOKUP } from './format.js';
import type { Graph } from './graph.js';
import { __, field, order, P } from './gremlin.js';
import type { Source, Traversal } from './gremlin.js';

export interface NearbyRequest {
  id: string;
  /** The blocks in which to weigh the customer. */
  blockKeys: readonly string[];
  /** Their mailboxes that are blocks only as hubs. */
  mailboxes: readonly string[];
  /** Their new sightings in buildings. */
  arrivals: readonly string[];
}

export interface Nearby {
  blocks: Blocks;
  /** Those that are hubs. */
  mailboxes: Blocks;
  candidates: Prefetched;
}

const SAMPLED = 'sampled';
/** Sorts after every digit. */
const LAST = ' ~';

const filedIn = ({ blockKeys }: NearbyRequest): string[] =>
  blockKeys.filter((key) => kindOf(key) !== 'identifier');
const mostIn = (policy: Policy, keys: readonly string[]): number =>
  keys.reduce((sum, key) => sum + blockLimit(policy, key) + 1, 0);
const holdersOf = (identifier: string): Traversal => __.in_(typeOf(identifier)).dedup();

/** Starts a traversal with one traverser, for `nearbyReads`: the list of everyone in the customer's buckets. */
export function startNearby(g: Source, policy: Policy, request?: NearbyRequest): Traversal {
  const filed = request ? filedIn(request) : [];
  if (filed.length === 0) return once(g);
  return inBuckets(g, filed)
    .limit(mostIn(policy, filed) + 1)
    .fold();
}

/** The entries of a `project()`, which must run in this order. */
export function nearbyReads(policy: Policy, request: NearbyRequest): Record<string, Traversal> {
  const { id, blockKeys, arrivals } = request;
  const mailboxes = request.mailboxes.filter((each) => policy.hubLimit(typeOf(each)) < Infinity);
  const keys = [...blockKeys, ...mailboxes];
  if (keys.length === 0) return {};
  const near = [__.V(id)];
  const blocks = __.project(...keys);
  const plain: string[] = [];
  let isAnySampled = false;
  for (const key of keys) {
    const kind = kindOf(key);
    const sample = sampleOf(policy, key, customersOf(policy, key, mailboxes.includes(key)));
    if (kind === 'identifier' && !policy.reviews(typeOf(key)) && !mayBeAliased(policy, key)) plain.push(key);
    else if (kind !== 'building') {
      sample.local(__.aggregate(SAMPLED));
      isAnySampled = true;
    }
    blocks.by(entriesOf(key, sample).fold());
  }
  // No one is weighed for a crowded one of these.
  for (const same of byType(plain)) {
    const [key] = same;
    near.push(
      __.V(...same)
        .not(holdersOf(key).skip(blockLimit(policy, key)))
        .in_(typeOf(key)),
    );
  }
  if (isAnySampled) near.push(__.select(SAMPLED).unfold());
  for (const arrival of arrivals) {
    const key = keyOfArrival(arrival);
    if (!blockKeys.includes(key)) continue;
    near.push(neighbours(policy, P.between(key, arrival), order.desc));
    near.push(neighbours(policy, P.between(arrival, key + LAST), order.asc));
  }
  const others = __.union(...near)
    .dedup()
    .fold()
    .where(__.unfold().skip(1))
    .unfold();
  const reads = { blocks, candidates: projectCandidate(policy, others).fold() };
  return filedIn(request).length > 0 ? { ...reads, filed: __.unfold().count() } : reads;
}

function customersOf(policy: Policy, key: string, onlyIfHub: boolean): Traversal {
  if (kindOf(key) !== 'identifier') return __.unfold().has(LOOKUP, key);
  const identifier = __.V(key);
  if (onlyIfHub) identifier.where(holdersOf(key).skip(policy.hubLimit(typeOf(key))));
  return identifier.in_(typeOf(key)).dedup();
}

/** Those who arrived nearest in time, on one side. */
function neighbours(policy: Policy, period: unknown, nearestFirst: unknown): Traversal {
  const nearest = __.unfold()
    .has(ARRIVALS, period)
    .order()
    .by(__.values(ARRIVALS).is(period), nearestFirst)
    .limit(policy.clues.neighbours + 1);
  return __.flatMap(nearest);
}

export async function toNearby(
  graph: Graph,
  policy: Policy,
  row: unknown,
  request?: NearbyRequest,
): Promise<Nearby> {
  const blocks = field<Blocks | undefined>(row, 'blocks') ?? new Map<string, string[]>();
  const mailboxes: Blocks = new Map();
  for (const key of request?.mailboxes ?? []) {
    const holders = blocks.get(key);
    if (holders?.length) mailboxes.set(key, holders);
    blocks.delete(key);
  }
  const filed = request ? filedIn(request) : [];
  // One bucket was so large that it may have kept out the others' customers.
  if (field<number>(row, 'filed') > mostIn(policy, filed))
    for (const [key, entries] of await readBlocks(graph, policy, filed)) blocks.set(key, entries);
  const rows = field<unknown[] | undefined>(row, 'candidates') ?? [];
  return { blocks, mailboxes, candidates: new Map(rows.map((each) => [field(each, 'id'), each])) };
}
