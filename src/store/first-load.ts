// What a first load asks of the graph, in place of reading each customer and their neighbours.
import { chunks } from '../domain/common/chunks.js';
import { once } from './chain.js';
import { CHANGES, CUSTOMER_BUCKETS, customerBucket, LOOKUP, systemId, systemLabel } from './format.js';
import type { Graph } from './graph.js';
import { __, field, P } from './gremlin.js';

const IDS_PER_TRIP = 1000;
const CUSTOMERS_PER_TRIP = 20_000;
const MAX_BUCKETS_PER_TRIP = 256;

/** Whether the graph has had no rule, and has no customers but up to `most` whom checkout has written. */
export async function hasOnlySignups(graph: Graph, most: number): Promise<boolean> {
  const [row] = await graph.read('hasOnlySignups', (g) =>
    once(g)
      .project('rules', 'customers', 'loaded')
      .by(__.V(systemId('list', 'rule')).count())
      .by(
        __.V()
          .hasLabel('customer')
          .limit(most + 1)
          .count(),
      )
      .by(__.V().hasLabel('customer').limit(most).hasNot(CHANGES).limit(1).count()),
  );
  return (
    field<number>(row, 'customers') <= most &&
    field<number>(row, 'rules') + field<number>(row, 'loaded') === 0
  );
}

export async function existingAmong(graph: Graph, ids: readonly string[]): Promise<string[]> {
  const found: unknown[] = [];
  for (const some of chunks(ids, IDS_PER_TRIP))
    found.push(...(await graph.read('existingAmong', (g) => g.V(...some).id())));
  return found as string[];
}

/** The customers whom checkout has written, a few buckets at a time. `customers` is about how many the graph has. */
export async function* scanChanged(graph: Graph, customers: number): AsyncGenerator<string[]> {
  const fitting = Math.floor((CUSTOMERS_PER_TRIP * CUSTOMER_BUCKETS) / (customers + 1));
  const stride = Math.max(1, Math.min(MAX_BUCKETS_PER_TRIP, fitting));
  for (let first = 0; first < CUSTOMER_BUCKETS; first += stride) {
    const buckets = Array.from({ length: stride }, (_, i) => customerBucket(first + i));
    yield (await graph.read('scanChanged', (g) =>
      g.V().has(LOOKUP, P.within(buckets)).has(CHANGES).id(),
    )) as string[];
  }
}

/** Whether any payment came before its sender was a customer. */
export async function hasPendingIdentifiers(graph: Graph): Promise<boolean> {
  const rows = await graph.read('hasPendingIdentifiers', (g) =>
    g.V().hasLabel(systemLabel('account')).limit(1).id(),
  );
  return rows.length > 0;
}
