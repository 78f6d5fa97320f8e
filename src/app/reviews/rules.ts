import { randomUUID } from 'node:crypto';
import { preciseNow } from '../../adapters/runtime/clock.js';
import { cutsOf, type RuleEffect } from '../../domain/clusters/rules.js';
import { notFound } from '../../domain/common/problem.js';
import { changedDecisions, lateDuplicates } from '../../domain/decisions/decision.js';
import { evidenceAgainst } from '../../domain/decisions/evidence.js';
import { similarIdentifier } from '../../domain/evidence/similar.js';
import { alertEvents } from '../../store/alerts.js';
import { auditRecord } from '../../store/audit.js';
import { applyRule, cutId, liftRule, readRuleId } from '../../store/corrections.js';
import { readAnnotated } from '../../store/erasure.js';
import type { Graph } from '../../store/graph.js';
import { createRecords, dayOf, findRecords, readRecords } from '../../store/records.js';
import type { GraphRecord } from '../../store/records.js';
import { hubAlertId } from '../alerts/hubs.js';
import type { Context, Eraser } from '../contract/context.js';
import { lateDuplicateAlert } from '../customers/alerts.js';
import { effectsOfRule } from './preview.js';
import { consequences, decisionEvent, deleteRulings, rulingsRecord } from './rulings.js';

export const RULE = 'rule';
export type RuleBody = RuleEffect & { created_by: string };
export type RuleRecord = GraphRecord<RuleBody, { reason?: string }>;

const MAX_RULES_OF_A_PAIR = 100;

/** What a rule is listed under. For a `part`, that is the link which a comparison of the two would make. */
export function identifierOf(effect: RuleEffect): string {
  return effect.action === 'part' ? similarIdentifier(effect.customers) : effect.identifier;
}

/** The customers and identifiers whose erasure removes the rule. */
function subjectsOf(effect: RuleEffect): string[] {
  const cuts = cutsOf(effect).flatMap(({ customer, identifier }) => [identifier, customer]);
  return [...new Set([...('customers' in effect ? effect.customers : [effect.identifier]), ...cuts])];
}

function pairTag(effect: RuleEffect): string[] {
  return 'customers' in effect ? [`${effect.action}/${similarIdentifier(effect.customers)}`] : [];
}

function ruleRecord(id: string, body: RuleBody, reason?: string, at = preciseNow()): RuleRecord {
  const filing = { mentions: subjectsOf(body), tags: pairTag(body), buckets: { [RULE]: dayOf(at) } };
  return { kind: RULE, id, at, body, personal: { reason }, ...filing };
}

export async function readRule(graph: Graph, id: string): Promise<RuleRecord> {
  const [rule] = await readRecords<RuleBody, { reason?: string }>(graph, RULE, [id]);
  if (!rule) throw notFound('rule');
  return rule;
}

/** The rule that already has this effect. */
async function findStanding(context: Context, effect: RuleEffect): Promise<RuleRecord | undefined> {
  const { graph } = context;
  if (!('customers' in effect)) {
    const id = await readRuleId(graph, effect);
    // The cut may be one of a `part`.
    const ids = id === undefined ? [] : [id, id.replace(/\.\d+$/, '')];
    return (await readRecords<RuleBody, { reason?: string }>(graph, RULE, [...new Set(ids)]))[0];
  }
  const rules = await findRecords<RuleBody, { reason?: string }>(
    graph,
    RULE,
    pairTag(effect).join(),
    MAX_RULES_OF_A_PAIR,
  );
  const [latest] = rules.sort((a, b) => b.at - a.at);
  if (!latest) return undefined;
  if (effect.action === 'part') return effect.cuts.length === 0 ? latest : undefined;
  const { before } = await effectsOfRule(context, effect);
  return before.members.some(({ cut }) => cut.includes(identifierOf(latest.body))) ? undefined : latest;
}

/** Raises the alerts that making or undoing a rule calls for, and gives the records to be stored with it. */
async function prepare(
  context: Context,
  id: string,
  effect: RuleEffect,
  { actor, reason, isUndone }: { actor: string; reason?: string; isUndone: boolean },
): Promise<GraphRecord[]> {
  const { before, after } = await effectsOfRule(context, effect, isUndone);
  // First, since a retry could not tell afterwards. Whoever joins two customers needs no alert to know it.
  const late =
    effect.action === 'join' ? [] : lateDuplicates(before, after, new Set()).map(lateDuplicateAlert);
  await createRecords(
    context.graph,
    late.flatMap((alert) => [...alertEvents(alert), alert]),
  );

  const changes = changedDecisions(before, after);
  const against = evidenceAgainst(before);
  const rulings = changes.map(({ customer, to }) => ({
    customer,
    evidence: against.get(customer),
    isOverturned: to === 'new',
  }));
  const about = 'customers' in effect ? { customer: effect.customers[0] } : effect;
  const entry = {
    actor,
    subject: id,
    customer: about.customer,
    other_customer: 'customers' in effect ? effect.customers[1] : undefined,
    identifier: 'customers' in effect ? undefined : effect.identifier,
    reason,
    ...(isUndone
      ? { action: 'rule.deleted', from: effect.action }
      : { action: 'rule.created', to: effect.action }),
  };
  return [
    auditRecord(entry, subjectsOf(effect)),
    ...(isUndone || rulings.length === 0 ? [] : [rulingsRecord(id, rulings)]),
    ...consequences(
      changes.map((change) => decisionEvent(change, { cause: 'rule', rule: id })),
      {
        customers: before.members.map((member) => member.id),
        ruled: hubAlertId(identifierOf(effect)),
        actor,
      },
    ),
  ];
}

/** Resolves to the rule that has this effect, which may be an earlier one. */
export async function createRule(
  context: Context,
  effect: RuleEffect,
  reason: string,
  actor: string,
): Promise<{ isNew: boolean; rule: RuleRecord }> {
  const rule = ruleRecord(randomUUID(), { ...effect, created_by: actor }, reason);
  let standing = await findStanding(context, effect);
  if (!standing) {
    const records = await prepare(context, rule.id, effect, { actor, reason, isUndone: false });
    if (await applyRule(context.graph, rule.id, effect, [rule, ...records])) return { isNew: true, rule };
    standing = await findStanding(context, effect);
  }
  if (!standing) throw notFound('customer');
  return { isNew: standing.id === rule.id, rule: standing };
}

export async function deleteRule(context: Context, id: string, actor: string): Promise<void> {
  const { body } = await readRule(context.graph, id);
  await liftRule(context.graph, id, body, await prepare(context, id, body, { actor, isUndone: true }));
  await deleteRulings(context.graph, id);
}

/** An erasure removes a `part` that names the customer. Its cuts between others stay, each as a rule that can be undone. */
export const keepOthersCuts: Eraser = async ({ graph }, { customer, identifiers }) => {
  const erased = [customer, ...identifiers];
  for await (const record of readAnnotated(graph, erased))
    if (record.kind === RULE) await createRecords(graph, cutsOutliving(record as RuleRecord, erased));
};

function cutsOutliving({ id, at, body }: RuleRecord, erased: readonly string[]): RuleRecord[] {
  if (body.action !== 'part') return [];
  return body.cuts.flatMap((cut, index) => {
    const isGone = [cut.customer, cut.identifier].some((each) => erased.includes(each));
    if (
      isGone ||
      (cut.identifier === identifierOf(body) && body.customers.some((each) => erased.includes(each)))
    )
      return [];
    return ruleRecord(
      cutId(id, body, index),
      { action: 'ignore', ...cut, created_by: body.created_by },
      undefined,
      at,
    );
  });
}
