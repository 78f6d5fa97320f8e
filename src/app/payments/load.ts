import type { StorableKind } from '../loads/file-kind.js';
import { paymentsFile } from './file.js';
import { isSameLine } from '../../domain/payments/merge.js';
import { Tally } from '../../domain/payments/money.js';
import type { Payment } from '../../domain/payments/payment.js';
import { faultsOf, receivePayments } from './receive.js';
import type { Outcome } from './receive.js';

export const paymentsLoad: StorableKind<Payment> = {
  ...paymentsFile,
  withCustomer: (payment, ids) => ({ ...payment, sender: ids.get(payment.sender) ?? payment.sender }),
  async store(context, rows) {
    const outcomes = await receivePayments(context, rows, { isLive: false });
    const count = (effect: Outcome['effect']): number =>
      outcomes.filter((each) => each.effect === effect).length;
    const repeats = new Tally();
    for (const outcome of outcomes) if (repeatsPayment(outcome)) repeats.add(outcome.copy);
    return {
      rejected: outcomes.flatMap((outcome, index) => {
        const message = faultsOf(outcome).map(({ field, message }) => `${field} ${message}.`);
        return message.length > 0 ? { index, message: message.join(' ') } : [];
      }),
      skipped: outcomes.flatMap(({ skipped = [] }, index) =>
        skipped.map(({ message }) => ({ index, message: `${message}.` })),
      ),
      counts: {
        payments_accepted: count('accepted'),
        payments_updated: count('updated'),
        payment_conflicts: count('conflict'),
        rows_repeated: count('duplicate'),
      },
      repeats: repeats.totals(),
    };
  },
};

/** Each row of a receipt carries the whole amount, so only a repeat of its first line stands for the money. */
function repeatsPayment({ effect, copy, payment }: Outcome): boolean {
  const [[item], [first]] = [copy.items ?? [], payment?.items ?? []];
  if (effect !== 'duplicate' || !item || !first) return effect === 'duplicate';
  const isFromMessage = first.line === undefined && first.occurrence === undefined;
  return isFromMessage
    ? item.productId === first.productId && (item.occurrence ?? 1) === 1
    : isSameLine(item, first);
}
