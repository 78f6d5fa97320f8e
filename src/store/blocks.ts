// Who is worth comparing: the customers in a bucket, or the holders of an identifier.
import { blockLimit, keyOfArrival, kindOf } from '../domain/evidence/blocks.js';
import { typeOf } from '../domain/identity/ids.js';
import type { Policy } from '../domain/policy/policy.js';
import { once } from './chain.js';
import { ARRIVALS, LOOKUP } from './format.js';
import type { Graph } from './graph.js';
import { __, field, idsOf, keysIn, moreThan, P, T, TextP, texts } from './gremlin.js';
import type { Source, Traversal } from './gremlin.js';

/** By key, the ids of its customers, or a building's arrivals. Each goes at least one past its limit, if it can. */
export type Blocks = Map<string, string[]>;

type OfOneType = [string, ...string[]];
type Entry = [key: string, entry: string];

/** The customers in any of these buckets. It must start a traversal: nested, Neptune may scan every vertex for them. */
export function inBuckets(g: Source, keys: readonly string[]): Traversal {
  return g
    .V()
    .has(LOOKUP, P.within([...keys]))
    .dedup();
}

/** From those who share a key, as many as count and one more. */
export function sampleOf(policy: Policy, key: string, customers: Traversal): Traversal {
  return customers.limit(blockLimit(policy, key) + 1);
}

export function entriesOf(key: string, sample: Traversal): Traversal {
  return kindOf(key) === 'building' ? sample.values(ARRIVALS).is(TextP.startingWith(key)) : sample.id();
}

/** An identifier that only one customer holds is left out. */
export async function readBlocks(graph: Graph, policy: Policy, keys: readonly string[]): Promise<Blocks> {
  const ofKind = (kind: ReturnType<typeof kindOf>): string[] => keys.filter((key) => kindOf(key) === kind);
  const blocks: Blocks = new Map(keys.flatMap((key) => (kindOf(key) === 'identifier' ? [] : [[key, []]])));
  for (const kind of ['candidate', 'building'] as const)
    for (const [key, entry] of await readFiled(graph, policy, ofKind(kind))) blocks.get(key)?.push(entry);
  for (const row of await readShared(graph, policy, ofKind('identifier')))
    blocks.set(field(row, 'id'), keysIn(row, 'holders'));
  return blocks;
}

/** Keys of one kind. One read of them all is far cheaper than one for each, so they are split only where one is crowded. */
async function readFiled(graph: Graph, policy: Policy, keys: readonly string[]): Promise<Entry[]> {
  const [first] = keys;
  if (first === undefined) return [];
  if (keys.length === 1) {
    const entries = await graph.read('readBlock', (g) =>
      entriesOf(first, sampleOf(policy, first, inBuckets(g, keys))),
    );
    return (entries as string[]).map((entry) => [first, entry]);
  }
  const most = keys.length * 3 + blockLimit(policy, first);
  const entries = await (kindOf(first) === 'building' ? readArrivals : readFilings)(graph, keys, most);
  const wanted = new Set(keys);
  if (entries) return entries.filter(([key]) => wanted.has(key));
  const half = Math.ceil(keys.length / 2);
  return [
    ...(await readFiled(graph, policy, keys.slice(0, half))),
    ...(await readFiled(graph, policy, keys.slice(half))),
  ];
}

/** Undefined if there are more than `most`. */
async function readArrivals(
  graph: Graph,
  keys: readonly string[],
  most: number,
): Promise<Entry[] | undefined> {
  const arrivals = (await graph.read('readArrivals', (g) =>
    inBuckets(g, keys)
      .values(ARRIVALS)
      .limit(most + 1),
  )) as string[];
  return arrivals.length > most ? undefined : arrivals.map((arrival) => [keyOfArrival(arrival), arrival]);
}

/** Undefined if there are more than `most` customers. */
async function readFilings(
  graph: Graph,
  keys: readonly string[],
  most: number,
): Promise<Entry[] | undefined> {
  const rows = await graph.read('readFilings', (g) =>
    inBuckets(g, keys)
      .limit(most + 1)
      .project('id', 'properties')
      .by(T.id)
      .by(__.valueMap(LOOKUP)),
  );
  if (rows.length > most) return undefined;
  return rows.flatMap((row) =>
    texts(field(row, 'properties'), LOOKUP).map((key): Entry => [key, field(row, 'id')]),
  );
}

function readShared(graph: Graph, policy: Policy, identifiers: readonly string[]): Promise<unknown[]> {
  if (identifiers.length === 0) return Promise.resolve([]);
  const branch = (same: OfOneType): Traversal => {
    const [first] = same;
    return __.V(...same)
      .where(moreThan(__.inE(typeOf(first)), 1))
      .project('id', 'holders')
      .by(T.id)
      .by(idsOf(sampleOf(policy, first, __.in_(typeOf(first)).dedup())));
  };
  return graph.read('readSharedBlocks', (g) => once(g).union(...byType(identifiers).map(branch)));
}

export function byType(identifiers: readonly string[]): OfOneType[] {
  const groups = new Map<string, OfOneType>();
  for (const each of identifiers) if (!groups.get(typeOf(each))?.push(each)) groups.set(typeOf(each), [each]);
  return [...groups.values()];
}
