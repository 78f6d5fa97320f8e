import type { Comparison } from '../../domain/evidence/comparison.js';
import { typeOf } from '../../domain/identity/ids.js';
import type { Policy } from '../../domain/policy/policy.js';
import { findClusters } from '../analysis/clusters.js';
import { linkSimilar } from '../analysis/similar.js';
import { sql } from '../analysis/sql.js';
import type { Workbench } from '../../adapters/duckdb/workbench.js';
import { type FalseMerge, falseMerges } from './false-merges.js';
import { type Customer, labelledPairs, type Link, PairCounter } from './pairs.js';

interface Score {
  /** Null when there is nothing to divide by. */
  precision: number | null;
  recall: number | null;
  right_pairs: number;
  wrong_pairs: number;
}

interface TypeScore {
  type: string;
  links: boolean;
  alone: Score;
  /** To what the other linking types find. For a type that does not link, what turning it on would add. */
  adds: { right_pairs: number; wrong_pairs: number };
}

export interface Scores extends Score {
  labelled_pairs: number;
  types: TypeScore[];
  hubs: number;
  blocked: number;
  crowded_keys: number;
  false_merges: FalseMerge[];
}

/** Analyses the staged customers, and scores the links. Those with no label join clusters, but are in no pair. */
export async function scoreStaged(
  bench: Workbench,
  policy: Policy,
  labels: ReadonlyMap<string, string>,
): Promise<{ customers: Customer[]; scores: Scores }> {
  // Even if `similar` does not link, so that the scores say what it would add.
  const crowded_keys = await linkSimilar(bench, policy);
  await findClusters(bench, policy);
  const customers: Customer[] = [];
  for await (const page of bench.pages<{ id: string }>('SELECT id FROM customers ORDER BY ordinal')) {
    for (const { id } of page)
      customers.push({ id, label: labels.get(id) ?? null, ordinal: customers.length + 1 });
  }
  const links = await readLinks(bench, customers);
  const expected = labelledPairs(customers);
  const score = (some: Link[]): Score => {
    const counter = new PairCounter(customers.length);
    for (const { holders } of some) for (const holder of holders) counter.join(holders[0], holder);
    const { right_pairs: right, wrong_pairs: wrong } = counter.pairs;
    return {
      precision: right + wrong > 0 ? right / (right + wrong) : null,
      recall: expected > 0 ? right / expected : null,
      ...counter.pairs,
    };
  };
  const linking = links.filter(({ type }) => policy.links(type));
  const overall = score(linking);
  const types = [...new Set(links.map(({ type }) => type))].sort().map((type): TypeScore => {
    const own = links.filter((link) => link.type === type);
    const [more, fewer] = policy.links(type)
      ? [overall, score(linking.filter((link) => link.type !== type))]
      : [score([...linking, ...own]), overall];
    const adds = {
      right_pairs: more.right_pairs - fewer.right_pairs,
      wrong_pairs: more.wrong_pairs - fewer.wrong_pairs,
    };
    return { type, links: policy.links(type), alone: score(own), adds };
  });
  const passedOver = (cause: string): Promise<number> =>
    bench.count(`(SELECT DISTINCT identifier FROM link_states WHERE type_links AND ${cause})`);
  const scores = {
    ...overall,
    labelled_pairs: expected,
    types,
    hubs: await passedOver('is_hub AND NOT is_ignored'),
    blocked: await passedOver('is_ignored'),
    crowded_keys,
    false_merges: falseMerges(linking, customers.length),
  };
  return { customers, scores };
}

/** Those with most holders first. */
async function readLinks(bench: Workbench, customers: readonly Customer[]): Promise<Link[]> {
  type Row = { link: string; identifier: string; ordinal: number; comparison: string | null };
  const links: Link[] = [];
  await bench.eachGroup<Row>(sql('scored_links'), 'link', (rows) => {
    const [{ identifier, comparison }] = rows;
    links.push({
      identifier,
      type: typeOf(identifier),
      holders: rows.map(({ ordinal }) => customers[ordinal - 1]) as Link['holders'],
      comparison: comparison === null ? undefined : (JSON.parse(comparison) as Comparison),
    });
  });
  return links;
}
