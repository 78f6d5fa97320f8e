// Weighs a whole population at once, with no graph: for an analysis of files, and for a first load.
import type { Workbench } from '../../adapters/duckdb/workbench.js';
import { mapInWorkers } from '../../adapters/runtime/workers.js';
import { linkState } from '../../domain/clusters/links.js';
import { blockKeys, mayBeAliased } from '../../domain/evidence/blocks.js';
import { MAX_NEW_DOUBTS } from '../../domain/evidence/weighing.js';
import { typeOf } from '../../domain/identity/ids.js';
import type { Policy } from '../../domain/policy/policy.js';
import { weighMembers } from './tasks.js';

/** The members of the blocks that one task weighs. */
const BATCH_MEMBERS = 500;
const BATCHES_PER_READ = 16;

/**
 * Reads `candidates(key, customer)` and `holdings(identifier, customer)`. Makes
 * `block_members(batch, customer, keys)`, and resolves to the number of candidate keys that are too crowded to weigh.
 */
export async function findBlocks(bench: Workbench, policy: Policy): Promise<number> {
  await bench.run('CREATE TABLE shared (identifier VARCHAR, is_hub BOOLEAN, is_block BOOLEAN)');
  const addShared = await bench.writer('shared');
  const { crowdLimit } = policy.similar;
  for await (const page of bench.pages<{ identifier: string; holders: number }>(`
    SELECT identifier, count(DISTINCT customer)::INTEGER AS holders FROM holdings
    WHERE hash(identifier) IN (
      SELECT hash(identifier) FROM holdings GROUP BY ALL HAVING min(hash(customer)) < max(hash(customer))
    )
    GROUP BY identifier HAVING holders > 1`)) {
    for (const { identifier, holders } of page) {
      const isHub = linkState(policy, { identifier, holderCount: holders }).needsReview;
      const isBlock = isHub
        ? mayBeAliased(policy, identifier)
        : (holders <= crowdLimit || policy.reviews(typeOf(identifier))) &&
          blockKeys(policy, [], [identifier]).length > 0;
      if (isHub || isBlock) addShared(identifier, isHub, isBlock);
    }
  }
  bench.flush();

  // The candidate keys that two people share tend to be shared by the same people, who need comparing only once.
  // Blocks with the same first member go into one batch, where each customer is parsed once.
  await bench.run(`
    CREATE TABLE in_blocks AS
    SELECT key, customer FROM candidates
    WHERE hash(key) IN (SELECT hash(key) FROM candidates GROUP BY ALL HAVING count(*) > 1)
    UNION SELECT identifier, customer FROM holdings SEMI JOIN (FROM shared WHERE is_block) USING (identifier);
    CREATE TABLE blocks AS
    SELECT key, starts_with(key, 'candidate/') AS is_candidate, count(*) AS size, min(customer) AS first_member,
      bit_xor(md5_number(customer)) AS members
    FROM in_blocks GROUP BY key HAVING size > 1;
    CREATE TABLE batched AS
    SELECT key, (sum(size) OVER (ORDER BY first_member, key) - size)::BIGINT // ${BATCH_MEMBERS} AS batch
    FROM (
      SELECT min(key) AS key, min(size) AS size, min(first_member) AS first_member FROM blocks
      WHERE NOT is_candidate OR size <= ${crowdLimit} GROUP BY members, if(is_candidate, '', key)
    )`);
  await bench.gather(
    'block_members',
    'customer',
    `CREATE TABLE pieces AS FROM batched JOIN in_blocks USING (key);
     SELECT batch, customer, to_json(list(key)) AS keys FROM pieces GROUP BY ALL`,
  );
  const crowded = await bench.count(`blocks WHERE is_candidate AND size > ${crowdLimit}`);
  await bench.run('DROP TABLE in_blocks; DROP TABLE blocks; DROP TABLE batched');
  return crowded;
}

/**
 * Weighs those blocks, given `people(customer, candidate)` with each member's Candidate as JSON. Makes
 * `similar_links(identifier, one, other, comparison)` and `doubts(customer, doubt)`, which is empty unless asked for.
 */
export async function weighBlocks(
  bench: Workbench,
  policy: Policy,
  { withDoubts = false }: { withDoubts?: boolean } = {},
): Promise<void> {
  await bench.run(`
    CREATE TABLE found_links (identifier VARCHAR, one VARCHAR, other VARCHAR, basis VARCHAR, score DOUBLE, comparison VARCHAR);
    CREATE TABLE found_doubts (customer VARCHAR, other VARCHAR, score DOUBLE, doubt VARCHAR)`);
  const addLink = await bench.writer('found_links');
  const addDoubt = await bench.writer('found_doubts');
  const findings = mapInWorkers(weighMembers, batchesOf(bench), { policy, signal: bench.signal });
  for await (const { links, doubts } of findings) {
    for (const { identifier, comparison } of links) {
      const { customers, basis = '', score } = comparison;
      addLink(identifier, ...customers, basis, score, JSON.stringify(comparison));
    }
    for (const [customer, doubt] of withDoubts ? doubts : [])
      addDoubt(customer, doubt.customer, doubt.score, JSON.stringify(doubt));
  }
  bench.flush();
  // A pair that met in several batches keeps what one weighing of them all would have kept.
  await bench.run(`
    CREATE TABLE similar_links AS
    SELECT identifier, one, other, comparison FROM found_links
    QUALIFY row_number() OVER (PARTITION BY identifier ORDER BY basis, score DESC, comparison) = 1`);
  await bench.gather(
    'doubted_pairs',
    'customer',
    `CREATE TABLE pieces AS FROM found_doubts
     ANTI JOIN (SELECT one AS first_id, other AS second_id FROM similar_links)
       ON first_id = least(customer, other) AND second_id = greatest(customer, other);
     SELECT customer, other, max(score) AS score, arg_min(doubt, (-score, doubt)) AS doubt,
       list_sort(list_distinct(flatten(list(doubt->>'$.identifiers[*]')))) AS identifiers
     FROM pieces GROUP BY customer, other`,
  );
  await bench.run(`
    CREATE TABLE doubts AS
    SELECT customer, if(identifiers = [], doubt, json_merge_patch(doubt, {'identifiers': identifiers}::JSON)::VARCHAR) AS doubt
    FROM doubted_pairs
    QUALIFY row_number() OVER (PARTITION BY customer ORDER BY score DESC, other) <= ${MAX_NEW_DOUBTS};
    DROP TABLE found_links; DROP TABLE found_doubts; DROP TABLE doubted_pairs; DROP TABLE shared; DROP TABLE block_members`);
}

/** As JSON, which this thread only passes on. */
async function* batchesOf(bench: Workbench): AsyncGenerator<string> {
  await bench.gather(
    'held_hubs',
    'customer',
    `CREATE TABLE pieces AS
     SELECT DISTINCT customer, identifier FROM holdings SEMI JOIN (FROM shared WHERE is_hub) USING (identifier);
     SELECT customer, to_json(list(identifier)) AS hubs FROM pieces GROUP BY customer`,
  );
  await bench.run(`
    CREATE TABLE batches AS
    SELECT batch, concat('[', keys, ',', coalesce(hubs, 'null'), ',', candidate, ']') AS member
    FROM block_members JOIN people USING (customer) LEFT JOIN held_hubs USING (customer) ORDER BY batch, customer`);
  const [{ last } = { last: null }] = await bench.rows<{ last: number | null }>(
    'SELECT max(batch) AS last FROM batches',
  );
  for (let from = 0; from <= (last ?? -1); from += BATCHES_PER_READ) {
    yield* await bench.texts(`
      SELECT '[' || string_agg(member, ',' ORDER BY rowid) || ']' FROM batches
      WHERE batch >= ${from} AND batch < ${from + BATCHES_PER_READ} GROUP BY batch ORDER BY batch`);
  }
  await bench.run('DROP TABLE batches; DROP TABLE held_hubs');
}
