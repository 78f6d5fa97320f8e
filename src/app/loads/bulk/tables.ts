import { type Cell, writeLoadRow } from '../../../adapters/neptune/csv.js';
import { DETAIL_FIELDS } from '../../../domain/identity/customer.js';
import { typeOf } from '../../../domain/identity/ids.js';
import type { BulkWrite } from '../../../store/bulk.js';
import { changesLine, listsOf, setValuesOf } from '../../../store/customers.js';
import { holdingId } from '../../../store/elements.js';
import type { LoadFiles } from '../../../store/local-loader.js';

/** One customer's rows in each of a bulk load's files. An identifier's row is bare, so that a rule on it stays. */
export type LoadRows = LoadFiles;

const BLANK: BulkWrite = { id: '', details: {}, holdings: [], lookups: [], changes: [] };

/** Times are numbers, since no date form that the loader documents has milliseconds. */
const TYPES: Record<keyof ReturnType<typeof setValuesOf>, string> = {
  created_at: 'Long',
  loaded_created_at: 'Long',
  checkout_success: 'Bool',
  over_limit: 'Bool',
  matching_version: 'Int',
};

/** Every column has the default cardinality, set: the loader can only add to what a customer has. */
const CUSTOMER_HEADER = [
  '~id,~label',
  ...listsOf(BLANK).map(([key]) => `${key}:String[]`),
  ...Object.keys(setValuesOf(BLANK)).map((key) => `${key}:${TYPES[key as keyof typeof TYPES]}`),
  ...DETAIL_FIELDS.map((field) => `${field}:String`),
].join();

/** Undefined for a write that only Gremlin can make faithfully. */
export function loadRowsOf(write: BulkWrite): LoadRows | undefined {
  // To backdate an edge or correct a detail is to overwrite, which the loader does for all properties or for none.
  // A move in line tests the vertex.
  if (write.backdated?.length || write.corrected?.length || changesLine(write)) return undefined;
  const { id, details, holdings } = write;
  const cells: Cell[] = [id, 'customer'];
  for (const [, values] of listsOf(write)) cells.push(values);
  cells.push(...Object.values(setValuesOf(write)));
  for (const field of DETAIL_FIELDS) cells.push(details[field]);
  const customers = writeLoadRow(cells);
  if (customers === undefined) return undefined;

  const rows = { customers, identifiers: '', edges: '' };
  for (const { identifier, firstSeen } of holdings) {
    const edge = writeLoadRow([holdingId(id, identifier), id, identifier, typeOf(identifier), firstSeen]);
    if (edge === undefined) return undefined;
    rows.edges += edge;
    rows.identifiers += writeLoadRow([identifier, 'identifier']) as string;
  }
  return rows;
}

/** A file with no rows is empty, and has no header. */
export function loadFilesOf(rows: readonly LoadRows[]): LoadFiles {
  const joined = (name: keyof LoadRows): string => rows.map((each) => each[name]).join('');
  const file = (header: string, text: string): string => text && `${header}\n${text}`;
  const identifiers = new Set(joined('identifiers').split('\n'));
  return {
    customers: file(CUSTOMER_HEADER, joined('customers')),
    identifiers: file('~id,~label', [...identifiers].join('\n')),
    edges: file('~id,~from,~to,~label,first_seen:Long', joined('edges')),
  };
}
