import { typeOf } from '../identity/ids.js';
import { type Cluster, holdersOf } from './cluster.js';
import type { Cut } from './rules.js';

/** What it costs to cut a customer from an identifier. A false link is seldom a mailbox or a card. */
const COSTS = new Map([
  ['email', 8],
  ['card', 8],
  ['name_address', 3],
]);

/**
 * The cheapest cuts that leave the cluster's subject and another member in different clusters, and of equal ones those
 * nearest to the subject: a minimum cut, by Edmonds and Karp. Expired links count too, since a payment can revive one.
 */
export function cutsToPart({ subject, members, seen }: Cluster, other: string): Cut[] {
  const room = new Map<string, Map<string, number>>();
  const widen = (from: string, to: string, by: number): void => {
    const edges = room.get(from) ?? new Map<string, number>();
    room.set(from, edges.set(to, (edges.get(to) ?? 0) + by));
  };
  const holdings: Cut[] = [];
  for (const [identifier, holders] of holdersOf(members, seen.linking)) {
    const cost = COSTS.get(typeOf(identifier)) ?? 1;
    for (const { id: customer } of holders) {
      holdings.push({ customer, identifier });
      widen(customer, identifier, cost);
      widen(identifier, customer, cost);
    }
  }

  for (;;) {
    const previous = new Map([[subject.id, subject.id]]);
    for (const from of previous.keys())
      for (const [to, left] of room.get(from) ?? [])
        if (left > 0 && !previous.has(to)) previous.set(to, from);
    if (!previous.has(other))
      return holdings.filter(
        ({ customer, identifier }) => previous.has(customer) !== previous.has(identifier),
      );

    const path: [from: string, to: string][] = [];
    for (let to = other; to !== subject.id; to = previous.get(to) as string)
      path.push([previous.get(to) as string, to]);
    const flow = path.reduce((least, [from, to]) => Math.min(least, room.get(from)?.get(to) ?? 0), Infinity);
    for (const [from, to] of path) {
      widen(from, to, -flow);
      widen(to, from, flow);
    }
  }
}
