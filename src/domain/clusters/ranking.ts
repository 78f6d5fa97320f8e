import { compareCodePoints } from '../identity/ids.js';
import type { Cluster, Member } from './cluster.js';

export interface RankedLink {
  identifier: string;
  holders: Member[];
  /** The members who would leave the largest part if it were ignored. */
  splitsOff: number;
}

interface Visit {
  node: string;
  order: number;
  /** The earliest `order` that it or anything below it has an edge to. */
  low: number;
  /** The customers at and below it, and the sizes of the parts that hang on it alone. */
  size: number;
  parts: number[];
  next: Iterator<string, undefined>;
}

/** The identifiers that hold a cluster together, the most important first. Articulation points, by Hopcroft and Tarjan. */
export function rankLinks(cluster: Cluster): RankedLink[] {
  const links = cluster.links();
  const edges = new Map<string, string[]>();
  for (const [identifier, holders] of links) {
    edges.set(
      identifier,
      holders.map(({ id }) => id),
    );
    for (const { id } of holders) if (!edges.get(id)?.push(identifier)) edges.set(id, [identifier]);
  }

  const visits = new Map<string, Visit>();
  const enter = (node: string): Visit => {
    const [order, next] = [visits.size, (edges.get(node) ?? []).values()];
    const visit = { node, order, low: order, size: Number(cluster.has(node)), parts: [], next };
    visits.set(node, visit);
    return visit;
  };
  // A chain of thousands would overflow the call stack.
  const stack = [enter(cluster.root.id)];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const { value: node } = top.next.next();
    const known = node === undefined ? undefined : visits.get(node);
    if (known) top.low = Math.min(top.low, known.order);
    else if (node !== undefined) stack.push(enter(node));
    else {
      stack.pop();
      const parent = stack.at(-1);
      if (!parent) break;
      parent.size += top.size;
      parent.low = Math.min(parent.low, top.low);
      if (top.low >= parent.order) parent.parts.push(top.size);
    }
  }

  const { length: size } = cluster.members;
  const ranked = links.map(([identifier, holders]) => {
    const parts = visits.get(identifier)?.parts ?? [];
    const rest = parts.reduce((left, part) => left - part, size);
    return { identifier, holders, splitsOff: size - parts.reduce((a, b) => Math.max(a, b), rest) };
  });
  const weight = ({ holders, splitsOff }: RankedLink): number => holders.length + splitsOff;
  return ranked.sort((a, b) => weight(b) - weight(a) || compareCodePoints(a.identifier, b.identifier));
}
