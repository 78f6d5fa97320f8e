import type { CustomerRecord } from '../identity/customer.js';
import type { Warning } from '../identity/customer.js';
import { parseCustomerId } from '../identity/ids.js';
import { normalizeValue } from '../identity/values.js';

/** In the order that a payment moves through them. */
export const STATUSES = ['pending', 'failed', 'completed', 'cancelled', 'returned', 'refunded'] as const;
export type Status = (typeof STATUSES)[number];

export const STATUS_NAMES = [...STATUSES, 'shipped', 'delivered'] as const;

export const MAX_ITEMS = 1000;
export const MAX_TEXT_LENGTH = 512;

/** Numbers are canonical decimal text. */
export interface Item {
  productId: string;
  name: string;
  category?: string;
  quantity: string;
  unitPrice: string;
  discountPercent?: string;
  /** From a file's row that has a `line_number`. */
  line?: string;
  /** From a file's row that has none: 1 for the first such item on the receipt, 2 for an identical second. */
  occurrence?: number;
}

/** What copies of one payment may differ in without a conflict. */
export interface Particulars {
  region?: string;
  storeId?: string;
  registerId?: string;
  card?: string;
  device?: string;
  ip?: string;
  items?: Item[];
}

/** One copy of a payment, or what several have been merged into. Plain JSON. */
export interface Payment extends Particulars {
  id: string;
  sender: string;
  receiver?: string;
  /** Canonical decimal text. */
  amount: string;
  currency: string;
  /** Epoch milliseconds. */
  eventTime: number;
  status: Status;
  /** The event time of the copy that gave a particular, where that is not the earliest copy. */
  givenAt?: Partial<Record<keyof Particulars, number>>;
}

export function toStatus(text: string): Status | undefined {
  const name = text.trim().toLowerCase().replace('canceled', 'cancelled');
  return name === 'shipped' || name === 'delivered' ? 'completed' : STATUSES.find((each) => each === name);
}

export const CURRENCY_RULE = 'must be a code of letters and digits, such as USD';

export function toCurrency(text: string): string | undefined {
  const code = text.trim();
  return /^[a-z\d][\w.:-]{0,63}$/i.test(code) ? code.toUpperCase() : undefined;
}

export const EVENT_TIME_RULE = 'must be in the years 1970 to 2999';

export function isEventTime(epochMs: number): boolean {
  return epochMs >= 0 && epochMs < Date.UTC(3000, 0);
}

export const DISCOUNT_RULE = 'must be from 0 to 100';

export function isDiscount(percent: string): boolean {
  return /^(100|\d\d?(\.\d+)?)$/.test(percent);
}

/** The fields that make identifiers. Each particular is named like its identifier's type. */
export const IDENTIFYING = [
  ['card', 'card_fingerprint'],
  ['device', 'device_id'],
  ['ip', 'ip_address'],
] as const;

/** Whether the account is spelt as a customer's id is. It need not be a customer yet. */
export function mayBeCustomer(account: string): boolean {
  return parseCustomerId(account) === account;
}

/** Those that go to the sender, if a customer. */
function paymentIdentifiers(payment: Payment): string[] {
  return IDENTIFYING.flatMap(([type]) => (payment[type] === undefined ? [] : `${type}:${payment[type]}`));
}

/** Gives a payment its card, device and IP in their normal forms. An unusable one is only warned of. */
export function identify(
  payment: Payment,
  typed: (field: (typeof IDENTIFYING)[number][1]) => string | undefined,
  warn: (warning: Warning) => void,
): Payment {
  for (const [type, field] of IDENTIFYING) {
    const text = typed(field);
    if (!text) continue;
    const value = normalizeValue(type, text, undefined);
    if (typeof value === 'string') payment[type] = value;
    else warn({ field, code: value.code, message: `${field} ${value.message}` });
  }
  return payment;
}

/** A payment that was later refunded was completed first. */
export function isPaid(status: Status): boolean {
  return status === 'completed' || status === 'returned' || status === 'refunded';
}

/** What a payment shows of its sender. */
export function senderOf(payment: Payment): CustomerRecord {
  const { sender, eventTime, status } = payment;
  return {
    id: sender,
    details: {},
    holdings: paymentIdentifiers(payment).map((identifier) => ({ identifier, firstSeen: eventTime })),
    paymentTimes: isPaid(status) ? [eventTime] : [],
  };
}
