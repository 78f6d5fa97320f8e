import type { BulkWrite } from '../../../store/bulk.js';
import { changesLine, listsOf, propertiesOf } from '../../../store/customers.js';
import { holdingId } from '../../../store/elements.js';
import { typeOf } from '../../../domain/identity/ids.js';
import { shouldYield, yieldToEventLoop } from '../../../adapters/runtime/event-loop.js';
import { rowSurvivesLoader } from '../../../adapters/neptune/csv.js';
import type { LoadRow } from '../../../adapters/neptune/csv.js';

/** What one bulk load is given. An identifier's row is bare, so that a rule on it stays. */
export type Tables = Record<'customers' | 'identifiers' | 'edges', LoadRow[]>;

function typeFor(key: string, value: string | number | boolean): string {
  if (typeof value === 'string') return 'String';
  if (typeof value === 'boolean') return 'Bool';
  // The other numbers are times, and no date form that the loader documents has milliseconds.
  return key === 'matching_version' ? 'Int' : 'Long';
}

/** Every column has the default cardinality, set: the loader can only add to what a customer has. */
function customerRow(write: BulkWrite): LoadRow {
  const row: LoadRow = { '~id': write.id, '~label': 'customer' };
  for (const [key, values] of listsOf(write)) if (values.length > 0) row[`${key}:String[]`] = values;
  for (const [key, value] of propertiesOf(write)) row[`${key}:${typeFor(key, value)}`] = value;
  return row;
}

function edgeRows({ id, holdings }: BulkWrite): LoadRow[] {
  return holdings.map(({ identifier, firstSeen }) => ({
    '~id': holdingId(id, identifier),
    '~from': id,
    '~to': identifier,
    '~label': typeOf(identifier),
    'first_seen:Long': firstSeen,
  }));
}

/** Splits writes into the loader's tables, and those that only Gremlin can make faithfully. */
export async function tabulate(
  writes: readonly BulkWrite[],
): Promise<{ tables: Tables; others: BulkWrite[] }> {
  const tables: Tables = { customers: [], identifiers: [], edges: [] };
  const others: BulkWrite[] = [];
  const identifiers = new Set<string>();
  for (const write of writes) {
    if (shouldYield()) await yieldToEventLoop();
    const [customer, edges] = [customerRow(write), edgeRows(write)];
    // To backdate an edge or correct a detail is to overwrite, which the loader does for all properties or for none.
    // A move in line tests the vertex.
    const overwrites = write.backdated?.length || write.corrected?.length;
    if (overwrites || changesLine(write) || ![customer, ...edges].every(rowSurvivesLoader)) {
      others.push(write);
      continue;
    }
    tables.customers.push(customer);
    tables.edges.push(...edges);
    for (const { identifier } of write.holdings) {
      if (!identifiers.has(identifier))
        tables.identifiers.push({ '~id': identifier, '~label': 'identifier' });
      identifiers.add(identifier);
    }
  }
  return { tables, others };
}
