import { randomUUID } from 'node:crypto';
import { JOINED } from '../domain/clusters/rules.js';
import { chunks } from '../domain/common/chunks.js';
import { isIdentifier, typeOf } from '../domain/identity/ids.js';
import { once } from './chain.js';
import { GraphError } from './connection/types.js';
import { accountId, LOOKUP, systemLabel, tombstoneId } from './format.js';
import type { Graph } from './graph.js';
import { __, add, field, P, T, vertex } from './gremlin.js';
import type { Source, Traversal } from './gremlin.js';
import { countHolders } from './identifiers.js';
import { findRecords, mentionLookup, readRecords, toRecord, writeWithRecords } from './records.js';
import type { GraphRecord } from './records.js';

/** The kind of record that stands, under the customer's id, from an erasure's first write to its last. */
export const ERASURE = 'erasure';

export interface ErasureBody {
  actor: string;
  /** Chosen once, so that there is one entry however many instances finish the erasure. */
  audit_id: string;
  /** What takes the customer's place in payments. */
  stand_in?: string;
}

export type Erasure = GraphRecord<ErasureBody>;

const PENDING = 'pending';
/** The bucket of tombstones whose erasure is on record, or known to be over. */
const TRACKED = 'erased/tracked';
const VERTICES_PER_TRIP = 100;
const IDS_PER_TRIP = 2000;
/** Rules and alerts about an erased person go whole. Anything else only loses its personal part. */
const DROPPED = ['rule', 'alert'].map(systemLabel);

/** A full local graph keeps room for writes that say they are an erasure's. No other graph is ever told. */
export function usingReserve(graph: Graph): Graph {
  const { connection } = graph;
  return graph.through({
    close: () => connection.close(),
    run: (query) =>
      connection.run(query).catch((error: unknown) => {
        if (!(error instanceof GraphError && error.failure === 'full')) throw error;
        return connection.run({ ...query, build: (g) => query.build(g.withSideEffect('erasing', true)) });
      }),
  });
}

function mergeTombstone(traversal: Traversal, id: string): Traversal {
  return add(traversal.mergeV(vertex(tombstoneId(id), systemLabel('erased'))), LOOKUP, TRACKED);
}

export async function writeTombstones(graph: Graph, ids: readonly string[]): Promise<void> {
  for (const some of chunks(ids, VERTICES_PER_TRIP)) {
    await graph.write('writeTombstones', (g) => some.reduce(mergeTombstone, once(g)).id());
  }
}

/** Writes the tombstone and the record together, if the customer is there. An earlier record stays as it is. */
export async function beginErasure(graph: Graph, id: string, actor: string): Promise<Erasure> {
  const body = { actor, audit_id: randomUUID() };
  const erasure = { kind: ERASURE, id, at: Date.now(), body, tags: [PENDING] };
  await writeWithRecords(graph, 'beginErasure', (g) => mergeTombstone(g.V(id), id).id(), [erasure]);
  const [stored] = await readRecords<ErasureBody>(graph, ERASURE, [id]);
  return stored ?? erasure;
}

export function findPendingErasures(graph: Graph): Promise<Erasure[]> {
  return findRecords(graph, ERASURE, PENDING, IDS_PER_TRIP);
}

/**
 * Some tombstones that an earlier release wrote with no record, and which of them stand beside a customer.
 * Neptune reads them by label. The local server scans, but only while there are any.
 */
export async function findUntracked(graph: Graph): Promise<{ erased: string[]; living: string[] }> {
  const tombstones = (await graph.read('findUntrackedTombstones', (g) =>
    g.V().hasLabel(systemLabel('erased')).hasNot(LOOKUP).limit(IDS_PER_TRIP).id(),
  )) as string[];
  const erased = tombstones.map((id) => id.slice(tombstoneId('').length));
  const customers = erased.filter((id) => !isIdentifier(id));
  if (customers.length === 0) return { erased, living: [] };
  return { erased, living: (await graph.read('findLiving', (g) => g.V(...customers).id())) as string[] };
}

/** These describe both of their customers, and so go with either. */
const OF_A_PAIR = ['similar', JOINED];

function toOwn(customer: Traversal, identifiers: readonly string[]): Traversal {
  const types = [...new Set(['similar', ...identifiers.map(typeOf)])];
  return customer
    .out(...types)
    .dedup()
    .or(countHolders(types, 1).is(1), __.inE(...OF_A_PAIR));
}

/** Those of a customer's identifiers that go with them. */
export async function readOwnIdentifiers(
  graph: Graph,
  id: string,
  identifiers: readonly string[],
): Promise<string[]> {
  return (await graph.read('readOwnIdentifiers', (g) => toOwn(g.V(id), identifiers).id())) as string[];
}

function mentioning(g: Source, subjects: readonly string[]): Traversal {
  return g
    .V()
    .has(LOOKUP, P.within(subjects.map(mentionLookup)))
    .dedup();
}

export async function forgetMentions(graph: Graph, subjects: readonly string[]): Promise<void> {
  for (;;) {
    const rows = await graph.read('readMentions', (g) =>
      mentioning(g, subjects)
        .limit(VERTICES_PER_TRIP)
        .project('id', 'lookups')
        .by(T.id)
        .by(__.values(LOOKUP).fold()),
    );
    if (rows.length === 0) return;
    const mentions = rows
      .flatMap((row) => field<string[]>(row, 'lookups'))
      .filter((each) => each.startsWith(mentionLookup('')));
    await graph.write('forgetMentions', (g) =>
      g
        .V(...rows.map((row) => field(row, 'id')))
        .sideEffect(__.properties('personal').drop())
        .sideEffect(
          __.properties(LOOKUP)
            .hasValue(P.within([...new Set(mentions)]))
            .drop(),
        )
        .hasLabel(...DROPPED)
        .drop(),
    );
  }
}

/** Every record about these customers or identifiers that may hold a reviewer's own words. */
export async function* readAnnotated(graph: Graph, subjects: readonly string[]): AsyncGenerator<GraphRecord> {
  for (const some of chunks(subjects, VERTICES_PER_TRIP)) {
    for (let after: string | undefined = ''; after !== undefined;) {
      const rows = await findAnnotated(graph, some, after);
      const ids = rows.map((row) => field<string>(row, 'id'));
      for (const few of chunks(ids, VERTICES_PER_TRIP)) {
        for (const row of await graph.read('readAnnotated', (g) => g.V(...few).valueMap()))
          yield toRecord(row);
      }
      after = rows.length < IDS_PER_TRIP ? undefined : field<string>(rows.at(-1), 'sort');
    }
  }
}

function findAnnotated(graph: Graph, subjects: readonly string[], after: string): Promise<unknown[]> {
  return graph.read('findAnnotated', (g) =>
    mentioning(g, subjects)
      .hasLabel(...DROPPED, systemLabel('audit'))
      .has('sort', P.gt(after))
      .order()
      .by('sort')
      .limit(IDS_PER_TRIP)
      .project('id', 'sort')
      .by(T.id)
      .by('sort'),
  );
}

export async function dropCustomer(
  graph: Graph,
  id: string,
  identifiers: readonly string[],
  records: GraphRecord[],
): Promise<void> {
  const build = (g: Source): Traversal =>
    g
      .V(id)
      .sideEffect(__.V(accountId(id)).drop())
      .sideEffect(toOwn(__.identity(), identifiers).fold().unfold().drop())
      .sideEffect(__.drop())
      .constant(true);
  await writeWithRecords(graph, 'dropCustomer', build, records);
}
