// A write is one flat chain with one traverser: tests of single vertices by id, and then upserts. Neptune runs that
// natively, and locks no more than those vertices. A failed test stops the chain but undoes nothing, so all come first.
import type { Holding } from '../domain/identity/customer.js';
import { byId, holdingId, labelled, mergeHolding, mergeIdentifier, newHolding } from './elements.js';
import { systemId, tombstoneId } from './format.js';
import { __, add, merge } from './gremlin.js';
import type { Source, Traversal } from './gremlin.js';

/**
 * Neptune may refuse more than 1,500 steps. Batches stay below this, but one customer's write or one cluster's
 * placement cannot be split. Past it, their lists are unfolded instead, which is slower there but takes few steps.
 */
export const MAX_CHAINED_STEPS = 1100;
const STEPS_TO_UNFOLD = 7;
const STEPS_PER_HOLDING = 4;

function hasRoom(chain: Traversal, steps: number): boolean {
  const { stepInstructions } = chain.getBytecode() as unknown as { stepInstructions: unknown[] };
  return steps <= STEPS_TO_UNFOLD || stepInstructions.length + steps <= MAX_CHAINED_STEPS;
}

/** Starts a traversal with exactly one traverser. `inject` would take Neptune off its native path. */
export function once(g: Source): Traversal {
  return g.V(systemId('nothing', '')).count();
}

/** Starts a chain unless one of these vertices exists. */
export function unlessAny(g: Source, ids: readonly string[]): Traversal {
  return ids.length === 0
    ? once(g)
    : g
        .V(...ids)
        .count()
        .is(0);
}

/** Starts a chain unless one of these customers was erased. */
export function unlessErased(g: Source, customers: readonly string[]): Traversal {
  return unlessAny(g, customers.map(tombstoneId));
}

/** Goes on whether or not `child` passes its own tests, but no longer from a vertex. */
export function optionally(chain: Traversal, child: Traversal): Traversal {
  return chain.local(child.count());
}

/** Adds values to a set on the vertex that the chain has reached. */
export function addAll(chain: Traversal, key: string, values: readonly string[]): Traversal {
  if (hasRoom(chain, values.length)) return values.reduce((rest, value) => add(rest, key, value), chain);
  const pairs = __.constant(values).unfold().as('value').select('target');
  return chain.as('target').sideEffect(add(pairs, key, __.select('value')));
}

/** The customer must exist. */
export function mergeHoldings(chain: Traversal, customer: string, holdings: readonly Holding[]): Traversal {
  if (hasRoom(chain, holdings.length * STEPS_PER_HOLDING)) {
    for (const { identifier, firstSeen } of holdings)
      mergeHolding(mergeIdentifier(chain, identifier), customer, identifier, firstSeen);
    return chain;
  }
  const identifiers = holdings.map(({ identifier }) => byId(identifier));
  const edges = holdings.map(({ identifier, firstSeen }) => ({
    match: byId(holdingId(customer, identifier)),
    rest: newHolding(customer, identifier, firstSeen),
  }));
  return chain
    .sideEffect(__.constant(identifiers).unfold().mergeV().option(merge.onCreate, labelled('identifier')))
    .sideEffect(
      __.constant(edges).unfold().mergeE(__.select('match')).option(merge.onCreate, __.select('rest')),
    );
}

/** Overwrites the `first_seen` of edges that exist. */
export function backdate(chain: Traversal, edges: readonly { id: string; firstSeen: number }[]): Traversal {
  if (hasRoom(chain, edges.length * 2)) {
    for (const { id, firstSeen } of edges) chain.mergeE(byId(id)).property('first_seen', firstSeen);
    return chain;
  }
  const rows = __.constant(edges.map(({ id, firstSeen }) => ({ match: byId(id), firstSeen }))).unfold();
  return chain.sideEffect(
    rows.as('row').mergeE(__.select('match')).property('first_seen', __.select('row').select('firstSeen')),
  );
}
