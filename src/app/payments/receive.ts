import type { Warning } from '../../domain/identity/customer.js';
import type { Context } from '../contract/context.js';
import type { FieldError } from '../../domain/common/problem.js';
import type { Graph } from '../../store/graph.js';
import { addPaymentIdentifiers } from '../customers/pending-identifiers.js';
import { raiseConflicts, updateCardAlerts } from './alerts.js';
import type { Conflict } from './alerts.js';
import { changePayments } from './change.js';
import type { Change } from './change.js';
import { mapYielding } from '../../adapters/runtime/event-loop.js';
import { forEachConcurrently } from '../../adapters/runtime/concurrency.js';
import { contradictions, mergeCopy } from '../../domain/payments/merge.js';
import type { Effect } from '../../domain/payments/merge.js';
import { IDENTIFYING, MAX_ITEMS, mayBeCustomer, senderOf } from '../../domain/payments/payment.js';
import type { Item, Payment } from '../../domain/payments/payment.js';
import { isStandIn, newStandIn, withoutIdentifiers } from './stand-in.js';
import { RECORDS_PER_PAYMENT } from './stored.js';
import type { StoredPayment } from './stored.js';

/** Each word of an item's name has a bucket. */
const recordsInItem = ({ name }: Item): number => Math.max(4, name.length / 8);
const FORMER_USES_KEPT = 8;

/** What became of one copy. */
export interface Outcome {
  /** With any erased customer taken out. */
  copy: Payment;
  effect: Effect | 'accepted' | 'too late';
  late: boolean;
  /** The payment as this copy left it. Absent if there is none. */
  payment?: StoredPayment;
  /** For its identifiers that the sender had no room for. */
  skipped?: Warning[];
}

interface Delivery {
  now: number;
  /** Events before this are late. */
  watermark: number;
  rejectLate: boolean;
}

/**
 * Stores copies of payments, and gives an outcome for each, in order. Whatever follows from a payment is done
 * for its repeats too, so a redelivery completes a delivery that failed halfway.
 */
export async function receivePayments(
  outer: Context,
  copies: readonly Payment[],
  { isLive }: { isLive: boolean },
): Promise<Outcome[]> {
  const context = { ...outer, graph: outer.graph.allowingEach(outer.graph.timeoutMs) };
  const now = Date.now();
  const rejectLate = isLive && context.policy.payments.late === 'reject';
  const delivery = { now, watermark: now - context.policy.payments.watermarkMs, rejectLate };
  const outcomes = new Array<Outcome>(copies.length);
  const touched: StoredPayment[] = [];
  await forEachConcurrently(batches(context.graph, copies), async (batch) => {
    const some = batch.map(({ copy }) => copy);
    const subjects = {
      ids: [...new Set(some.map(({ id }) => id))],
      accounts: [...new Set(some.flatMap(({ sender, receiver }) => [sender, receiver ?? sender]))].filter(
        mayBeCustomer,
      ),
    };
    const done = await changePayments(context.graph, subjects, (stored, erased) =>
      plan(some, stored, erased, delivery),
    );
    batch.forEach(({ index }, i) => (outcomes[index] = done.outcomes[i] as Outcome));
    touched.push(...done.payments);
  });
  const accepted = outcomes.filter(({ effect }) => effect === 'accepted');
  const sequels = [
    () => updateCardAlerts(context, touched, new Set(accepted.map(({ copy }) => copy.id))),
    () => giveIdentifiers(context, outcomes, isLive),
    () => raiseConflicts(context, outcomes.flatMap(conflictOf)),
  ];
  await forEachConcurrently(sequels, (sequel) => sequel());
  for (const listener of context.paymentListeners) await listener(context, touched);
  return outcomes;
}

/** Why a copy was not taken. The messages quote no account. */
export function faultsOf({ effect, copy, payment }: Outcome): FieldError[] {
  if (effect === 'too late') {
    return [
      { field: 'event_time', message: 'is older than the watermark, and the policy rejects late events' },
    ];
  }
  if (effect === 'overfull') {
    return [
      { field: 'transaction_id', message: `already has the ${MAX_ITEMS} items that a receipt can hold` },
    ];
  }
  const message = 'differs from that of the stored payment with this transaction_id, which stays';
  return effect === 'conflict' && payment
    ? contradictions(payment, copy).map((field) => ({ field, message }))
    : [];
}

/** The copies of one payment stay together, and in their order. */
function batches(graph: Graph, copies: readonly Payment[]): { copy: Payment; index: number }[][] {
  const byId = new Map<string, { copy: Payment; index: number }[]>();
  copies.forEach((copy, index) => {
    if (!byId.get(copy.id)?.push({ copy, index })) byId.set(copy.id, [{ copy, index }]);
  });
  const recordsIn = (same: { copy: Payment }[]): number =>
    same
      .flatMap(({ copy }) => copy.items ?? [])
      .reduce((sum, item) => sum + recordsInItem(item), RECORDS_PER_PAYMENT);
  return graph.batches(byId.values(), recordsIn).map((batch) => batch.flat());
}

async function plan(
  copies: Payment[],
  stored: ReadonlyMap<string, StoredPayment>,
  erased: ReadonlySet<string>,
  { now, watermark, rejectLate }: Delivery,
): Promise<Change<{ outcomes: Outcome[]; payments: StoredPayment[] }>> {
  const current = new Map(stored);
  const outcomes = await mapYielding(copies, (sent): Outcome => {
    const known = current.get(sent.id);
    const copy = erased.size > 0 ? withoutErased(sent, known, erased) : sent;
    const late = copy.eventTime < watermark;
    // A late copy of a payment that is known still counts, or no refund could ever follow a sale.
    if (!known && late && rejectLate) return { copy, late, effect: 'too late' };
    const { payment, effect } = known
      ? mergeCopy(known, copy)
      : { payment: { ...copy, receivedAt: now, late }, effect: 'accepted' as const };
    current.set(copy.id, payment);
    return { copy, late, effect, payment };
  });
  const payments = [...current.values()].map((payment) => notingMove(stored.get(payment.id), payment));
  return { payments, result: { outcomes, payments } };
}

/** An erased account agrees with whatever erased account the stored payment has in its place. */
function withoutErased(copy: Payment, known: Payment | undefined, erased: ReadonlySet<string>): Payment {
  const replace = (account: string, stored?: string): string => {
    if (!erased.has(account)) return account;
    return stored !== undefined && (isStandIn(stored) || stored === account) ? stored : newStandIn();
  };
  const sender = replace(copy.sender, known?.sender);
  const receiver =
    copy.receiver === copy.sender && known?.receiver === undefined
      ? sender
      : copy.receiver && replace(copy.receiver, known?.receiver);
  return { ...(erased.has(copy.sender) ? withoutIdentifiers(copy) : copy), sender, receiver };
}

/** A use that moves, or changes its card or region, may have been what made an alert true. */
function notingMove(before: StoredPayment | undefined, after: StoredPayment): StoredPayment {
  if (before?.card === undefined) return after;
  const { card, eventTime, region, formerUses = [] } = before;
  if (card === after.card && eventTime === after.eventTime && region === after.region) return after;
  return { ...after, formerUses: [...formerUses.slice(1 - FORMER_USES_KEPT), [card, eventTime]] };
}

function conflictOf({ effect, copy, payment }: Outcome): Conflict[] {
  return effect === 'conflict' && payment ? [{ stored: payment, copy }] : [];
}

/** Notes on each outcome the identifiers that its sender had no room for. */
async function giveIdentifiers(
  context: Context,
  outcomes: readonly Outcome[],
  isLive: boolean,
): Promise<void> {
  const taken = outcomes.filter(
    ({ effect, copy, payment }) =>
      payment && effect !== 'conflict' && effect !== 'overfull' && mayBeCustomer(copy.sender),
  );
  const senders = taken.map(({ copy }) => senderOf(copy));
  const skipped = await addPaymentIdentifiers(context, senders, isLive);
  for (const outcome of taken.filter(({ copy }) => skipped.has(copy.sender))) {
    const { copy } = outcome;
    outcome.skipped = IDENTIFYING.flatMap(([type, field]) => {
      const skip = skipped.get(copy.sender)?.get(`${type}:${copy[type]}`);
      return skip ? { field, code: skip.code, message: `${field} ${skip.message}` } : [];
    });
  }
}
