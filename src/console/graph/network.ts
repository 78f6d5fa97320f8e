import type { Schemas } from '../api.js';

export type Member = Schemas['Member'];

export interface Shared {
  holders: string[];
  isHub: boolean;
  links: boolean;
  /** Of a hub, for the link to its page. */
  key?: string;
}

/** A cluster as seen from one of its members. */
export interface Network {
  subject: string;
  root: string;
  members: Map<string, Member>;
  identifiers: Map<string, Shared>;
  /** When a customer was first and last seen with an identifier, if that is known. */
  seen: (customer: string, identifier: string) => string[] | undefined;
  /** What links no one: identifiers that have expired, clues that fell short, and the outsiders at their far ends. */
  near: Pick<Schemas['Cluster'], 'expired_links' | 'near_misses' | 'outsiders'>;
  /** How many hops each member is from the subject. */
  hops: Map<string, number>;
  /** A shortest path from the subject. */
  pathTo: (id: string) => Schemas['Hop'][];
}

export function append<Value>(lists: Map<string, Value[]>, key: string, value: Value): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

export function networkOf(cluster: Schemas['Cluster'], subject: string): Network {
  const [holders, held] = [new Map<string, string[]>(), new Map<string, string[]>()];
  for (const { customer, identifier } of cluster.links) {
    append(holders, identifier, customer);
    append(held, customer, identifier);
  }

  const hops = new Map([[subject, 0]]);
  const previous = new Map<string, string>();
  const walked = new Set<string>();
  for (const [from, distance] of hops) {
    for (const identifier of held.get(from) ?? []) {
      if (walked.has(identifier)) continue;
      walked.add(identifier);
      for (const to of holders.get(identifier) ?? []) {
        if (hops.has(to)) continue;
        hops.set(to, distance + 1);
        previous.set(to, from);
      }
    }
  }

  function pathTo(id: string): Schemas['Hop'][] {
    const path = [];
    for (let to = id, from = previous.get(to); from !== undefined; to = from, from = previous.get(to)) {
      const theirs = held.get(to) ?? [];
      path.push({ from, to, identifiers: (held.get(from) ?? []).filter((each) => theirs.includes(each)) });
    }
    return path.reverse();
  }

  const identifiers = new Map<string, Shared>();
  for (const [identifier, ids] of holders)
    identifiers.set(identifier, { holders: ids, isHub: false, links: true });
  for (const { identifier, customers, links, key } of cluster.hubs)
    identifiers.set(identifier, { holders: customers, isHub: true, links, key });
  const members = new Map(cluster.members.map((member) => [member.id, member]));
  const days = new Map(
    [...cluster.links, ...cluster.expired_links].map((edge) => [
      `${edge.customer} ${edge.identifier}`,
      edge.seen,
    ]),
  );
  const seen: Network['seen'] = (customer, identifier) => days.get(`${customer} ${identifier}`);
  return { subject, root: cluster.root_in_cluster, members, identifiers, seen, near: cluster, hops, pathTo };
}
