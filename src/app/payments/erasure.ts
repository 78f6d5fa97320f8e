import { ERASURE } from '../../store/erasure.js';
import type { ErasureBody } from '../../store/erasure.js';
import type { Graph } from '../../store/graph.js';
import { updateRecord } from '../../store/records.js';
import type { Eraser } from '../contract/context.js';
import { updateCardAlerts } from './alerts.js';
import { changePayments } from './change.js';
import { accountBuckets, readEntries, readPayments } from './scan.js';
import { newStandIn, withoutIdentifiers } from './stand-in.js';
import { RECORDS_PER_PAYMENT } from './stored.js';
import type { StoredPayment } from './stored.js';

/** Kept until the erasure ends, so that one that is resumed does not split the customer in two. */
async function standInFor(graph: Graph, customer: string): Promise<string> {
  const stand_in = newStandIn();
  const erasure = await updateRecord<ErasureBody>(graph, ERASURE, customer, (record) =>
    record.body.stand_in ? undefined : [{ ...record, body: { ...record.body, stand_in } }],
  );
  return erasure?.body.stand_in ?? stand_in;
}

/**
 * Puts one stand-in in the customer's place, so that totals and the other side's flows keep their sums. The
 * account goes last from each payment, since it is how a repeated erasure finds what is left to do.
 */
export const erasePayments: Eraser = async (context, { customer }) => {
  const { graph } = context;
  const standIn = await standInFor(graph, customer);
  const change = (ids: string[], edit: (payment: StoredPayment) => StoredPayment): Promise<StoredPayment[]> =>
    changePayments(graph, { ids, accounts: [] }, (stored) => {
      const payments = [...stored.values()].map(edit);
      return { payments, result: payments };
    });

  const leaveCard = (payment: StoredPayment): StoredPayment => {
    const { sender, card, eventTime, formerUses = [] } = payment;
    if (sender !== customer || card === undefined) return payment;
    return { ...withoutIdentifiers(payment), formerUses: [...formerUses, [card, eventTime]] };
  };
  const leaveAccount = (payment: StoredPayment): StoredPayment => ({
    ...(payment.sender === customer
      ? { ...withoutIdentifiers(payment), formerUses: undefined, sender: standIn }
      : payment),
    receiver: payment.receiver === customer ? standIn : payment.receiver,
  });

  const stretches = accountBuckets(customer).map((bucket) => [[bucket]]);
  for await (const entries of readEntries(graph, stretches)) {
    for (const some of graph.batches(entries, () => RECORDS_PER_PAYMENT)) {
      const ids = (
        await readPayments(
          graph,
          some.map(({ key }) => key),
        )
      ).map(({ id }) => id);
      await updateCardAlerts(context, await change(ids, leaveCard));
      await change(ids, leaveAccount);
    }
  }
};
