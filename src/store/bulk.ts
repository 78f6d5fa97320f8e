import type { Holding } from '../domain/identity/customer.js';
import { backdate, unlessErased } from './chain.js';
import { addToCustomer, toCustomer } from './customers.js';
import type { Customer, CustomerWrite } from './customers.js';
import { mergeVertex } from './elements.js';
import { LOOKUP, tombstoneId } from './format.js';
import type { Graph } from './graph.js';
import { __, add, field, put, rowsIn, rowsOf, T } from './gremlin.js';
import type { Traversal } from './gremlin.js';
import { toTime } from './values.js';

export interface HeldEdge {
  id: string;
  firstSeen?: number;
}

export interface Existing extends Customer {
  /** By identifier. */
  edges: Map<string, HeldEdge>;
}

export interface BulkWrite extends CustomerWrite {
  /** The details whose stored values were of no use. It overwrites no others. */
  corrected?: string[];
  /** Edges that exist, with an earlier `first_seen` to overwrite theirs. */
  backdated?: Required<HeldEdge>[];
}

export function backdatedEdges(
  holdings: readonly Holding[],
  edges?: ReadonlyMap<string, HeldEdge>,
): Required<HeldEdge>[] {
  return holdings.flatMap(({ identifier, firstSeen = Infinity }) => {
    const edge = edges?.get(identifier);
    return edge && firstSeen < (edge.firstSeen ?? Infinity) ? { id: edge.id, firstSeen } : [];
  });
}

/** For `edgesIn`. */
export function gatherEdges(edges: Traversal): Traversal {
  return rowsOf(edges, (edge) =>
    edge.project('id', 'to', 'properties').by(T.id).by(__.inV().id()).by(__.valueMap('first_seen')),
  );
}

/** By identifier. */
export function edgesIn(row: unknown): Map<string, HeldEdge> {
  return new Map(
    rowsIn(row, 'edges').map((edge) => [
      field(edge, 'to'),
      { id: field(edge, 'id'), firstSeen: toTime(field(field(edge, 'properties'), 'first_seen')) },
    ]),
  );
}

/** The customers that exist, and which of `ids` and `others` have a tombstone. */
export async function readExisting(
  graph: Graph,
  ids: readonly string[],
  others: readonly string[] = [],
): Promise<{ existing: Map<string, Existing>; erased: Set<string> }> {
  const existing = new Map<string, Existing>();
  const erased = new Set<string>();
  if (ids.length === 0) return { existing, erased };
  const graves = new Map([...ids, ...others].map((id) => [tombstoneId(id), id]));
  const rows = await graph.read('readExisting', (g) =>
    g
      .V(...ids, ...graves.keys())
      .project('id', 'properties', 'edges')
      .by(T.id)
      .by(__.valueMap())
      .by(gatherEdges(__.outE())),
  );
  for (const row of rows) {
    const id = field<string>(row, 'id');
    const buried = graves.get(id);
    if (buried !== undefined) {
      erased.add(buried);
      continue;
    }
    const edges = edgesIn(row);
    existing.set(id, { ...toCustomer(row, [...edges.keys()]), edges });
  }
  return { existing, erased };
}

/** One transaction. Writes nothing, and resolves to false, if one of the customers has been erased. */
export async function writeBulk(graph: Graph, writes: readonly BulkWrite[]): Promise<boolean> {
  const ids = writes.map(({ id }) => id);
  const rows = await graph.write('writeBulk', (g) => {
    const chain = unlessErased(g, ids);
    for (const write of writes) {
      mergeVertex(chain, write.id, 'customer');
      for (const [key, value] of Object.entries(write.details))
        (write.corrected?.includes(key) ? put : add)(chain, key, value);
      backdate(addToCustomer(chain, write), write.backdated ?? []);
    }
    return chain.id();
  });
  return rows.length > 0;
}

/** Customers in no bucket, whom another tool wrote. Without an index to ask, this is a scan that stops early. */
export async function findUnadopted(
  graph: Graph,
  limit: number,
): Promise<{ id: string; edges: Map<string, HeldEdge> }[]> {
  const rows = await graph.read('findUnadopted', (g) =>
    g
      .V()
      .hasLabel('customer')
      .hasNot(LOOKUP)
      .limit(limit)
      .project('id', 'edges')
      .by(T.id)
      .by(gatherEdges(__.outE())),
  );
  return rows.map((row) => ({ id: field(row, 'id'), edges: edgesIn(row) }));
}
