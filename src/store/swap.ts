import { addAll, unlessAny } from './chain.js';
import { byId, labelled } from './elements.js';
import { LOOKUP } from './format.js';
import { merge, P, put } from './gremlin.js';
import type { Source, Traversal } from './gremlin.js';

/** A vertex as it is to be. */
export interface Swap {
  id: string;
  label: string;
  /** One that the vertex has never had. */
  revision: string;
  properties: Record<string, string | number>;
  lookups: string[];
  /** As it was read. Absent for a new vertex. Known `lookups` spare the rewriting of those that stay. */
  before?: { revision: string; lookups?: string[] };
}

/**
 * Compare and set, for all of these vertices or none. Yields one traverser if each was as `before` says, and none of
 * the vertices in `absent` exists.
 */
export function swapAll(g: Source, swaps: readonly Swap[], absent: readonly string[] = []): Traversal {
  const chain = unlessAny(g, [...absent, ...swaps.flatMap(({ id, before }) => (before ? [] : id))]);
  // Our own revision is that of a first try whose reply was lost.
  for (const { id, revision, before } of swaps)
    if (before) chain.V(id).has('revision', P.within(before.revision, revision));
  for (const swap of swaps) (swap.before ? overwrite : create)(chain, swap);
  return chain.id();
}

function create(chain: Traversal, { id, label, revision, properties, lookups }: Swap): void {
  // On a server that locks nothing, matching on the revision too makes a racer's vertex a failure, and never a match.
  chain.mergeV(byId(id).set('revision', revision));
  addAll(chain.option(merge.onCreate, labelled(label, Object.entries(properties))), LOOKUP, lookups);
}

function overwrite(chain: Traversal, { id, revision, properties, lookups, before }: Swap): void {
  chain.V(id);
  for (const [key, value] of Object.entries({ ...properties, revision })) put(chain, key, value);
  const [held, wanted] = [new Set(before?.lookups), new Set(lookups)];
  if (before?.lookups?.every((lookup) => wanted.has(lookup))) {
    addAll(
      chain,
      LOOKUP,
      lookups.filter((lookup) => !held.has(lookup)),
    );
    return;
  }
  // A drop in mid-chain is not native, so the first value replaces all. A vertex in no bucket gets one of its own.
  const [first = id, ...rest] = lookups;
  addAll(put(chain, LOOKUP, first), LOOKUP, rest);
}
