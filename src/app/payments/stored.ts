// How a payment lies in the graph. docs/payments.md describes it.
import { shouldYield, yieldToEventLoop } from '../../adapters/runtime/event-loop.js';
import { digest, FORMAT } from '../../store/format.js';
import { PAYMENT_LABEL, paymentVertex } from '../../store/payments/store.js';
import type { Swap } from '../../store/swap.js';
import { fold, wordsOf } from '../../domain/identity/text.js';
import { utcDayOf } from './calendar.js';
import type { Item, Payment, Status } from '../../domain/payments/payment.js';

export interface StoredPayment extends Payment {
  receivedAt: number;
  late: boolean;
  /** Where it stood before a copy or an erasure moved it, so that a retry can withdraw the alerts there. */
  formerUses?: [card: string, eventTime: number][];
}

/** A stored payment and the revision that it was read at. */
export interface Revised {
  payment: StoredPayment;
  revision: string;
}

/** What totals need, and a payment's place in every list. */
export interface Entry {
  place: string;
  key: string;
  status: Status;
  currency: string;
  amount: string;
}

export interface Use {
  card: string;
  eventTime: number;
  id: string;
  region?: string;
}

/** About 25,000 to a bucket at 100 million payments. */
export const PAYMENT_BUCKETS = 4096;
/** A day, or a merchant, can have too many payments for one bucket. */
export const SHARDS = 16;
/** Its label, properties and buckets, apart from those of products. */
export const RECORDS_PER_PAYMENT = 12;
/** A receipt with more would make a slow write. It goes in the one bucket that every product search reads. */
const MAX_TERMS = 500;

export const keyOf = (transactionId: string): string => digest(transactionId);
export const productWords = (text: string): string[] => wordsOf(fold(text.replace(/['’]/g, '')));

// A value that may be anything comes last, so that no two names meet.
export const lookups = {
  hash: (bucket: number): string => `paid/${bucket}`,
  day: (day: string, shard: number): string => `paid-on/${day}/${shard}`,
  sender: (account: string): string => `paid-by/${account}`,
  receiver: (account: string, shard: number): string => `paid-to/${shard}/${account}`,
  card: (day: string, card: string): string => `paid-with/${day}/${card}`,
  store: (day: string, store: string): string => `paid-at/${day}/${fold(store)}`,
  product: (day: string, product: string): string => `paid-for/${day}/${fold(product)}`,
  anyProduct: (day: string): string => `paid-for/${day}`,
};

async function lookupsOf(
  key: string,
  { sender, receiver, card, storeId, items, eventTime }: Payment,
): Promise<string[]> {
  const hash = Buffer.from(key, 'base64url').readUInt16BE();
  const day = utcDayOf(eventTime);
  const names = [
    lookups.hash(hash % PAYMENT_BUCKETS),
    lookups.day(day, hash % SHARDS),
    lookups.sender(sender),
  ];
  if (receiver !== undefined) names.push(lookups.receiver(receiver, hash % SHARDS));
  if (card !== undefined) names.push(lookups.card(day, card));
  if (storeId !== undefined) names.push(lookups.store(day, storeId));
  return items ? [...names, ...(await productLookups(day, items))] : names;
}

async function productLookups(day: string, items: Item[]): Promise<Iterable<string>> {
  const terms = new Set<string>();
  const products = new Set<string>();
  for (const { productId, name } of items) {
    if (shouldYield()) await yieldToEventLoop();
    for (const term of [productId, ...productWords(name)]) {
      if (!terms.has(term)) products.add(lookups.product(day, term));
      terms.add(term);
    }
    if (products.size > MAX_TERMS) return [lookups.anyProduct(day)];
  }
  return products;
}

/** Sorts as the time does, and below every entry and use of that millisecond. */
export const placeOfTime = (epochMs: number): string => new Date(epochMs).toISOString();

export async function toSwap(payment: StoredPayment, revision: string, before?: Revised): Promise<Swap> {
  const { id, eventTime, status, currency, amount, card, region } = payment;
  const key = keyOf(id);
  const place = `${placeOfTime(eventTime)}/${key}`;
  return {
    id: paymentVertex(key),
    label: PAYMENT_LABEL,
    revision,
    properties: {
      format: FORMAT,
      payment: JSON.stringify(payment),
      entry: `${place} ${status} ${currency} ${amount}`,
      use: card === undefined ? '' : `${place} ${JSON.stringify([id, card, region])}`,
    },
    lookups: await lookupsOf(key, payment),
    before: before && { revision: before.revision, lookups: await lookupsOf(key, before.payment) },
  };
}

export function toEntry(text: string): Entry {
  const [place, status, currency, amount] = text.split(' ') as [string, Status, string, string];
  return { place, key: place.slice(place.indexOf('/') + 1), status, currency, amount };
}

export function toUse(text: string): Use {
  const [id, card, region] = JSON.parse(text.slice(text.indexOf(' '))) as [string, string, string | null];
  return { id, card, region: region ?? undefined, eventTime: Date.parse(text.slice(0, text.indexOf('/'))) };
}

export const toPayment = (document: string): StoredPayment => JSON.parse(document) as StoredPayment;
