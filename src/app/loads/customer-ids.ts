import type { Row } from '../../adapters/files/row.js';
import { MAX_VALUE_LENGTH } from '../../domain/identity/customer.js';
import { normalizeEmail } from '../../domain/identity/email.js';
import { shortHash } from '../../domain/identity/hash.js';
import {
  BUSINESS_UNIT,
  customerId,
  localIdOf,
  MAX_CUSTOMER_ID_LENGTH,
  parseCustomerId,
} from '../../domain/identity/ids.js';
import type { RowOptions } from './file-kind.js';

// Room for a type, and for an identifier that was made from several details.
export const MAX_ID_LENGTH = 4 * MAX_VALUE_LENGTH;

/** What shops write for a buyer with no account. SQL reads this pattern too, whatever the case. */
export const GUEST_ID =
  '0[0-]*|-1|-99+|9{6,}|guest|gast|anon|anonymous|unknown|default|null|none|nan|undefined';
const GUEST = new RegExp(`^(?:${GUEST_ID})$`, 'i');

export const isGuestId = (localId: string): boolean => GUEST.test(localId);

/** For a customer whom a shop's export gives no id. A hash, since ids are logged and outlast an erasure. */
export function emailId(businessUnit: string, email: string): string {
  return customerId(businessUnit, `email-${shortHash(email.trim().toLowerCase(), 20)}`);
}

export const isEmailId = (id: string): boolean => /_email-[\da-f]{20}$/.test(id);

/** For a file that names its customers either way. */
export function customerOfRow(row: Row, options: RowOptions): string {
  if (row.header.has('customer')) return customerIn(row, 'customer', options);
  return unlessShared(row, 'customer_id', customerId(businessUnitIn(row), localIdIn(row)), options);
}

/** A shop's customer, by their id, or else their email. Undefined for a guest who gave neither. */
export function shopCustomerIn(row: Row, { directory }: RowOptions): string | undefined {
  const businessUnit = businessUnitIn(row);
  const localId = row.value('customer_id') && localIdIn(row);
  if (localId && !isGuestId(localId))
    return localId.startsWith(`${businessUnit}_`) ? localId : customerId(businessUnit, localId);
  const email = row.text('account_email');
  if (email === undefined || typeof normalizeEmail(email) !== 'string') return undefined;
  const id = emailId(businessUnit, email);
  const own = directory?.ownId(id);
  if (own === undefined)
    row.warn(
      'Customers with no id are known by their email. If the shop has ids for them, load its customer export before this one or with it, or each will be their own duplicate.',
    );
  return own ?? id;
}

export function businessUnitIn(row: Row): string {
  // Not `required`: NA is Namibia, or North America.
  const code = row.text('business_unit') ?? row.reject('business_unit', 'is blank. Fill it in.');
  if (!BUSINESS_UNIT.test(code))
    row.reject('business_unit', 'must be up to 32 letters and digits, such as US.');
  if (/^(totals?|sum|null|nan)$/i.test(code))
    row.reject('business_unit', 'marks a total or a blank, not a customer. Remove the row, or fill it in.');
  return code.toUpperCase();
}

function localIdIn(row: Row): string {
  row.required('customer_id', MAX_CUSTOMER_ID_LENGTH);
  const id = row.code('customer_id') ?? '';
  if (/^(grand )?totals?:?$/i.test(id))
    row.reject('customer_id', 'marks a total, not a customer. Remove the row.');
  // A spreadsheet that writes semicolons puts points between thousands.
  const grouped = row.header.delimiter === ';' ? id.replaceAll('.', ',') : id;
  if (/^(\d{1,3}([,\u00A0\u202F]\d{3})+)?$/.test(grouped))
    row.reject(
      'customer_id',
      'is empty or has thousands separators. Format the column as text and export it again.',
    );
  return id;
}

/** From a column that holds the whole id, such as `US_12345`. */
export function customerIn(row: Row, column: string, options: RowOptions): string {
  const { businessUnit } = options;
  // Spark keeps a decimal's zeros when it joins the id to its business unit.
  const written = row.required(column, MAX_ID_LENGTH).replace(/(?<=_\d+)\.0+$/, '');
  const isLocal = businessUnit !== undefined && !/[_:]/.test(written);
  const id = isLocal ? customerId(businessUnit, row.code(column) ?? written) : parseCustomerId(written);
  if (id === undefined)
    return row.reject(
      column,
      "is not a customer's id. Write the business unit, _ and the id, such as US_12345.",
    );
  if (localIdOf(id).length > MAX_CUSTOMER_ID_LENGTH)
    row.reject(column, `has a customer id longer than the limit of ${MAX_CUSTOMER_ID_LENGTH} characters.`);
  return unlessShared(row, column, id, options);
}

function unlessShared(row: Row, column: string, id: string, { directory }: RowOptions): string {
  if (!isGuestId(localIdOf(id)) || !directory?.isShared(id)) return id;
  return row.reject(
    column,
    `${localIdOf(id)} is a guest id: several people have it, and would become one customer. Give each guest an id of their own, such as their order's.`,
  );
}
