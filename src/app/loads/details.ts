import { RowFault } from '../../adapters/files/fault.js';
import type { Header } from '../../adapters/files/header.js';
import type { Row } from '../../adapters/files/row.js';
import { DETAIL_FIELDS } from '../../domain/identity/customer.js';
import type { CustomerRecord, DetailField, Details } from '../../domain/identity/customer.js';
import { sighted } from '../../domain/evidence/profile.js';
import { businessUnitOf } from '../../domain/identity/ids.js';
import type { Policy } from '../../domain/policy/policy.js';
import { localTimeToInstant } from '../../domain/identity/times.js';
import { isAddressField } from './fields.js';

/** Where postcodes are all digits, of one length, and may start with 0. */
const POSTCODE_LENGTHS: Record<string, number> = {
  US: 5,
  DE: 5,
  FR: 5,
  IT: 5,
  ES: 5,
  FI: 5,
  MX: 5,
  AU: 4,
  NZ: 4,
  NO: 4,
};

const NUMBER_FIRST = ['US', 'CA', 'GB', 'IE', 'AU', 'NZ', 'FR', 'LU'];
const MAX_VALUES = 100;

const fieldsOf = new WeakMap<Header, { all: DetailField[]; arrays: DetailField[] }>();

function fieldsIn({ header }: Row): { all: DetailField[]; arrays: DetailField[] } {
  let fields = fieldsOf.get(header);
  if (!fields) {
    const all = DETAIL_FIELDS.filter((field) => header.has(field));
    fieldsOf.set(header, (fields = { all, arrays: all.filter((field) => header.isArray(field)) }));
  }
  return fields;
}

/** The details again, with the second value of each array column, then the third, and so on. */
export function furtherDetails(row: Row, first: Details, country?: string): Details[] {
  const { all, arrays } = fieldsIn(row);
  if (arrays.length === 0) return [];
  const count = row.count(arrays);
  if (count > MAX_VALUES) row.reject(arrays.join(' or '), `has more than the limit of ${MAX_VALUES} values.`);
  const { first_name, last_name } = first;
  return Array.from({ length: Math.max(0, count - 1) }, (_, i) => {
    const nth = row.nth(i + 1);
    const hasAddress = arrays.includes('address') && nth.text('address') !== undefined;
    const details: Details = { first_name, last_name };
    for (const field of all) {
      const value = isAddressField(field) && !hasAddress ? undefined : readDetail(nth, field, country);
      if (value !== undefined) details[field] = value;
    }
    return details;
  });
}

/** CSV has no arrays, so a cell may list emails. Leaves the first in `details`, and returns the others. */
export function takeListedEmails(details: Details): Details[] {
  return (['account_email', 'shopper_email'] as const).flatMap((field) => {
    const cell = details[field] ?? '';
    if (!/^\[|@[^<]*[\s,;|][^<]*@/.test(cell)) return [];
    const [first = cell, ...others] = cell
      .split(/[\s,;|"[\]]+/)
      .filter((word) => word.includes('@'))
      .map((word) => word.replace(/^'(.*)'$/, '$1'));
    details[field] = first;
    return others.map((email) => ({ [field]: email }));
  });
}

/** A customer's own columns, whichever of them the file has. */
export function readCustomer(row: Row, id: string, policy: Policy, orderedAt?: number): CustomerRecord {
  const { country, timeZone } = policy.businessUnit(businessUnitOf(id));
  const { all, arrays } = fieldsIn(row);
  const details: Details = {};
  for (const field of all) {
    // The second address's flat is not the first's.
    const value = readDetail(arrays.length > 0 && isAddressField(field) ? row.nth(0) : row, field, country);
    if (value !== undefined) details[field] = value;
  }
  let createdAt = row.time('created_at') ?? orderedAt;
  if (details.subscribed_at_local !== undefined) {
    const typed = details.subscribed_at_local;
    details.subscribed_at_local = subscribedIn(row, typed, createdAt === undefined);
    createdAt ??=
      sparkLocalTime(row, typed, timeZone) ?? localTimeToInstant(details.subscribed_at_local, timeZone);
  }
  const sightings = sighted(details, seenAtIn(row, createdAt));
  return {
    id,
    createdAt,
    checkoutSuccess: row.boolean('checkout_success'),
    details,
    holdings: [],
    sightings,
  };
}

/** When a row's details were seen. */
export function seenAtIn(row: Row, createdAt: number | undefined): number | undefined {
  return row.time('seen_at') ?? createdAt;
}

function readDetail(row: Row, field: DetailField, country = ''): string | undefined {
  // Neptune's files come from programs, among them Kindred's own export, so their details are as typed.
  if (row.header.has('~id')) return row.text(field);
  switch (field) {
    case 'address':
      return addressIn(row, country);
    case 'card_first_6':
      return withZeros(row.digits(field), 6, 1);
    case 'card_last_2':
      return withZeros(row.digits(field), 2, 1);
    case 'postcode': {
      const postcode = withZeros(row.digits(field), POSTCODE_LENGTHS[country] ?? 0, country === 'US' ? 2 : 1);
      return country === 'US' ? withZeros(postcode, 9, 2) : postcode;
    }
    case 'phone':
    case 'card_fingerprint':
    case 'device_id':
    case 'customer_uuid':
      return row.code(field);
    case 'voucher_code':
      return row.value(field);
    default:
      return row.text(field);
  }
}

function addressIn(row: Row, country: string): string | undefined {
  const street = row.text('address');
  // Its keys would be read as a street and a number that strangers share.
  if (street && /^\[?\{\s*["']\w+["']\s*:/.test(street))
    row.reject('address', 'holds JSON. Give its parts as columns, or as a struct in Parquet or JSON lines.');
  const number = street && row.value('house_number') && row.code('house_number');
  if (!number || ` ${street.replaceAll(',', ' ')} `.includes(` ${number} `)) return street;
  return NUMBER_FIRST.includes(country) ? `${number} ${street}` : `${street} ${number}`;
}

/** Restores the leading zeros, up to `most`, that a spreadsheet took from digits of a known length. */
function withZeros(text: string | undefined, length: number, most: number): string | undefined {
  const isShort = text !== undefined && text.length < length && text.length >= length - most;
  return isShort && /^\d+$/.test(text) ? text.padStart(length, '0') : text;
}

/** Spark gives every timestamp its session's offset, even one that holds a local clock's time. */
function sparkLocalTime(row: Row, typed: string, timeZone: string): number | undefined {
  const [, clock] = /^([\d-]{10}T[\d:]{8}\.\d{3})(?:Z|\+00:00)$/.exec(typed) ?? [];
  if (clock === undefined) return undefined;
  const instant = localTimeToInstant(clock, timeZone);
  if (instant !== localTimeToInstant(clock, 'UTC'))
    row.warn(
      "subscribed_at_local is marked as UTC, as Spark marks any time, but was read in the business unit's time zone. If it is in UTC, give it as created_at.",
    );
  return instant;
}

/** In ISO form, as typed if it was. Only a customer who is dated by it is rejected for a bad one. */
function subscribedIn(row: Row, typed: string, isNeeded: boolean): string {
  const isIso = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?$/.test(typed);
  if (!isNeeded && (isIso || row.header.has('~id'))) return typed;
  try {
    const time = row.writtenTime('subscribed_at_local');
    if (!time || isIso) return typed;
    const iso = new Date(time.wallMs - (time.offsetMs ?? 0)).toISOString().replace('.000', '');
    if (time.offsetMs !== undefined) return iso;
    return typed.includes(':') ? iso.slice(0, -1) : iso.replace(/(T00:00:00)?Z$/, '');
  } catch (error) {
    if (isNeeded || !(error instanceof RowFault)) throw error;
    row.warn('subscribed_at_local is ambiguous or not a time, so it was kept as it is.');
    return typed;
  }
}
