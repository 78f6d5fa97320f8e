import type { CustomerRecord } from '../domain/identity/customer.js';
import { earliest } from '../domain/identity/customer.js';
import {
  CUSTOMER_BUCKETS,
  customerBucket,
  CUT,
  IGNORED_BY,
  LINKED_BY,
  LOOKUP,
  SEEN,
  SIGHTINGS,
  tombstoneId,
} from './format.js';
import type { Graph } from './graph.js';
import { __, field, P, texts } from './gremlin.js';
import type { Properties } from './gremlin.js';
import { checkoutSuccessOf, createdAtOf, detailsOf, storedSightings, toTime } from './values.js';

/** An identifier that a rule names, or that carries a comparison. */
interface MarkedIdentifier {
  identifier: string;
  isIgnored: boolean;
  isLinked: boolean;
  comparison?: string;
}

export interface ScannedCustomer extends CustomerRecord {
  /** The identifiers that a rule has cut them from. */
  cut: string[];
  seen: string[];
  marked: MarkedIdentifier[];
}

// The local server runs one traversal at a time, so a signup waits for as long as one of these takes.
const CUSTOMERS_PER_TRIP = 50;
const IDS_PER_TRIP = 1000;
const MAX_BUCKETS_PER_TRIP = 256;

const MARKS = [IGNORED_BY, LINKED_BY, 'comparison'];

/** Every customer that has a bucket, once. It is no snapshot: each is read as they stand when reached. */
export async function* scanCustomers(
  graph: Graph,
  from?: number,
  to?: number,
): AsyncGenerator<{ customers: ScannedCustomer[]; bucket: number }> {
  for await (const { ids, bucket } of scanIds(graph, from, to))
    yield { customers: await readCustomers(graph, ids), bucket };
}

/** The same as ids, a few at a time. A scan that starts at `bucket` misses none that has not been given. */
export async function* scanIds(
  graph: Graph,
  from = 0,
  to = CUSTOMER_BUCKETS,
): AsyncGenerator<{ ids: string[]; bucket: number; progress: number }> {
  let seen = 0;
  for (let next = from, stride = 1; next < to;) {
    const buckets = Array.from({ length: Math.min(stride, to - next) }, (_, i) => next + i);
    const lookups = P.within(buckets.map(customerBucket));
    const ids = (await graph.read('scanBuckets', (g) => g.V().has(LOOKUP, lookups).id())) as string[];
    for (let at = 0; at < ids.length; at += CUSTOMERS_PER_TRIP) {
      const progress = (next + (buckets.length * at) / ids.length) / CUSTOMER_BUCKETS;
      yield { ids: ids.slice(at, at + CUSTOMERS_PER_TRIP), bucket: next, progress };
    }
    next += buckets.length;
    seen += ids.length;
    // Buckets fill evenly, so those read so far tell how many make a short trip.
    stride = Math.max(
      1,
      Math.min(MAX_BUCKETS_PER_TRIP, Math.floor((IDS_PER_TRIP * (next - from)) / (seen + 1))),
    );
  }
}

async function readCustomers(graph: Graph, ids: readonly string[]): Promise<ScannedCustomer[]> {
  const rows = await graph.read('scanCustomers', (g) =>
    g
      .V(...ids)
      .project('id', 'properties', 'identifiers', 'dated', 'marked')
      .by(__.id())
      .by(__.valueMap())
      .by(__.out().id().fold())
      .by(__.outE().has('first_seen').project('id', 'at').by(__.inV().id()).by('first_seen').fold())
      .by(
        __.out()
          .where(__.properties(...MARKS))
          .project('id', 'properties')
          .by(__.id())
          .by(__.valueMap(...MARKS))
          .fold(),
      ),
  );
  return rows.map(toCustomer);
}

function toCustomer(row: unknown): ScannedCustomer {
  const properties = field<Properties>(row, 'properties');
  // Spark can give one pair several edges.
  const seen = new Map<string, number | undefined>();
  for (const identifier of field<string[]>(row, 'identifiers')) seen.set(identifier, undefined);
  for (const edge of field<unknown[]>(row, 'dated')) {
    const identifier = field<string>(edge, 'id');
    seen.set(identifier, earliest(seen.get(identifier), toTime(field(edge, 'at'))));
  }
  return {
    id: field(row, 'id'),
    createdAt: createdAtOf(properties),
    checkoutSuccess: checkoutSuccessOf(properties),
    details: detailsOf(properties),
    sightings: properties.has(SIGHTINGS) ? storedSightings(properties) : undefined,
    holdings: [...seen].map(([identifier, firstSeen]) => ({ identifier, firstSeen })),
    cut: texts(properties, CUT),
    seen: texts(properties, SEEN),
    marked: field<unknown[]>(row, 'marked').map((vertex) => {
      const marks = field<Properties>(vertex, 'properties');
      return {
        identifier: field(vertex, 'id'),
        isIgnored: marks.has(IGNORED_BY),
        isLinked: marks.has(LINKED_BY),
        comparison: texts(marks, 'comparison')[0],
      };
    }),
  };
}

export async function erasedAmong(graph: Graph, customers: readonly string[]): Promise<string[]> {
  if (customers.length === 0) return [];
  const found = await graph.read('erasedAmong', (g) => g.V(...customers.map(tombstoneId)).id());
  return customers.filter((customer) => found.includes(tombstoneId(customer)));
}
