import type { Context } from '../contract/context.js';
import { findUnadopted } from '../../store/bulk.js';
import { eraseCustomer } from '../erasure/erasure.js';
import { storeCustomers } from '../customers/store.js';

const CUSTOMERS_PER_CALL = 2000;

/** Adds some customers whom another tool wrote to their buckets. Resolves to how many; 0 when none is left. */
export async function adoptSome(context: Context): Promise<number> {
  const found = await findUnadopted(context.graph, CUSTOMERS_PER_CALL);
  const records = found.map(({ id, edges }) => ({
    id,
    details: {},
    holdings: [...edges].map(([identifier, { firstSeen }]) => ({ identifier, firstSeen })),
  }));
  const { erased } = await storeCustomers(context, records);
  // The other tool knows nothing of erasures.
  for (const id of erased) await eraseCustomer(context, id, 'adoption');
  return found.length;
}
