// Records that change together, or not at all.
import { randomUUID } from 'node:crypto';
import { LOOKUP, tombstoneId } from './format.js';
import type { Graph } from './graph.js';
import { P, texts } from './gremlin.js';
import type { Properties, Source, Traversal } from './gremlin.js';
import {
  type GraphRecord,
  readRows,
  sortKey,
  tagLookup,
  toRecord,
  toSwap,
  writeWithRecords,
} from './records.js';
import { swapAll } from './swap.js';

/** No revision stands for a record that does not exist. */
export type Revised<Body, Personal = never> = GraphRecord<Body, Personal> & { revision?: string };

export function toRevised<Body, Personal>(row: unknown): Revised<Body, Personal> {
  return { ...toRecord<Body, Personal>(row), revision: texts(row as Properties, 'revision')[0] };
}

export async function readRevised<Body, Personal = never>(
  graph: Graph,
  kind: string,
  ids: readonly string[],
): Promise<Revised<Body, Personal>[]> {
  return (await readRows(graph, kind, ids)).map(toRevised<Body, Personal>);
}

function tagged(g: Source, kind: string, tags: readonly string[]): Traversal {
  return g
    .V()
    .has(LOOKUP, P.within(tags.map((tag) => tagLookup(kind, tag))))
    .dedup();
}

/** Up to `limit` that have any of the tags, in no order. With `before`, only those whose `at` is earlier. */
export async function findRevised<Body, Personal = never>(
  graph: Graph,
  kind: string,
  tags: readonly string[],
  limit: number,
  before?: number,
): Promise<Revised<Body, Personal>[]> {
  if (tags.length === 0) return [];
  const rows = await graph.read('findRevised', (g) => {
    const records = tagged(g, kind, tags);
    if (before !== undefined) records.has('sort', P.lt(sortKey({ kind, id: '', at: before, body: null })));
    return records.limit(limit).valueMap();
  });
  return rows.map(toRevised<Body, Personal>);
}

export async function countTagged(
  graph: Graph,
  kind: string,
  tags: readonly string[],
  most: number,
): Promise<number> {
  const [count] = await graph.read('countTagged', (g) => tagged(g, kind, tags).limit(most).count());
  return count as number;
}

/**
 * Compare and set: each record must still have the revision that it names, and none of `customers` may have been erased.
 * Resolves to the new revision of them all, or to undefined if it wrote nothing.
 */
export async function swapRecords(
  graph: Graph,
  records: readonly Revised<unknown, unknown>[],
  {
    customers = [],
    creating = [],
  }: { customers?: readonly string[]; creating?: readonly GraphRecord[] } = {},
): Promise<string | undefined> {
  const next = randomUUID();
  const swaps = records.map(({ revision, ...record }) => toSwap(record, next, revision));
  const build = (g: Source): Traversal => swapAll(g, swaps, customers.map(tombstoneId));
  return (await writeWithRecords(graph, 'swapRecords', build, creating, records)).length > 0
    ? next
    : undefined;
}
