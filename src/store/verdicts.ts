import type { Member } from '../domain/clusters/cluster.js';
import type { Graph } from './graph.js';
import { __, add, put } from './gremlin.js';
import type { Source, Traversal } from './gremlin.js';
import { once } from './chain.js';
import { type GraphRecord, writeWithRecords } from './records.js';

export async function markReviewed(
  graph: Graph,
  customers: readonly string[],
  review: string,
): Promise<void> {
  for (const some of graph.batches(customers, () => 1))
    await graph.write('markReviewed', (g) => add(g.V(...some), 'reviewed_in', review).count());
}

/** Compare and set: resolves to false if one of the customers is gone, or has had another review since `before`. */
export async function writeVerdicts(
  graph: Graph,
  changes: readonly [before: Member, after: Member][],
  records: GraphRecord[],
): Promise<boolean> {
  const build = (g: Source): Traversal => {
    const traversal = once(g);
    for (const [{ id, review }] of changes)
      traversal.where(review === undefined ? __.V(id).hasNot('review') : __.V(id).has('review', review));
    for (const [, after] of changes) {
      for (const key of ['verdict', 'review'] as const) {
        const [customer, value] = [__.V(after.id), after[key]];
        traversal.sideEffect(
          value === undefined ? customer.properties(key).drop() : put(customer, key, value),
        );
      }
    }
    return traversal;
  };
  return (await writeWithRecords(graph, 'writeVerdicts', build, records)).length > 0;
}
