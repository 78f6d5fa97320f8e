import { z } from 'zod';
import type { Header } from '../../adapters/files/header.js';
import type { Row } from '../../adapters/files/row.js';
import { digest } from '../../store/format.js';
import { PAYMENT_FIELDS, PAYMENT_NEEDS } from '../loads/fields.js';
import type { FileKind } from '../loads/file-kind.js';
import { contentOf } from '../../domain/payments/merge.js';
import { items, toItem } from './message.js';
import { canonicalDecimal } from '../../domain/payments/money.js';
import {
  CURRENCY_RULE,
  DISCOUNT_RULE,
  EVENT_TIME_RULE,
  identify,
  isDiscount,
  isEventTime,
  MAX_TEXT_LENGTH,
  STATUS_NAMES,
  toCurrency,
} from '../../domain/payments/payment.js';
import type { Item, Payment } from '../../domain/payments/payment.js';
import { statusInFile } from '../../domain/payments/statuses.js';

const ITEM_COLUMNS = ['product_id', 'product_name', 'category', 'quantity', 'unit_price'];
const MAX_ITEMS_LENGTH = 8000;
const BLANK = 'is blank. Fill it in.';

/** Each row is a copy of a payment, with one item, or all of them as JSON, or none. */
export const paymentsFile: FileKind<Payment> = {
  name: `payments (${PAYMENT_NEEDS.join(', ')})`,
  recognise: (header) => header.has(...PAYMENT_NEEDS),
  columns: PAYMENT_FIELDS,
  groupBy: 'transaction_id',
  read(row) {
    const payment: Payment = {
      id: code(row, 'transaction_id') ?? row.reject('transaction_id', BLANK),
      sender: code(row, 'sender_account_id') ?? row.reject('sender_account_id', BLANK),
      receiver: code(row, 'receiver_account_id'),
      amount: decimal(row, 'amount') ?? row.reject('amount', BLANK),
      currency: toCurrency(row.required('currency')) ?? row.reject('currency', `${CURRENCY_RULE}.`),
      eventTime: row.time('event_time') ?? row.reject('event_time', BLANK),
      status:
        statusInFile(row.value('status') ?? 'completed') ??
        row.reject('status', `must be one of ${STATUS_NAMES.join(', ')}.`),
      region: optional(row, 'region'),
      storeId: code(row, 'store_id'),
      registerId: code(row, 'register_id'),
    };
    if (!isEventTime(payment.eventTime)) row.reject('event_time', `${EVENT_TIME_RULE}.`);
    identify(
      payment,
      (field) => (field === 'ip_address' ? row.value(field) : code(row, field)),
      ({ message }) => row.warn(`${message}, so it was passed over.`),
    );
    const item = readItem(row);
    if (!item) return { ...payment, ...readItems(row) };
    // Last, since a row that fails may be read again.
    if (item.line === undefined) item.occurrence = countOccurrence(row.header, payment, item);
    return { ...payment, items: [item] };
  },
};

/** `NA` and `None` may be a real region, store or category, so they never go without a word. */
function optional(row: Row, column: string): string | undefined {
  const value = row.value(column, MAX_TEXT_LENGTH);
  if (value === undefined && /^(na|nil|none)$/i.test(row.text(column) ?? ''))
    row.warn(`${column} holds a word for a missing value, such as NA or None, and was read as blank.`);
  return value;
}

function code(row: Row, column: string): string | undefined {
  return optional(row, column) && row.code(column);
}

function decimal(row: Row, column: string): string | undefined {
  const text = row.decimal(column);
  return text && (canonicalDecimal(text) ?? row.reject(column, 'has more than 80 digits or 36 decimals.'));
}

function readItem(row: Row): Item | undefined {
  if (ITEM_COLUMNS.every((column) => row.value(column) === undefined)) return undefined;
  if (!row.header.has('product_id')) {
    row.warn('Items were passed over, since the file has no product_id column.');
    return undefined;
  }
  const item = {
    productId: code(row, 'product_id') ?? row.reject('product_id', BLANK),
    name:
      row.text('product_name', MAX_TEXT_LENGTH) ??
      row.text('name', MAX_TEXT_LENGTH) ??
      row.reject('name', BLANK),
    category: optional(row, 'category'),
    quantity: decimal(row, 'quantity') ?? row.reject('quantity', BLANK),
    unitPrice: decimal(row, 'unit_price') ?? row.reject('unit_price', BLANK),
    discountPercent: decimal(row, 'discount_percent'),
    line: decimal(row, 'line_number'),
  };
  if (!isDiscount(item.discountPercent ?? '0')) row.reject('discount_percent', `${DISCOUNT_RULE}.`);
  return item;
}

/** A whole receipt, as a message has it. Parquet's list of structs arrives as JSON too. */
function readItems(row: Row): Pick<Payment, 'items'> {
  const json = row.value('items', MAX_ITEMS_LENGTH);
  if (json === undefined || json === '[]') return {};
  // Exports also give this name to a count of items.
  if (!/^[[{]/.test(json)) {
    row.warn('items is not a JSON list, so it was passed over.');
    return {};
  }
  try {
    return { items: items.parse(JSON.parse(json)).map(toItem) };
  } catch (error) {
    // A parser's message would quote the value.
    const [issue] = error instanceof z.ZodError ? error.issues : [];
    return row.reject(
      `items${z.core.toDotPath(issue?.path ?? [])}`,
      'is missing or not valid. Write items as a JSON list of product_id, name, quantity and unit_price, or give each a row.',
    );
  }
}

/** Bounds the memory that a file takes. Identical rows further apart than this may be taken for one. */
const ROWS_REMEMBERED = 250_000;
const seenIn = new WeakMap<Header, [recent: Map<string, number>, older: Map<string, number>]>();

/** Tells identical rows of one file apart, in a way that comes out the same when the file is loaded again. */
function countOccurrence(file: Header, { id, status }: Payment, item: Item): number {
  const [recent, older] = seenIn.get(file) ?? [new Map<string, number>(), new Map<string, number>()];
  // A row with another status tells of the same line again.
  const key = digest(id, status, contentOf(item));
  const occurrence = (recent.get(key) ?? older.get(key) ?? 0) + 1;
  recent.set(key, occurrence);
  seenIn.set(file, recent.size < ROWS_REMEMBERED ? [recent, older] : [new Map(), recent]);
  return occurrence;
}
