import { chunks } from '../../domain/common/chunks.js';
import type { Context } from '../contract/context.js';
import { createRecords } from '../../store/records.js';
import { GraphError } from '../../store/connection/types.js';
import type { Graph } from '../../store/graph.js';
import { readAlerts, writeAlerts } from '../../store/payments/alerts.js';
import type { ReadAlert } from '../../store/payments/alerts.js';
import { readBuckets } from '../../store/payments/buckets.js';
import type { GraphRecord } from '../../store/records.js';
import { alertEvents, alertId, alertRecord } from '../../store/alerts.js';
import type { AlertBody, AlertPersonal } from '../../store/alerts.js';
import { nameOfDay } from './calendar.js';
import { CardRules } from './card-rules.js';
import type { Finding, Question } from './card-rules.js';
import { MAX_ATTEMPTS } from './change.js';
import { forEachConcurrently } from '../../adapters/runtime/concurrency.js';
import { mapYielding, shouldYield, yieldToEventLoop } from '../../adapters/runtime/event-loop.js';
import { contradictions } from '../../domain/payments/merge.js';
import type { Payment } from '../../domain/payments/payment.js';
import { lookups, toUse } from './stored.js';
import type { StoredPayment, Use } from './stored.js';

const ALERTS_PER_READ = 500;
/** One lane's share, which is written in as many transactions as the engine needs. */
const ALERTS_PER_LANE = 150;

export interface Conflict {
  stored: Payment;
  copy: Payment;
}

/** `status_before` is what a withdrawn alert goes back to if it comes true again. */
type CardAlert = GraphRecord<AlertBody, AlertPersonal & { status_before?: AlertBody['status'] }>;

/** Where a card's uses have changed. A new payment can raise an alert but not withdraw one, which saves a read. */
interface Touch {
  times: Set<number>;
  mayWithdraw: boolean;
}

/** By card, and then by transaction id. */
type Uses = Map<string, Map<string, Use>>;

/** One alert for each payment, about the first copy that contradicts it. */
export async function raiseConflicts({ graph }: Context, conflicts: readonly Conflict[]): Promise<void> {
  const firsts = new Map([...conflicts].reverse().map((conflict) => [conflict.stored.id, conflict]));
  const alerts = [...firsts.values()].map(({ stored, copy }) => {
    const summary =
      `A copy of this payment differs in ${contradictions(stored, copy).join(' and ')}. ` +
      `It says ${copy.amount} ${copy.currency}; the stored payment of ${stored.amount} ${stored.currency} stays.`;
    const kind = 'payment_conflict';
    const body = { kind, status: 'open', severity: 'medium', summary, count: 1 } as const;
    return alertRecord(alertId(kind, stored.id), { ...body, payments: [stored.id] });
  });
  await createRecords(
    graph,
    alerts.flatMap((alert) => [...alertEvents(alert), alert]),
  );
}

/**
 * Brings the alerts that these payments bear on into line with the stored uses of their cards. Whoever writes
 * an alert looks again afterwards, so the last writer on any instance leaves the truth.
 */
export async function updateCardAlerts(
  { graph, policy }: Context,
  payments: StoredPayment[],
  newIds: ReadonlySet<string> = new Set(),
): Promise<void> {
  const rules = new CardRules(policy.payments);
  let touches = touchesOf(payments, newIds);
  let uses = await readUses(graph, rules, touches);
  for (let attempt = 0; touches.size > 0; attempt++) {
    if (attempt === MAX_ATTEMPTS) throw new GraphError('overloaded', 'Too many writers are using one card.');
    const changes = await findChanges(graph, rules, touches, uses);
    const refused = new Set<string>();
    await forEachConcurrently(chunks(changes, ALERTS_PER_LANE), async (some) => {
      if (!(await writeAlerts(graph, some))) for (const { card } of some) refused.add(card);
    });

    const cards = new Set(changes.map(({ card }) => card));
    const written = [...touches].filter(([card]) => cards.has(card));
    const before = uses;
    uses = await readUses(graph, rules, new Map(written));
    touches = new Map(
      written
        .filter(([card]) => refused.has(card) || !isSame(before.get(card), uses.get(card)))
        .map(([card, { times }]) => [card, { times, mayWithdraw: true }]),
    );
  }
}

function isSame(a = new Map<string, Use>(), b = new Map<string, Use>()): boolean {
  const agrees = ({ id, eventTime, region }: Use): boolean =>
    b.get(id)?.eventTime === eventTime && b.get(id)?.region === region;
  return a.size === b.size && [...a.values()].every(agrees);
}

function touchesOf(payments: StoredPayment[], newIds: ReadonlySet<string>): Map<string, Touch> {
  const touches = new Map<string, Touch>();
  const note = (card: string, time: number, mayWithdraw: boolean): void => {
    const touch = touches.get(card) ?? { times: new Set(), mayWithdraw };
    touch.times.add(time);
    touch.mayWithdraw ||= mayWithdraw;
    touches.set(card, touch);
  };
  for (const { id, card, eventTime, formerUses = [] } of payments) {
    if (card !== undefined) note(card, eventTime, !newIds.has(id));
    for (const [former, time] of formerUses) note(former, time, true);
  }
  return touches;
}

async function readUses(graph: Graph, rules: CardRules, touches: Map<string, Touch>): Promise<Uses> {
  const stretches = await mapYielding(touches, ([card, { times }]) => {
    const days = new Set([...times].flatMap((time) => rules.daysNeeded(time)));
    return [[...days].map((day) => lookups.card(nameOfDay(day), card))];
  });
  const byCard: Uses = new Map();
  for await (const { values } of readBuckets(graph, { key: 'use', stretches })) {
    for (const use of values.map(toUse)) {
      byCard.set(use.card, (byCard.get(use.card) ?? new Map<string, Use>()).set(use.id, use));
    }
  }
  return byCard;
}

async function findChanges(
  graph: Graph,
  rules: CardRules,
  touches: Map<string, Touch>,
  uses: Uses,
): Promise<(ReadAlert<CardAlert> & { card: string })[]> {
  const answers: { id: string; card: string; question: Question; finding?: Finding }[] = [];
  for (const [card, { times, mayWithdraw }] of touches) {
    const ofCard = [...(uses.get(card)?.values() ?? [])];
    if (ofCard.length < 2 && !mayWithdraw) continue;
    const answer = await rules.examine(ofCard);
    const questions = (await mapYielding(times, (time) => rules.questions(time))).flat();
    for (const question of new Map(questions.map((each) => [each.kind + each.period, each])).values()) {
      if (shouldYield()) await yieldToEventLoop();
      const finding = answer(question);
      if (finding || mayWithdraw) {
        answers.push({ id: alertId(question.kind, card, question.period), card, question, finding });
      }
    }
  }

  const changes = [];
  for (const some of chunks(answers, ALERTS_PER_READ)) {
    const stored = await readAlerts<CardAlert>(
      graph,
      some.map(({ id }) => id),
    );
    for (const { id, card, question, finding } of some) {
      const { alert: known, before } = stored.get(id) ?? {};
      const alert = known
        ? revise(known, finding)
        : finding &&
          alertRecord(id, { ...question, status: 'open', ...finding }, { identifier: `card:${card}` });
      if (alert) changes.push({ card, alert, before, creating: alertEvents(alert, known?.body) });
    }
  }
  return changes;
}

/** Undefined if the alert is right as it is. A reviewer's status and note outlast every change. */
function revise(
  { id, at, body, personal = {} }: CardAlert,
  finding: Finding | undefined,
): CardAlert | undefined {
  const isWithdrawn = body.status === 'withdrawn';
  if (!finding) {
    if (isWithdrawn) return undefined;
    const summary = 'The uses of this card no longer give cause for this alert.';
    const remembered = { ...personal, status_before: body.status };
    return alertRecord(id, { ...body, status: 'withdrawn', summary, payments: [], count: 0 }, remembered, at);
  }
  const { status_before = 'open', ...kept } = personal;
  const next = { ...body, ...finding, status: isWithdrawn ? status_before : body.status };
  return JSON.stringify(next) === JSON.stringify(body) ? undefined : alertRecord(id, next, kept, at);
}
