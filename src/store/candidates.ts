import { chunks } from '../domain/common/chunks.js';
import type { Candidate } from '../domain/evidence/person.js';
import { PROFILE_FIELDS } from '../domain/evidence/profile.js';
import type { Policy } from '../domain/policy/policy.js';
import { CUT, DOUBTS, IGNORED_BY, LINKED_BY, SEEN, SIGHTINGS } from './format.js';
import type { Graph } from './graph.js';
import { __, idsOf, keysIn, moreThan, T } from './gremlin.js';
import type { Traversal } from './gremlin.js';
import { toDescribed } from './values.js';

/** By id, what `projectCandidate` gave in an earlier round trip. A row is parsed only if it is needed. */
export type Prefetched = ReadonlyMap<string, unknown>;

const CANDIDATES_PER_TRIP = 200;
const CANDIDATE_KEYS = [
  ...PROFILE_FIELDS,
  'account_email',
  'shopper_email',
  'created_at',
  'checkout_success',
  CUT,
  SEEN,
  SIGHTINGS,
  DOUBTS,
];

export function projectCandidate(policy: Policy, customers: Traversal): Traversal {
  const hubLimit = policy.hubLimit('address');
  customers
    .project('id', 'properties', 'held', 'ignored', ...(hubLimit < Infinity ? ['hubs'] : []))
    .by(T.id)
    .by(__.valueMap(...CANDIDATE_KEYS))
    .by(idsOf(__.out()))
    .by(idsOf(__.out().has(IGNORED_BY)));
  if (hubLimit === Infinity) return customers;
  const isHub = moreThan(__.in_('address').dedup(), hubLimit);
  return customers.by(idsOf(__.out('address').hasNot(LINKED_BY).where(isHub)));
}

/** With those of their addresses that are hubs. */
export async function readCandidates(
  graph: Graph,
  policy: Policy,
  ids: readonly string[],
  prefetched: Prefetched = new Map(),
): Promise<{ candidates: Candidate[]; hubs: string[] }> {
  const rows: unknown[] = ids.flatMap((id) => prefetched.get(id) ?? []);
  const missing = ids.filter((id) => !prefetched.has(id));
  for (const some of chunks(missing, CANDIDATES_PER_TRIP))
    rows.push(...(await graph.read('readCandidates', (g) => projectCandidate(policy, g.V(...some)))));
  return { candidates: rows.map(toCandidate), hubs: rows.flatMap((row) => keysIn(row, 'hubs')) };
}

function toCandidate(row: unknown): Candidate {
  const { member, details, sightings } = toDescribed(row, keysIn(row, 'held'));
  return { ...member, details, sightings, ignored: keysIn(row, 'ignored') };
}
