import { randomUUID } from 'node:crypto';
import { SetupError } from '../domain/common/problem.js';
import { addAll, once } from './chain.js';
import { GraphError } from './connection/types.js';
import { mergeVertex } from './elements.js';
import { FORMAT, LOOKUP, systemId, systemLabel } from './format.js';
import type { Graph } from './graph.js';
import { __, add, put, T, texts } from './gremlin.js';
import type { Properties, Source, Traversal } from './gremlin.js';
import { swapAll } from './swap.js';
import type { Swap } from './swap.js';

/** A JSON document kept in the graph: a job, a rule, an alert, an audit entry. */
export interface GraphRecord<Body = unknown, Personal = unknown> {
  kind: string;
  id: string;
  /** Epoch milliseconds, which may have a fraction. Lists run from the latest back. */
  at: number;
  body: Body;
  /** The part that is dropped when a customer or identifier in `mentions` is erased. */
  personal?: Personal;
  mentions?: string[];
  /** For `findRecords`, and for filtering a list. */
  tags?: string[];
  /** The record's bucket in each list that shows it, such as `{ audit: dayOf(at) }`. */
  buckets?: Record<string, string>;
}

const MAX_UPDATE_ATTEMPTS = 50;

export function dayOf(epochMs: number): string {
  return new Date(epochMs).toISOString().slice(0, 10);
}

export const tagLookup = (kind: string, tag: string): string => `tag/${kind}/${tag}`;
export const bucketLookup = (list: string, bucket: string): string => `list/${list}/${bucket}`;
export const mentionLookup = (subject: string): string => `mentions/${subject}`;

export function sortKey({ at, id }: GraphRecord): string {
  return `${at.toFixed(3).padStart(20, '0')}/${id}`;
}

export function toRecord<Body, Personal>(row: unknown): GraphRecord<Body, Personal> {
  const properties = row as Properties;
  if (Number(properties.get('format')?.[0]) > FORMAT) {
    throw new SetupError('This graph was written by a later release of Kindred. Upgrade this instance.');
  }
  const record = JSON.parse(texts(properties, 'record')[0] ?? '') as GraphRecord<Body, Personal>;
  const [personal] = texts(properties, 'personal');
  return { ...record, ...(personal && (JSON.parse(personal) as object)) };
}

/** A record's vertex under a new revision. `seen` is the one that it replaces. */
export function toSwap(record: GraphRecord, revision: string, seen?: string): Swap {
  const { personal, mentions, ...open } = record;
  const properties: Swap['properties'] = {
    format: FORMAT,
    sort: sortKey(record),
    record: JSON.stringify(open),
  };
  if (personal !== undefined || mentions) properties.personal = JSON.stringify({ personal, mentions });
  else if (seen !== undefined) properties.personal = '';
  const lookups = [
    ...(record.tags ?? []).map((tag) => tagLookup(record.kind, tag)),
    ...(mentions ?? []).map(mentionLookup),
    ...Object.entries(record.buckets ?? {}).map(([list, bucket]) => bucketLookup(list, bucket)),
  ];
  const [id, label] = [systemId(record.kind, record.id), systemLabel(record.kind)];
  return { id, label, revision, properties, lookups, before: seen === undefined ? seen : { revision: seen } };
}

/** The labels and property values that writing it takes. */
export function sizeOf({ tags = [], mentions = [], buckets = {} }: GraphRecord): number {
  return 6 + tags.length + mentions.length + Object.keys(buckets).length;
}

/** A merge's map takes one value for each key, and later steps would add lookups to a record that exists. */
function createIfAbsent(chain: Traversal, record: GraphRecord): void {
  const { id, label, revision, properties, lookups } = toSwap(record, randomUUID());
  const created = __.addV(label).property(T.id, id);
  for (const [key, value] of Object.entries({ ...properties, revision })) put(created, key, value);
  chain.coalesce(__.V(id), addAll(created, LOOKUP, lookups));
}

/**
 * Runs a traversal that yields one traverser or none. If it yields one, the records that do not exist yet
 * are created in the same transaction. `listed` are further records whose buckets need registering.
 */
export async function writeWithRecords(
  graph: Graph,
  name: string,
  build: (g: Source) => Traversal,
  records: readonly GraphRecord[],
  listed: readonly GraphRecord[] = [],
): Promise<unknown[]> {
  const fresh = new Map<string, [list: string, bucket: string]>();
  for (const [list, bucket] of [...records, ...listed].flatMap((each) =>
    Object.entries(each.buckets ?? {}),
  )) {
    const lookup = bucketLookup(list, bucket);
    if (!graph.learnt.registered.has(lookup)) fresh.set(lookup, [list, bucket]);
  }
  const rows = await graph.write(name, (g) => {
    const chain = build(g);
    if (records.length + fresh.size === 0) return chain;
    chain.as('written');
    for (const record of records) createIfAbsent(chain, record);
    for (const [list, bucket] of fresh.values())
      add(mergeVertex(chain, systemId('list', list), systemLabel('list')), 'bucket', bucket);
    return chain.select('written');
  });
  if (rows.length > 0) for (const lookup of fresh.keys()) graph.learnt.registered.add(lookup);
  return rows;
}

/** Creates those that do not exist yet. A few are one transaction, and more are split into batches. */
export async function createRecords(graph: Graph, records: readonly GraphRecord[]): Promise<void> {
  for (const some of graph.batches(records, sizeOf))
    await writeWithRecords(graph, 'createRecords', once, some);
}

export function readRows(graph: Graph, kind: string, ids: readonly string[]): Promise<unknown[]> {
  if (ids.length === 0) return Promise.resolve([]);
  return graph.read('readRecords', (g) => g.V(...ids.map((id) => systemId(kind, id))).valueMap());
}

/** Those that exist, in no order. */
export async function readRecords<Body, Personal = never>(
  graph: Graph,
  kind: string,
  ids: readonly string[],
): Promise<GraphRecord<Body, Personal>[]> {
  return (await readRows(graph, kind, ids)).map(toRecord<Body, Personal>);
}

/** Up to `limit` records with a tag, in no order. */
export async function findRecords<Body, Personal = never>(
  graph: Graph,
  kind: string,
  tag: string,
  limit: number,
): Promise<GraphRecord<Body, Personal>[]> {
  const rows = await graph.read('findRecords', (g) =>
    g.V().has(LOOKUP, tagLookup(kind, tag)).limit(limit).valueMap(),
  );
  return rows.map(toRecord<Body, Personal>);
}

/**
 * Compare and set: `change` runs again if another writer came between. It returns the new record, with any
 * others to create in the same transaction, or undefined to write nothing.
 * Resolves to the record as it then stands, or undefined if there is none.
 */
export async function updateRecord<Body, Personal = never>(
  graph: Graph,
  kind: string,
  id: string,
  change: (
    record: GraphRecord<Body, Personal>,
  ) => [GraphRecord<Body, Personal>, ...GraphRecord[]] | undefined,
): Promise<GraphRecord<Body, Personal> | undefined> {
  for (let attempt = 0; attempt < MAX_UPDATE_ATTEMPTS; attempt++) {
    const [row] = await readRows(graph, kind, [id]);
    if (!row) return undefined;
    const current = toRecord<Body, Personal>(row);
    const changed = change(current);
    if (!changed) return current;
    const [next, ...others] = changed;
    const [seen = ''] = texts(row as Properties, 'revision');
    const swaps = [toSwap({ ...next, kind, id }, randomUUID(), seen)];
    const swap = (g: Source): Traversal => swapAll(g, swaps);
    if ((await writeWithRecords(graph, 'updateRecord', swap, others, [next])).length > 0) return next;
  }
  throw new GraphError('overloaded', `Too many writers are changing one ${kind}.`);
}

export async function deleteRecords(graph: Graph, kind: string, ids: readonly string[]): Promise<void> {
  if (ids.length === 0) return;
  await graph.write('deleteRecords', (g) => g.V(...ids.map((id) => systemId(kind, id))).drop());
}
