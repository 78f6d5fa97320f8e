import { type Status, toStatus } from './payment.js';

/** What shops and payment providers call each status. `processing` is paid at some and unpaid at others. */
const OTHER_NAMES: Record<Status, string[]> = {
  pending: [
    ...['authorized', 'authorised', 'uncaptured', 'unpaid', 'due', 'partially paid', 'incomplete', 'on hold'],
    ...['holded', 'new', 'pending payment', 'pending paypal', 'payment review', 'fraud', 'suspected fraud'],
    ...['draft', 'checkout draft', 'requires action', 'requires capture', 'requires confirmation'],
  ],
  failed: ['declined', 'blocked', 'expired', 'failure', 'requires payment method'],
  completed: [
    ...['paid', 'succeeded', 'success', 'successful', 'captured', 'settled', 'complete'],
    ...['partially refunded', 'partial refund', 'disputed'],
  ],
  cancelled: ['voided', 'void', 'reversed', 'trash'],
  returned: [],
  refunded: [],
};

const BY_NAME = new Map(
  Object.entries(OTHER_NAMES).flatMap(([status, names]) => names.map((name) => [name, status as Status])),
);

/** A status by Kindred's name for it, or by a shop's. */
export function statusInFile(text: string): Status | undefined {
  const name = text.trim().toLowerCase().replace(/^wc-/, '').replace(/[_-]/g, ' ');
  return toStatus(name) ?? BY_NAME.get(name);
}
