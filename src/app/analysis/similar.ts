import { linkState } from '../../domain/clusters/links.js';
import { seenEntry } from '../../domain/clusters/seen.js';
import { blockKeys, filingKeys, mayBeAliased } from '../../domain/evidence/blocks.js';
import { type Candidate, Person } from '../../domain/evidence/person.js';
import { parseSighting } from '../../domain/evidence/profile.js';
import { Weighing } from '../../domain/evidence/weighing.js';
import type { Policy } from '../../domain/policy/policy.js';
import { detailsIn, type DetailsRow } from './staging.js';
import { sql } from './sql.js';
import type { Workbench } from '../../adapters/duckdb/workbench.js';

type PersonRow = DetailsRow & { facts: string };

interface Facts {
  createdAt: number | null;
  identifiers: string[] | null;
  days: string[] | null;
  paid: number[] | null;
  sightings: string[] | null;
}

function candidateIn(row: PersonRow): Candidate {
  const { createdAt, identifiers, days, paid, sightings } = JSON.parse(row.facts) as Facts;
  return {
    id: row.customer,
    createdAt: createdAt ?? undefined,
    details: detailsIn(row),
    identifiers: identifiers ?? [],
    seen: [...(days ?? []), ...(paid ?? []).map((at) => seenEntry(at))],
    sightings: sightings?.map(parseSighting),
  };
}

/** Gives each pair whose evidence adds up its `similar` identifier, as a load would. Returns the number of candidate keys that were too crowded to compare. */
export async function linkSimilar(bench: Workbench, given: Policy): Promise<number> {
  // An evaluation asks what `similar` would add even where it does not link.
  const policy = { ...given, links: (type: string) => type === 'similar' || given.links(type) };
  const timed = [...new Set([...policy.windows.keys(), 'address'])].map((type) => `'${type}'`);
  await bench.run(`
    SET VARIABLE timed_types = [${timed.join(', ')}];
    CREATE TABLE candidates (key VARCHAR, customer VARCHAR);
    CREATE TABLE weighed (identifier VARCHAR);
    CREATE TABLE found (identifier VARCHAR, one VARCHAR, other VARCHAR, basis VARCHAR, score VARCHAR, comparison VARCHAR)`);

  const hubs = new Set<string>();
  const addWeighed = await bench.writer('weighed');
  for await (const page of bench.pages<{ identifier: string; holders: number }>(
    await bench.lastQuery(sql('people')),
  )) {
    for (const { identifier, holders } of page) {
      const { needsReview } = linkState(policy, { identifier, holderCount: holders });
      if (needsReview) hubs.add(identifier);
      const isBlock = needsReview
        ? mayBeAliased(policy, identifier)
        : holders <= policy.similar.crowdLimit && blockKeys(policy, [], [identifier]).length > 0;
      if (isBlock) addWeighed(identifier);
    }
  }
  const addCandidate = await bench.writer('candidates');
  for await (const page of bench.pages<PersonRow>('FROM people')) {
    for (const row of page)
      for (const key of blockKeys(policy, filingKeys(new Person(policy, candidateIn(row))), []))
        addCandidate(key, row.customer);
  }
  bench.flush();

  // The candidate keys that two people share tend to be shared by the same people, who need comparing only once.
  await bench.run(`
    INSERT INTO candidates SELECT DISTINCT identifier, customer FROM records SEMI JOIN weighed USING (identifier) SEMI JOIN described USING (customer);
    CREATE TABLE blocks AS
    SELECT key, starts_with(key, 'candidate/') AS is_candidate, is_candidate AND count(*) > ${policy.similar.crowdLimit} AS is_crowded,
      bit_xor(md5_number(customer)) AS people
    FROM candidates GROUP BY key HAVING count(*) > 1`);
  const proposed = `
    FROM (SELECT min(key) AS key FROM blocks WHERE NOT is_crowded GROUP BY people, if(is_candidate, '', key))
    JOIN candidates USING (key) JOIN people USING (customer) ORDER BY key`;
  const addFound = await bench.writer('found');
  await bench.eachGroup<PersonRow & { key: string }>(proposed, 'key', (rows) => {
    const weighing = new Weighing(policy, { isHub: (identifier) => hubs.has(identifier) });
    weighing.add(rows[0].key, rows.map(candidateIn));
    for (const { identifier, comparison } of weighing.findings().links) {
      const { customers, basis = '', score } = comparison;
      addFound(identifier, ...customers, basis, String(score), JSON.stringify(comparison));
    }
  });
  bench.flush();
  const crowded = await bench.count('blocks WHERE is_crowded');
  await bench.run(`
    INSERT INTO records BY NAME SELECT DISTINCT identifier, unnest([one, other]) AS customer FROM found;
    INSERT INTO identifier_flags SELECT identifier, false, false, first(comparison ORDER BY basis, score::DOUBLE DESC, comparison) FROM found GROUP BY identifier;
    DROP TABLE candidates; DROP TABLE blocks; DROP TABLE found; DROP TABLE weighed; DROP TABLE people; DROP TABLE described`);
  return crowded;
}
