import { chunks } from '../../domain/common/chunks.js';
import type { CustomerRecord } from '../../domain/identity/customer.js';
import { normalizeEmail } from '../../domain/identity/email.js';
import { businessUnitOf } from '../../domain/identity/ids.js';
import { readExisting } from '../../store/bulk.js';
import { readIdentifiers } from '../../store/identifiers.js';
import type { Context } from '../contract/context.js';
import { emailId, isEmailId } from './customer-ids.js';
import type { StorableKind } from './file-kind.js';
import type { Batch } from './source.js';

const PER_READ = 125;
const MAX_HOLDERS = 50;

/**
 * A customer whom an export knows only by their email may be stored already, under the shop's own id. Stored again
 * under another, they would be their own duplicate.
 */
export async function withKnownIds(context: Context, batches: Batch[]): Promise<Batch[]> {
  const byEmail = batches.flatMap(({ records }) => records.filter(({ id }) => isEmailId(id)));
  const ids = new Map<string, string>();
  for (const some of chunks(byEmail, PER_READ))
    for (const [id, own] of await findOwnIds(context, some)) ids.set(id, own);
  if (ids.size === 0) return batches;
  return batches.map(({ records, other, ...batch }) => ({
    ...batch,
    records: records.map((record) => ({ ...record, id: ids.get(record.id) ?? record.id })),
    other: other && {
      ...other,
      items: other.items.map((item) => (other.kind as StorableKind).withCustomer?.(item, ids) ?? item),
    },
  }));
}

async function findOwnIds(
  { graph, policy }: Context,
  records: CustomerRecord[],
): Promise<Map<string, string>> {
  const wanted = new Set(records.map(({ id }) => id));
  const mailboxes = records.flatMap(({ details }) => {
    const mailbox = normalizeEmail(details.account_email ?? '');
    return typeof mailbox === 'string' ? `email:${mailbox}` : [];
  });
  const states = await readIdentifiers(graph, policy, mailboxes, MAX_HOLDERS);
  const holders = new Set(states.flatMap((state) => state.holders.map(({ id }) => id)));
  const found = new Map<string, string>();
  const others = [...holders].filter((id) => !isEmailId(id));
  for (const some of chunks(others, PER_READ)) {
    const { existing } = await readExisting(graph, some);
    for (const own of some) {
      // Only the email as typed: an alias of it is another account.
      const id = emailId(businessUnitOf(own), existing.get(own)?.details.account_email ?? '');
      // One who was stored by their email stays so, or their payments would conflict when loaded again.
      if (wanted.has(id) && !holders.has(id) && !found.has(id)) found.set(id, own);
    }
  }
  return found;
}
