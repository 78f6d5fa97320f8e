import type { Member, Verdict } from '../domain/clusters/cluster.js';
import { DETAIL_FIELDS, earliest } from '../domain/identity/customer.js';
import type { Doubt } from '../domain/evidence/comparison.js';
import { parseSighting, PROFILE_FIELDS } from '../domain/evidence/profile.js';
import type { Details, Sighting } from '../domain/identity/customer.js';
import { compareCodePoints } from '../domain/identity/ids.js';
import { localTimeToInstant } from '../domain/identity/times.js';
import { CHANGES, CUT, DOUBTS, PLACED, SEEN, SIGHTINGS } from './format.js';
import { __, field, T, texts } from './gremlin.js';
import type { Properties, Traversal } from './gremlin.js';

// A property may hold several values, and those that Spark loaded are text. These readers settle both.

export function toTime(value: unknown): number | undefined {
  if (value instanceof Date) return value.getTime();
  if (typeof value === 'number') return value;
  return typeof value === 'string' ? localTimeToInstant(value, 'UTC') : undefined;
}

export function createdAtOf(properties: Properties): number | undefined {
  return properties.get('created_at')?.map(toTime).reduce(earliest, undefined);
}

export function checkoutSuccessOf(properties: Properties): boolean | undefined {
  const values = texts(properties, 'checkout_success').map((value) => value.toLowerCase());
  return values.includes('true') || (values.includes('false') ? false : undefined);
}

function oneText(properties: Properties, key: string): string | undefined {
  const values = properties
    .get(key)
    ?.map((value) => (value instanceof Date ? value.toISOString() : String(value)));
  return values?.sort(compareCodePoints)[0];
}

export function detailsOf(properties: Properties): Details {
  const details: Details = {};
  for (const key of DETAIL_FIELDS) {
    // A change clears a detail by blanking it.
    const value = oneText(properties, key);
    if (value) details[key] = value;
  }
  return details;
}

export function storedSightings(properties: Properties): Sighting[] {
  return texts(properties, SIGHTINGS).map(parseSighting);
}

/** Racing writers can each store one about the same customer. */
function doubtsOf(properties: Properties): Doubt[] {
  const doubts = texts(properties, DOUBTS)
    .sort()
    .map((text) => JSON.parse(text) as Doubt);
  return [...new Map(doubts.map((doubt) => [doubt.customer, doubt])).values()];
}

export const MEMBER_KEYS = [
  'created_at',
  'checkout_success',
  'in_line_at',
  CHANGES,
  PLACED,
  'loaded_created_at',
  'over_limit',
  'cites',
  'verdict',
  'review',
  'reviewed_in',
  'voucher_code',
  'vouchers',
  'history',
  CUT,
  SEEN,
  DOUBTS,
];
const NAME_KEYS = ['first_name', 'last_name'];
/** What people are shown of a member. */
export const SHOWN_KEYS = [...PROFILE_FIELDS, SIGHTINGS];

/** Projects customers for `toMember`: with these properties, or all of them. */
export function projectMember(customers: Traversal, keys: string[] = []): Traversal {
  return customers
    .project('id', 'properties', 'identifiers')
    .by(T.id)
    .by(__.valueMap(...keys))
    .by(__.out().id().fold());
}

/** Projects customers for `toMember`, leaving out their identifiers. */
export function projectHolder(customers: Traversal, keys: readonly string[]): Traversal {
  return customers
    .project('id', 'properties')
    .by(T.id)
    .by(__.valueMap(...keys));
}

export function unplacedOf(properties: Properties): string[] {
  const placed = new Set(properties.get(PLACED));
  return texts(properties, CHANGES).filter((change) => !placed.has(change));
}

/** A member, and what they typed. */
export interface Described {
  member: Member;
  details: Details;
  sightings: Sighting[];
}

export function toDescribed(row: unknown, identifiers?: string[]): Described {
  const properties = field<Properties>(row, 'properties');
  const typed = { details: detailsOf(properties), sightings: storedSightings(properties) };
  return { ...typed, member: memberOf(row, identifiers, typed) };
}

export function toMember(row: unknown): Member {
  const properties = field<Properties>(row, 'properties');
  return hasTyped(properties) ? toDescribed(row).member : memberOf(row);
}

const hasTyped = (properties: Properties): boolean => properties.has('address') || properties.has(SIGHTINGS);

function memberOf(
  row: unknown,
  identifiers = field<string[] | undefined>(row, 'identifiers'),
  typed?: Omit<Described, 'member'>,
): Member {
  const properties = field<Properties>(row, 'properties');
  const places = ((properties.get('in_line_at') ?? []) as number[]).toSorted((a, b) => b - a);
  return {
    id: field(row, 'id'),
    createdAt: createdAtOf(properties),
    checkoutSuccess: checkoutSuccessOf(properties),
    inLineAt: places[0],
    formerInLineAt: places[1],
    loadedCreatedAt: (properties.get('loaded_created_at') as number[] | undefined)?.reduce((a, b) =>
      Math.max(a, b),
    ),
    unplaced: unplacedOf(properties),
    isOverLimit: properties.has('over_limit'),
    cites: oneText(properties, 'cites'),
    verdict: oneText(properties, 'verdict') as Verdict | undefined,
    review: oneText(properties, 'review'),
    reviewedIn: properties.get('reviewed_in') as string[] | undefined,
    voucherCode: oneText(properties, 'voucher_code'),
    vouchers: texts(properties, 'vouchers'),
    history: properties.has('history')
      ? (JSON.parse(oneText(properties, 'history') ?? '') as Member['history'])
      : undefined,
    name: NAME_KEYS.flatMap((key) => oneText(properties, key) ?? []).join(' ') || undefined,
    typed:
      typed && hasTyped(properties)
        ? [...typed.sightings.map(({ details }) => details), typed.details]
        : undefined,
    // Spark can give one pair several edges.
    identifiers: [...new Set(identifiers)],
    cut: texts(properties, CUT),
    seen: texts(properties, SEEN),
    doubts: doubtsOf(properties),
  };
}
