import type { Member } from '../domain/clusters/cluster.js';
import type { Comparison } from '../domain/evidence/comparison.js';
import { clusterOrder } from '../domain/identity/customer.js';
import { typeOf } from '../domain/identity/ids.js';
import type { Policy } from '../domain/policy/policy.js';
import { linkState, mayLink } from '../domain/clusters/links.js';
import type { IdentifierFacts, LinkState } from '../domain/clusters/links.js';
import { once } from './chain.js';
import { CUT, IGNORED_BY, LINKED_BY, SEEN } from './format.js';
import type { Graph } from './graph.js';
import { __, field, idsOf, keysIn, P, rowsIn, rowsOf, T, texts } from './gremlin.js';
import type { Properties, Traversal } from './gremlin.js';
import { SHOWN_KEYS, projectHolder, toMember } from './values.js';

export interface IdentifierState extends LinkState {
  identifier: string;
  facts: IdentifierFacts;
  /** In cluster order, without their identifiers. Only some of them unless `isWhole`. */
  holders: Member[];
  isWhole: boolean;
  comparison?: Comparison;
}

const MAX_HOLDERS_WITHOUT_LIMIT = 100;
const HOLDER_KEYS = ['created_at', 'verdict', CUT, SEEN, ...SHOWN_KEYS];

export function byHubLimit(policy: Policy, types: Iterable<string>): [limit: number, types: string[]][] {
  const groups = new Map<number, string[]>();
  for (const type of new Set(types)) {
    const limit = policy.hubLimit(type);
    if (!groups.get(limit)?.push(type)) groups.set(limit, [type]);
  }
  return [...groups];
}

/** Up to one more than `limit`. Spark can give one pair several edges. */
function someHolders(types: string[], limit: number): Traversal {
  return __.in_(...types)
    .dedup()
    .limit(limit + 1);
}

export function countHolders(types: string[], limit: number): Traversal {
  return someHolders(types, limit).count();
}

function factsOf(row: unknown, holderCount: number): IdentifierFacts {
  const properties = field<Properties>(row, 'properties');
  const [hasIgnoreRule, hasLinkRule] = [properties.has(IGNORED_BY), properties.has(LINKED_BY)];
  return { identifier: field(row, 'id'), holderCount, hasIgnoreRule, hasLinkRule };
}

/** Runs `branch` on the identifiers of each hub limit. */
function readByHubLimit(
  graph: Graph,
  name: string,
  policy: Policy,
  identifiers: readonly string[],
  branch: (vertices: Traversal, types: string[], hubLimit: number) => Traversal,
): Promise<unknown[]> {
  if (identifiers.length === 0) return Promise.resolve([]);
  return graph.read(name, (g) => {
    const branches = byHubLimit(policy, identifiers.map(typeOf)).map(([limit, types]) => {
      const ids = new Set(identifiers.filter((each) => policy.hubLimit(typeOf(each)) === limit));
      return branch(__.V(...ids), types, limit);
    });
    return once(g).union(...branches);
  });
}

/**
 * Those of the identifiers that exist. Reading stops one holder past the hub limit; past `most` where a type
 * has no limit, or `pastHubLimit` is set.
 */
export async function readIdentifiers(
  graph: Graph,
  policy: Policy,
  identifiers: readonly string[],
  most: number,
  pastHubLimit = false,
): Promise<IdentifierState[]> {
  const bound = (hubLimit: number): number =>
    hubLimit === Infinity || (pastHubLimit && most > hubLimit) ? most : hubLimit;
  const rows = await readByHubLimit(graph, 'readIdentifiers', policy, identifiers, (vertices, types, limit) =>
    vertices
      .project('id', 'properties', 'holders')
      .by(T.id)
      .by(__.valueMap())
      .by(rowsOf(someHolders(types, bound(limit)), (holder) => projectHolder(holder, HOLDER_KEYS))),
  );
  return rows.map((row) => {
    const identifier = field<string>(row, 'id');
    const properties = field<Properties>(row, 'properties');
    const holders = rowsIn(row, 'holders').map(toMember).sort(clusterOrder);
    const facts = factsOf(row, holders.length);
    const [comparison] = texts(properties, 'comparison');
    return {
      ...linkState(policy, facts),
      identifier,
      facts,
      holders,
      isWhole: holders.length <= bound(policy.hubLimit(typeOf(identifier))),
      comparison: comparison === undefined ? undefined : (JSON.parse(comparison) as Comparison),
    };
  });
}

/** Of some identifiers, those that are shared, the hubs that no rule settles, and some holders who have signed up. */
export async function findShared(
  graph: Graph,
  policy: Policy,
  identifiers: readonly string[],
): Promise<{ shared: string[]; hubs: string[]; signedUp: string[] }> {
  const possible = identifiers.filter((each) => mayLink(policy, each));
  const rows = await readByHubLimit(graph, 'findShared', policy, possible, (vertices, types, hubLimit) => {
    const limit = hubLimit === Infinity ? MAX_HOLDERS_WITHOUT_LIMIT : hubLimit;
    return vertices
      .where(countHolders(types, 1).is(P.gt(1)))
      .project('id', 'properties', 'count', 'signedUp')
      .by(T.id)
      .by(__.valueMap(IGNORED_BY, LINKED_BY))
      .by(countHolders(types, limit))
      .by(idsOf(someHolders(types, limit).has('signup').limit(1)));
  });
  const found = rows.map((row) => ({ row, ...linkState(policy, factsOf(row, field(row, 'count'))) }));
  return {
    shared: rows.map((row) => field(row, 'id')),
    hubs: found.flatMap(({ row, needsReview, links }) =>
      needsReview && !links ? field<string>(row, 'id') : [],
    ),
    signedUp: [...new Set(found.flatMap(({ row, links }) => (links ? keysIn(row, 'signedUp') : [])))],
  };
}
