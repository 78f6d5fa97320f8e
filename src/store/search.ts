import type { Member } from '../domain/clusters/cluster.js';
import { PROFILE_FIELDS } from '../domain/evidence/profile.js';
import type { Details } from '../domain/identity/customer.js';
import { typeOf } from '../domain/identity/ids.js';
import { LOOKUP, SIGHTINGS } from './format.js';
import type { Graph } from './graph.js';
import { field, P } from './gremlin.js';
import type { Properties, Source, Traversal } from './gremlin.js';
import { detailsOf, projectHolder, storedSightings, toMember } from './values.js';

export const namePairLookup = (key: string): string => `names/${key}`;
export const surnameLookup = (key: string): string => `surname/${key}`;
export const streetLookup = (key: string): string => `street/${key}`;
export const codeLookup = (code: string): string => `code/${code}`;

/** Customers by id, by what they hold, or by being in one of `buckets` and, if it is given, in one of `andBuckets`. */
export type Where =
  { ids: string[] } | { identifiers: string[] } | { buckets: string[]; andBuckets?: string[] };

export interface Found {
  member: Member;
  details: Details;
  /** Each name and address that they have given. */
  sightings: Details[];
}

const FOUND_KEYS = [
  ...PROFILE_FIELDS,
  SIGHTINGS,
  'created_at',
  'verdict',
  'account_email',
  'shopper_email',
  'phone',
];

const anyOf = (values: string[]): ReturnType<typeof P.within> => P.within([...new Set(values)]);

function select(g: Source, where: Where): Traversal {
  if ('ids' in where) return g.V(...where.ids).hasLabel('customer');
  if ('identifiers' in where) return g.V(...where.identifiers).in_(...new Set(where.identifiers.map(typeOf)));
  const customers = g.V().has(LOOKUP, anyOf(where.buckets));
  return where.andBuckets ? customers.has(LOOKUP, anyOf(where.andBuckets)) : customers;
}

/** Up to `limit`, in no order, by id and index alone. */
export async function findCustomers(graph: Graph, where: Where, limit: number): Promise<Found[]> {
  // With no ids, V() would read the whole graph.
  if (Object.values(where).some((values: string[]) => values.length === 0)) return [];
  const rows = await graph.read('searchCustomers', (g) =>
    projectHolder(select(g, where).dedup().limit(limit), FOUND_KEYS),
  );
  return rows.map((row) => {
    const properties = field<Properties>(row, 'properties');
    const sightings = storedSightings(properties).map(({ details }) => details);
    return { member: toMember(row), details: detailsOf(properties), sightings };
  });
}
