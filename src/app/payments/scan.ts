// Reading stored payments by their buckets. None of this is a snapshot: each is read as it stands when reached.
import { mapYielding } from '../../adapters/runtime/event-loop.js';
import { chunks } from '../../domain/common/chunks.js';
import type { Graph } from '../../store/graph.js';
import { readBuckets } from '../../store/payments/buckets.js';
import type { BucketRead, Stretch } from '../../store/payments/buckets.js';
import { readDays, readDocuments } from '../../store/payments/store.js';
import { keyOf, lookups, PAYMENT_BUCKETS, placeOfTime, SHARDS, toEntry, toPayment } from './stored.js';
import type { Entry, StoredPayment } from './stored.js';

const PAYMENTS_PER_TRIP = 500;

/** Event times from `from` on, and before `to`. */
export interface Period {
  from?: number;
  to?: number;
}

export type Bounds = Pick<BucketRead, 'from' | 'before'>;

export const shards = Array.from({ length: SHARDS }, (_, shard) => shard);

export const accountBuckets = (account: string): string[] => [
  lookups.sender(account),
  ...shards.map((shard) => lookups.receiver(account, shard)),
];

export function boundsOf({ from, to }: Period): Bounds {
  const place = (time?: number): string | undefined =>
    time === undefined ? undefined : placeOfTime(Math.min(Math.max(time, 0), Date.UTC(9999, 0)));
  return { from: place(from), before: place(to) };
}

/** Those that have payments, the latest first. */
export async function daysWithin(graph: Graph, { from = '', before = '~' }: Bounds): Promise<string[]> {
  return (await readDays(graph)).filter((day) => day >= from.slice(0, day.length) && day < before);
}

/** Each payment once, though it be in two of the buckets, or move to an earlier time while they are read. */
export async function* readEntries(
  graph: Graph,
  stretches: Stretch[],
  bounds: Bounds = {},
): AsyncGenerator<Entry[]> {
  const seen = new Set<string>();
  for await (const { values } of readBuckets(graph, { key: 'entry', stretches, ...bounds })) {
    yield values.map(toEntry).filter(({ key }) => !seen.has(key) && seen.add(key));
  }
}

export async function readPayments(graph: Graph, keys: readonly string[]): Promise<StoredPayment[]> {
  const payments: StoredPayment[] = [];
  for (const some of chunks(keys, PAYMENTS_PER_TRIP)) {
    payments.push(...(await mapYielding(await readDocuments(graph, some), toPayment)));
  }
  return payments;
}

export async function readPayment(graph: Graph, transactionId: string): Promise<StoredPayment | undefined> {
  return (await readPayments(graph, [keyOf(transactionId)]))[0];
}

/** Every stored payment once, whatever its status. A scan that starts at `bucket` misses none that has not been given. */
export async function* scanPayments(
  graph: Graph,
  from = 0,
  to = PAYMENT_BUCKETS,
): AsyncGenerator<{ payments: StoredPayment[]; bucket: number; progress: number }> {
  const stretches = Array.from({ length: to - from }, (_, i) => [[lookups.hash(from + i)]]);
  for await (const { values, stretch } of readBuckets(graph, { key: 'entry', stretches })) {
    const [keys, bucket] = [values.map((value) => toEntry(value).key), from + stretch];
    for (const some of chunks(keys, PAYMENTS_PER_TRIP)) {
      yield { payments: await readPayments(graph, some), bucket, progress: bucket / PAYMENT_BUCKETS };
    }
  }
}
