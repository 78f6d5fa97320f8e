import { DAY_MS, parseSeen, seenIn } from '../domain/clusters/seen.js';
import type { Policy } from '../domain/policy/policy.js';
import type { CustomerRecord } from '../domain/identity/customer.js';
import { typeOf } from '../domain/identity/ids.js';
import { IDENTIFYING } from '../domain/payments/payment.js';
import { edgesIn, gatherEdges } from './bulk.js';
import type { HeldEdge } from './bulk.js';
import { addAll, unlessErased } from './chain.js';
import { mergeVertex } from './elements.js';
import { accountId, CHANGES, PLACED, SEEN, SIGHTINGS, systemLabel, tombstoneId } from './format.js';
import type { Graph } from './graph.js';
import { __, field, keysIn, moreThan, P, T, TextP, texts } from './gremlin.js';
import type { Properties, Traversal } from './gremlin.js';
import { unplacedOf } from './values.js';

/** Nearly every account has fewer. If a walk gives this many, `readPendingIdentifiers` has the rest. */
export const PENDING_PER_WALK = 100;

const MAX_PENDING_DAYS = 5000;

/** For `pendingRecord`. */
export function foldPendingIdentifiers(customer: string): Traversal {
  return __.V(accountId(customer)).values('identifier', SEEN).limit(PENDING_PER_WALK).fold();
}

/** What a customer's earlier payments said, from an account's identifiers and days. Only a day starts with no letter. */
export function pendingRecord(id: string, entries: readonly string[]): CustomerRecord {
  const days = entries.filter((entry) => !/^[a-z]/.test(entry)).map(parseSeen);
  const timesOf = (identifier?: string): number[] =>
    days.flatMap(([day, each]) => (each === identifier ? day * DAY_MS : [])).sort((a, b) => a - b);
  const holdings = entries
    .filter((entry) => /^[a-z]/.test(entry))
    .map((identifier) => {
      const [firstSeen, ...seenAgain] = timesOf(identifier);
      return { identifier, firstSeen, seenAgain };
    });
  return { id, details: {}, holdings, paymentTimes: timesOf() };
}

/** The days and identifiers of each customer's earlier payments: of each type up to one more than `limit`, so that an excess shows. */
export async function readPendingIdentifiers(
  graph: Graph,
  customers: readonly string[],
  limit: number,
): Promise<Map<string, string[]>> {
  if (customers.length === 0) return new Map();
  const ofType = (type: string): Traversal =>
    __.values('identifier')
      .is(TextP.startingWith(`${type}:`))
      .limit(limit + 1)
      .groupCount();
  const rows = await graph.read('readPendingIdentifiers', (g) => {
    const traversal = g
      .V(...customers.map(accountId))
      .project('id', SEEN, ...IDENTIFYING.map(([type]) => type))
      .by(T.id)
      .by(__.values(SEEN).limit(MAX_PENDING_DAYS).groupCount());
    for (const [type] of IDENTIFYING) traversal.by(ofType(type));
    return traversal;
  });
  const prefix = accountId('').length;
  return new Map(
    rows.map((row) => [
      field<string>(row, 'id').slice(prefix),
      [...IDENTIFYING.map(([type]) => type), SEEN].flatMap((key) => keysIn(row, key)),
    ]),
  );
}

interface Sender {
  /** To those of the identifiers that they hold. */
  edges: Map<string, HeldEdge>;
  hasUnplaced: boolean;
  seen: string[];
  hasSightings: boolean;
  /** Whether someone else holds an identifier of theirs whose type expires. */
  sharesForATime: boolean;
}

/** The senders who are customers, and those who were erased. */
export async function readSenders(
  graph: Graph,
  policy: Policy,
  senders: readonly Pick<CustomerRecord, 'id' | 'holdings'>[],
): Promise<{ customers: Map<string, Sender>; erased: Set<string> }> {
  const tombstones = new Map(senders.map(({ id }) => [tombstoneId(id), id]));
  const wanted = [
    ...new Set(senders.flatMap(({ holdings }) => holdings.map(({ identifier }) => identifier))),
  ];
  // With no label, a step would follow every edge.
  const timed = [...policy.windows.keys(), 'address'];
  const rows = await graph.read('readSenders', (g) =>
    g
      .V(...tombstones.values(), ...tombstones.keys())
      .project('id', 'properties', 'sighted', 'shared', 'edges')
      .by(T.id)
      .by(__.valueMap(CHANGES, PLACED, SEEN))
      .by(__.properties(SIGHTINGS).count())
      .by(
        __.out(...timed)
          .where(moreThan(__.inE(...timed), 1))
          .count(),
      )
      .by(gatherEdges(__.outE(...new Set(wanted.map(typeOf))).where(__.inV().id().is(P.within(wanted))))),
  );
  const erased = new Set(rows.flatMap((row) => tombstones.get(field(row, 'id')) ?? []));
  const customers = new Map<string, Sender>();
  for (const row of rows) {
    const id = field<string>(row, 'id');
    if (tombstones.has(id) || erased.has(id)) continue;
    customers.set(id, {
      edges: edgesIn(row),
      hasUnplaced: unplacedOf(field(row, 'properties')).length > 0,
      seen: texts(field<Properties>(row, 'properties'), SEEN),
      hasSightings: field<number>(row, 'sighted') > 0,
      sharesForATime: field<number>(row, 'shared') > 0,
    });
  }
  return { customers, erased };
}

/** Resolves to false, with some left unwritten, if one of the accounts belonged to an erased customer. */
export async function writePendingIdentifiers(
  graph: Graph,
  policy: Policy,
  senders: readonly CustomerRecord[],
): Promise<boolean> {
  const accounts = senders.map((sender) => ({
    id: sender.id,
    identifiers: sender.holdings.map(({ identifier }) => identifier),
    seen: seenIn(policy, sender),
  }));
  for (const some of graph.batches(
    accounts,
    ({ identifiers, seen }) => 2 + identifiers.length + seen.length,
  )) {
    const ids = some.map(({ id }) => id);
    const rows = await graph.write('writePendingIdentifiers', (g) => {
      const chain = unlessErased(g, ids);
      for (const { id, identifiers, seen } of some) {
        mergeVertex(chain, accountId(id), systemLabel('account'));
        addAll(addAll(chain, 'identifier', identifiers), SEEN, seen);
      }
      return chain.id();
    });
    if (rows.length === 0) return false;
  }
  return true;
}
