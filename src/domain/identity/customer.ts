import { compareCodePoints } from './ids.js';

/** What is kept as typed. These are the names in requests, files and the graph alike. */
export const DETAIL_FIELDS = [
  'customer_uuid',
  'subscribed_at_local',
  'first_name',
  'last_name',
  'phone',
  'address',
  'postcode',
  'account_email',
  'shopper_email',
  'card_first_6',
  'card_last_2',
  'card_fingerprint',
  'device_id',
  'ip',
  'voucher_code',
  'address_2',
  'city',
] as const;
export type DetailField = (typeof DETAIL_FIELDS)[number];
export type Details = Partial<Record<DetailField, string>>;

/** The longest detail or identifier value. */
export const MAX_VALUE_LENGTH = 1000;

/** A field that made no identifier. The message never quotes the value. */
export interface Warning {
  field: string;
  code: string;
  message: string;
}

/** Times are epoch milliseconds. */
export interface Holding {
  identifier: string;
  firstSeen?: number;
  seenAgain?: number[];
}

/** A name and an address that were given together. */
export interface Sighting {
  at?: number;
  details: Details;
}

/** What one row or request says of a customer. Several records of one customer merge. */
export interface CustomerRecord {
  id: string;
  createdAt?: number;
  checkoutSuccess?: boolean;
  details: Details;
  holdings: Holding[];
  sightings?: Sighting[];
  /** When they completed payments. */
  paymentTimes?: number[];
}

export interface Dated {
  id: string;
  createdAt?: number;
}

/** The order of a cluster: by `created_at`, missing last, then by id. */
export function clusterOrder(a: Dated, b: Dated): number {
  if (a.createdAt === b.createdAt) return compareCodePoints(a.id, b.id);
  return (a.createdAt ?? Infinity) - (b.createdAt ?? Infinity);
}

export function earliest(a: number | undefined, b: number | undefined): number | undefined {
  return a === undefined || b === undefined ? (a ?? b) : Math.min(a, b);
}

/** Those of a customer's later details that replace earlier ones. */
export type Correct = (id: string, kept: Details, given: Details) => Details;

/** One record for each customer: the earliest times, a success, the first of each detail, all that was seen. */
export function mergeRecords(records: Iterable<CustomerRecord>, correct?: Correct): CustomerRecord[] {
  const merged = new Map<string, { record: CustomerRecord; held: Map<string, Holding> }>();
  for (const next of records) {
    let entry = merged.get(next.id);
    if (!entry) {
      const { id, createdAt, checkoutSuccess, details } = next;
      const record = { id, createdAt, checkoutSuccess, details: { ...details }, holdings: [] };
      merged.set(id, (entry = { record, held: new Map() }));
    } else if (Object.keys(next.details).length > 0) {
      const kept = entry.record.details;
      entry.record.details = { ...next.details, ...kept, ...correct?.(next.id, kept, next.details) };
    }
    const { record, held } = entry;
    record.createdAt = earliest(record.createdAt, next.createdAt);
    record.checkoutSuccess = record.checkoutSuccess || (next.checkoutSuccess ?? record.checkoutSuccess);
    for (const sighting of next.sightings ?? []) (record.sightings ??= []).push(sighting);
    for (const at of next.paymentTimes ?? []) (record.paymentTimes ??= []).push(at);
    for (const { identifier, firstSeen, seenAgain = [] } of next.holdings) {
      let holding = held.get(identifier);
      if (!holding) held.set(identifier, (holding = { identifier, firstSeen }));
      seeAgain(holding, firstSeen);
      for (const at of seenAgain) seeAgain(holding, at);
    }
  }
  return [...merged.values()].map(({ record, held }) => ({ ...record, holdings: [...held.values()] }));
}

function seeAgain(holding: Holding, at: number | undefined): void {
  const { firstSeen = at } = holding;
  holding.firstSeen = earliest(firstSeen, at);
  if (at !== undefined && firstSeen !== undefined && at !== firstSeen)
    (holding.seenAgain ??= []).push(Math.max(at, firstSeen));
}

/** What merging `record` adds to a stored customer. With `overwrites`, its details replace theirs. */
export function addedBy(
  record: CustomerRecord,
  stored: CustomerRecord | undefined,
  overwrites: boolean,
  correct?: Correct,
): CustomerRecord {
  if (!stored) return record;
  const [merged] = (
    overwrites ? mergeRecords([record, stored]) : mergeRecords([stored, record], correct)
  ) as [CustomerRecord];
  const held = new Set(stored.holdings.map(({ identifier }) => identifier));
  const details = Object.entries(merged.details).filter(
    ([key, value]) => value !== stored.details[key as DetailField],
  );
  return {
    id: record.id,
    createdAt: merged.createdAt === stored.createdAt ? undefined : merged.createdAt,
    checkoutSuccess: merged.checkoutSuccess === stored.checkoutSuccess ? undefined : merged.checkoutSuccess,
    details: Object.fromEntries(details),
    holdings: record.holdings.filter(({ identifier }) => !held.has(identifier)),
  };
}
