import { PAID, SIGNED_UP } from '../domain/decisions/line.js';
import type { CustomerRecord } from '../domain/identity/customer.js';
import { addAll, mergeHoldings, optionally, unlessAny, unlessErased } from './chain.js';
import { toStoredDecision } from './decisions.js';
import type { StoredDecision } from './decisions.js';
import { mergeVertex } from './elements.js';
import { ARRIVALS, CHANGES, LOOKUP, nameLookup, SEEN, SIGHTINGS, tombstoneId } from './format.js';
import type { Graph } from './graph.js';
import { __, add, field, idsOf, keysIn, put, T, texts } from './gremlin.js';
import type { Properties, Traversal } from './gremlin.js';
import { mentionLookup } from './records.js';
import { type Described, toDescribed } from './values.js';

export interface Customer extends Described {
  /** Absent for a customer who was only loaded. */
  signup?: StoredDecision;
  /** The latest version of the matching rules under which their identifiers were derived. */
  matchingVersion?: number;
  /** The buckets in which they can be found. */
  lookups: string[];
  /** Of every name that they have given. */
  nameKeys: string[];
}

/** What is to be added to a customer. All but the details are values of sets, so writers need no order among themselves. */
export interface CustomerWrite extends Omit<CustomerRecord, 'sightings' | 'paymentTimes'> {
  lookups: string[];
  seen?: string[];
  sightings?: string[];
  arrivals?: string[];
  vouchers?: string[];
  /** The new identifiers and days for which they must be placed in line. */
  changes: string[];
  /** Where they join the line if their checkout had failed until now. */
  paidAt?: number;
  loadedCreatedAt?: number;
  isOverLimit?: boolean;
  matchingVersion?: number;
}

export function toCustomer(row: unknown, identifiers = keysIn(row, 'held')): Customer {
  const properties = field<Properties>(row, 'properties');
  const versions = properties.get('matching_version') as number[] | undefined;
  const lookups = texts(properties, LOOKUP).filter((lookup) => !lookup.startsWith(mentionLookup('')));
  return {
    lookups,
    ...toDescribed(row, identifiers),
    signup: toStoredDecision(properties),
    matchingVersion: versions && Math.max(...versions),
    nameKeys: lookups.flatMap((lookup) =>
      lookup.startsWith(nameLookup('')) ? lookup.slice(nameLookup('').length) : [],
    ),
  };
}

/** For `toCustomer`. */
export function projectCustomer(customers: Traversal): Traversal {
  return customers.project('id', 'properties', 'held').by(T.id).by(__.valueMap()).by(idsOf(__.out()));
}

export async function readCustomer(graph: Graph, id: string): Promise<Customer | 'erased' | undefined> {
  const rows = await graph.read('readCustomer', (g) => projectCustomer(g.V(id, tombstoneId(id))));
  if (rows.some((row) => field(row, 'id') !== id)) return 'erased';
  return rows.length > 0 ? toCustomer(rows[0]) : undefined;
}

type SetKey = 'created_at' | 'loaded_created_at' | 'checkout_success' | 'over_limit' | 'matching_version';
type Property = [key: string, value: string | number | boolean];

/** Its properties that are neither details nor lists. Those that it leaves alone are undefined. */
export function setValuesOf(write: CustomerWrite): Record<SetKey, number | boolean | undefined> {
  return {
    created_at: write.createdAt,
    loaded_created_at: write.loadedCreatedAt,
    checkout_success: write.checkoutSuccess,
    over_limit: write.isOverLimit,
    matching_version: write.matchingVersion,
  };
}

function givenValuesOf(write: CustomerWrite): Property[] {
  return Object.entries(setValuesOf(write)).filter(
    (entry): entry is [string, number | boolean] => entry[1] !== undefined,
  );
}

/** The properties to which a write can add several values. */
export function listsOf({
  lookups,
  seen = [],
  sightings = [],
  arrivals = [],
  vouchers = [],
}: CustomerWrite): [key: string, values: string[]][] {
  return [
    [LOOKUP, lookups],
    [SEEN, seen],
    [SIGHTINGS, sightings],
    [ARRIVALS, arrivals],
    ['vouchers', vouchers],
  ];
}

/** All of a write's properties but its lists and changes. */
function propertiesOf(write: CustomerWrite): Property[] {
  return [...givenValuesOf(write), ...Object.entries(write.details)];
}

export function changesLine({ changes, paidAt }: CustomerWrite): boolean {
  return changes.length > 0 || paidAt !== undefined;
}

/** The labels and property values that it writes, at most. */
export function recordsIn(write: CustomerWrite): number {
  const listed = listsOf(write).reduce((sum, [, values]) => sum + values.length, write.changes.length);
  return 3 + propertiesOf(write).length + listed + 3 * write.holdings.length;
}

/** Adds all but the details to the customer whom the chain has reached. */
export function addToCustomer(customer: Traversal, write: CustomerWrite): Traversal {
  const { id, changes, paidAt, holdings } = write;
  if (paidAt !== undefined) {
    // Before `checkout_success` is written, since it tests what that was.
    const failed = __.has('checkout_success', false).not(__.has('checkout_success', true));
    optionally(customer, add(add(failed, 'in_line_at', paidAt), CHANGES, PAID)).V(id);
  }
  for (const [key, value] of givenValuesOf(write)) add(customer, key, value);
  for (const [key, values] of [[CHANGES, changes] as const, ...listsOf(write)]) addAll(customer, key, values);
  return mergeHoldings(customer, id, holdings);
}

/** A signup's first write. Writes nothing, and resolves to false, if the customer exists or was erased. */
export async function createCustomer(graph: Graph, write: CustomerWrite, inLineAt: number): Promise<boolean> {
  const { id, details } = write;
  const created = Object.entries({ ...details, in_line_at: inLineAt, [CHANGES]: SIGNED_UP });
  const rows = await graph.write('createCustomer', (g) =>
    addToCustomer(mergeVertex(unlessAny(g, [id, tombstoneId(id)]), id, 'customer', created), write).id(),
  );
  return rows.length > 0;
}

export function isEmptyWrite(write: CustomerWrite): boolean {
  return (
    propertiesOf(write).length + write.holdings.length === 0 &&
    listsOf(write).every(([, values]) => values.length === 0)
  );
}

/** Overwrites the details given. Writes nothing if there is no such customer. */
export async function writeChange(graph: Graph, write: CustomerWrite): Promise<void> {
  if (isEmptyWrite(write)) return;
  await graph.write('writeChange', (g) => {
    const customer = unlessErased(g, [write.id]).V(write.id);
    for (const [key, value] of Object.entries(write.details)) put(customer, key, value);
    return addToCustomer(customer, write).id();
  });
}
