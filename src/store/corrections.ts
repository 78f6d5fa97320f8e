// A rule is marked on the vertex or edge itself, so a walk obeys it at no extra cost.
import { cutsOf, type RuleEffect } from '../domain/clusters/rules.js';
import { typeOf } from '../domain/identity/ids.js';
import { mergeHolding, mergeIdentifier } from './elements.js';
import { CUT, IGNORED_BY, LINKED_BY, systemId } from './format.js';
import type { Graph } from './graph.js';
import { __, add, put } from './gremlin.js';
import type { Source, Traversal } from './gremlin.js';
import { writeWithRecords } from './records.js';
import type { GraphRecord } from './records.js';

type Mark = Extract<RuleEffect, { action: 'ignore' | 'link' }>;

const markOf = ({ customer, action }: Mark): string =>
  customer !== undefined ? CUT : action === 'ignore' ? IGNORED_BY : LINKED_BY;

/** Each cut of a `part` has an id of its own, so that it can outlive the rest. */
export function cutId(rule: string, { action }: RuleEffect, index: number): string {
  return action === 'part' ? `${rule}.${index}` : rule;
}

function edgesTo(customers: Traversal, identifier: string): Traversal {
  return customers.outE(typeOf(identifier)).where(__.inV().hasId(identifier));
}

/** The id of the rule or cut that already has this effect. */
export async function readRuleId(graph: Graph, effect: Mark): Promise<string | undefined> {
  const { identifier, customer } = effect;
  const [id] = await graph.read('readRuleId', (g) =>
    (customer === undefined ? g.V(identifier) : edgesTo(g.V(customer), identifier))
      .values(markOf(effect))
      .limit(1),
  );
  return id as string | undefined;
}

/** Yields one traverser if there is something for the rule to act on. */
function ifApplicable(g: Source, effect: RuleEffect): Traversal {
  if ('customers' in effect)
    return g
      .V(...effect.customers)
      .count()
      .is(2);
  const { identifier, customer } = effect;
  return customer === undefined
    ? g.V(identifier).hasNot(markOf(effect))
    : g.V(customer).where(edgesTo(__.identity(), identifier)).not(__.has(CUT, identifier));
}

/** Writes nothing, and resolves to false, if another rule has this effect or what it names is gone. */
export async function applyRule(
  graph: Graph,
  id: string,
  effect: RuleEffect,
  records: GraphRecord[],
): Promise<boolean> {
  const build = (g: Source): Traversal => {
    const traversal = ifApplicable(g, effect);
    cutsOf(effect).forEach(({ customer, identifier }, index) => {
      const edges = edgesTo(add(__.V(customer), CUT, identifier), identifier);
      traversal.sideEffect(edges.property(CUT, cutId(id, effect, index)));
    });
    if (effect.action === 'join') {
      mergeIdentifier(traversal, effect.identifier);
      for (const customer of effect.customers) mergeHolding(traversal, customer, effect.identifier);
    } else if (effect.action !== 'part' && effect.customer === undefined) put(traversal, markOf(effect), id);
    return traversal.constant(true);
  };
  return (await writeWithRecords(graph, 'applyRule', build, records)).length > 0;
}

export async function liftRule(
  graph: Graph,
  id: string,
  effect: RuleEffect,
  records: GraphRecord[],
): Promise<void> {
  const build = (g: Source): Traversal => {
    const rule = g.V(systemId('rule', id));
    const unmark = (elements: Traversal, mark: string, value: string): Traversal =>
      rule.sideEffect(elements.properties(mark).hasValue(value).drop());
    cutsOf(effect).forEach(({ customer, identifier }, index) => {
      unmark(edgesTo(__.V(customer), identifier), CUT, cutId(id, effect, index));
      unmark(__.V(customer), CUT, identifier);
    });
    if (effect.action === 'join') rule.sideEffect(__.V(effect.identifier).drop());
    else if (effect.action !== 'part' && effect.customer === undefined)
      unmark(__.V(effect.identifier), markOf(effect), id);
    return rule.sideEffect(__.drop()).constant(true);
  };
  await writeWithRecords(graph, 'liftRule', build, records);
}
