import type { Workbench } from '../../adapters/duckdb/workbench.js';
import { mapInWorkers } from '../../adapters/runtime/workers.js';
import { type Policy, relinked } from '../../domain/policy/policy.js';
import { findBlocks, weighBlocks } from '../pairing/weigh.js';
import { fileCustomers } from './filing.js';
import { sql } from './sql.js';

/** Gives each pair whose evidence adds up its `similar` identifier, as a load would. Returns the number of candidate keys that were too crowded to compare. */
export async function linkSimilar(bench: Workbench, given: Policy): Promise<number> {
  // An evaluation asks what `similar` would add even where it does not link.
  const links = (type: string): boolean => type === 'similar' || given.links(type);
  const policy = relinked(given, links, () => ['similar']);
  const timed = [...new Set([...policy.windows.keys(), 'address'])].map((type) => `'${type}'`);
  await bench.run(`SET VARIABLE timed_types = [${timed.join(', ')}]`);

  await bench.gather('given', 'customer', sql('given'));
  const customers = bench.jsonPages(await bench.lastQuery(sql('described')));
  const addFiled = await bench.writer('filed');
  for await (const page of mapInWorkers(fileCustomers, customers, { policy, signal: bench.signal }))
    for (const [customer, keys] of page) addFiled(customer, keys);
  bench.flush();
  await bench.run(
    "CREATE VIEW candidates AS SELECT unnest(string_split(keys, ' ')) AS key, customer FROM filed WHERE keys <> ''",
  );

  const crowded = await findBlocks(bench, policy);
  await bench.gather('people', 'customer', sql('people'));
  await weighBlocks(bench, policy);
  await bench.run(`
    INSERT INTO records BY NAME SELECT identifier, unnest([one, other]) AS customer FROM similar_links;
    INSERT INTO identifier_flags SELECT identifier, false, false, comparison FROM similar_links;
    DROP TABLE similar_links; DROP TABLE people; DROP TABLE filed; DROP TABLE described; DROP VIEW holdings`);
  return crowded;
}
