import type { Placement } from '../domain/decisions/line.js';
import { addAll, once } from './chain.js';
import { withDecision } from './decisions.js';
import type { StoredDecision } from './decisions.js';
import { PLACED } from './format.js';
import type { Graph } from './graph.js';
import { __, add, P } from './gremlin.js';
import type { Source, Traversal } from './gremlin.js';
import { createRecords, writeWithRecords } from './records.js';
import type { GraphRecord } from './records.js';

type Move = Placement['moves'][number];
type Signup = { id: string; decision: StoredDecision };

/** A move writes one value, but takes three steps. */
const RECORDS_PER_MOVE = 4;
const ALERTS_PER_PLACEMENT = 25;

/** Yields nothing if one of the customers is gone, a change has been placed, or the signup has a decision. */
function place(g: Source, moves: readonly Move[], signup?: Signup): Traversal {
  const chain = signup ? g.V(signup.id).hasNot('signup') : once(g);
  let reached = signup?.id;
  const reach = (id: string): Traversal => (id === reached ? chain : chain.V((reached = id)));
  for (const { id, changes } of moves) {
    reach(id);
    if (changes.length > 0) chain.not(__.has(PLACED, P.within(changes)));
  }
  if (signup) withDecision(reach(signup.id), signup.decision);
  for (const { id, changes, inLineAt } of moves) {
    addAll(reach(id), PLACED, changes);
    if (inLineAt !== undefined) add(chain, 'in_line_at', inLineAt);
  }
  return chain.id();
}

/**
 * Stores a placement with its alerts, and a signup's decision if there is one. Compare and set: it resolves to false
 * if another writer has placed one of the changes, or the signup has a decision, or one of the customers is gone. So
 * writers on any instance agree on one order.
 */
export async function storePlacement(
  graph: Graph,
  moves: readonly Move[],
  alerts: readonly GraphRecord[],
  signup?: Signup,
): Promise<boolean> {
  const changed = moves.filter(({ changes }) => changes.length > 0);
  // What is too much for one transaction goes first. Moving the last in line first promotes no one.
  const followers = moves
    .filter(({ changes }) => changes.length === 0)
    .sort((a, b) => (a.inLineAt ?? 0) - (b.inLineAt ?? 0));
  const [nearest = [], ...further] = graph.batches(followers, () => RECORDS_PER_MOVE);
  for (const some of further.reverse())
    if ((await graph.write('moveInLine', (g) => place(g, some))).length === 0) return false;
  await createRecords(graph, alerts.slice(ALERTS_PER_PLACEMENT));

  const build = (g: Source): Traversal => place(g, [...changed, ...nearest], signup);
  return (
    (await writeWithRecords(graph, 'storePlacement', build, alerts.slice(0, ALERTS_PER_PLACEMENT))).length > 0
  );
}
