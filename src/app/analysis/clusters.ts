import { clusterDot } from '../../domain/clusters/dot.js';
import { isOnlyAClue } from '../../domain/clusters/links.js';
import { parseSighting } from '../../domain/evidence/profile.js';
import type { Details } from '../../domain/identity/customer.js';
import { compareCodePoints } from '../../domain/identity/ids.js';
import { labelOf } from '../../domain/identity/label.js';
import type { Policy } from '../../domain/policy/policy.js';
import { shouldYield, yieldToEventLoop } from '../../adapters/runtime/event-loop.js';
import { Components } from '../../domain/clusters/components.js';
import type { List } from './results.js';
import type { ClusterSort, ClusterSummary } from './schemas.js';
import { sql } from './sql.js';
import type { Workbench } from '../../adapters/duckdb/workbench.js';

/** A drawing is one cell, so it has to fit in memory. Graphviz gives up long before this. */
const MAX_DRAWN_MEMBERS = 10_000;
const MAX_LISTED_CLUSTERS = 1000;

const SORTS: Record<ClusterSort, string> = {
  size: 'cluster_size DESC',
  growth: 'joined_last_7_days DESC, joined_last_30_days DESC, cluster_size DESC',
};

/** Makes `customers`, `links` and `members` from what has been staged. */
export async function findClusters(bench: Workbench, policy: Policy): Promise<void> {
  const finite = (limit: number): number => Math.min(limit, Number.MAX_SAFE_INTEGER);
  await bench.run(`
    SET VARIABLE hub_limit = ${finite(policy.defaultHubLimit)};
    CREATE TABLE types (type VARCHAR, links BOOLEAN, hub_limit BIGINT, window_days BIGINT);
    CREATE TABLE only_clues (identifier VARCHAR)`);
  const [addType, addFlags] = [await bench.writer('types'), await bench.writer('identifier_flags')];
  for (const type of policy.types)
    addType(type, policy.links(type), finite(policy.hubLimit(type)), policy.windows.get(type));
  for (const identifier of policy.blocked) addFlags(identifier, true, false, undefined);
  const addClue = await bench.writer('only_clues');
  const digits =
    "SELECT identifier FROM records WHERE starts_with(identifier, 'card_digits:') GROUP BY ALL HAVING count(*) > 1";
  for await (const page of bench.pages<{ identifier: string }>(digits))
    for (const { identifier } of page) if (isOnlyAClue(policy, identifier)) addClue(identifier);
  bench.flush();

  await bench.run(sql('links'));
  await findRoots(bench);
  await bench.run(sql('members'));
}

/** In SQL, connected components would take a pass over the links for each few hops of the longest chain. */
async function findRoots(bench: Workbench): Promise<void> {
  const customers = await bench.count('customers');
  const components = new Components(customers);
  const pairs = await bench.connection.run('SELECT ordinal, first FROM links WHERE ordinal <> first');
  for (let chunk = await pairs.fetchChunk(); chunk?.rowCount; chunk = await pairs.fetchChunk()) {
    const [ordinals = [], firsts = []] = chunk.getColumns() as number[][];
    ordinals.forEach((ordinal, i) => components.join(ordinal, firsts[i] ?? ordinal));
  }

  const addRoot = await bench.writer('roots');
  for (let ordinal = 1; ordinal <= customers; ordinal++) {
    if (components.has(ordinal)) addRoot(ordinal, components.rootOf(ordinal));
    if (ordinal % 1024 === 0 && shouldYield()) await yieldToEventLoop();
  }
  bench.flush();
}

interface DrawnEdge {
  root: number;
  root_id: string;
  size: number;
  customer: string;
  identifier: string;
  /** The ordinal of the identifier's first holder in this cluster. */
  first: number;
  is_link: boolean;
  /** For an address: the customer's sightings, as JSON. */
  typed: string | null;
}

/** Draws each cluster of two or more, and gives the query of `graph_clusters`. */
export async function drawClusters(bench: Workbench, policy: Policy): Promise<string> {
  await bench.run(`
    SET VARIABLE max_drawn_members = ${MAX_DRAWN_MEMBERS};
    CREATE TABLE drawings (component VARCHAR, cluster_size BIGINT, digraph VARCHAR)`);
  await bench.gather(
    'typed_addresses',
    'id',
    `CREATE TABLE pieces AS SELECT DISTINCT id, sighting
     FROM sightings JOIN customers ON id = customer SEMI JOIN linked_members USING (ordinal);
     SELECT id, to_json(list(sighting))::VARCHAR AS typed FROM pieces GROUP BY id`,
  );
  const addDrawing = await bench.writer('drawings');
  await bench.eachGroup<DrawnEdge>(sql('drawn_edges'), 'root', (edges) => {
    const [{ root_id, size }] = edges;
    const members = [...new Set(edges.map(({ customer }) => customer))];
    // By identifier, as the cluster route draws them.
    const byIdentifier = edges.toSorted(
      (a, b) => a.first - b.first || compareCodePoints(a.identifier, b.identifier),
    );
    const labels = new Map<string, string | undefined>();
    const labelled = byIdentifier.map((edge) => {
      const { customer: id, identifier, typed } = edge;
      const given = (): Details[] =>
        (JSON.parse(typed ?? '[]') as string[]).sort().map((each) => parseSighting(each).details);
      if (!labels.has(identifier))
        labels.set(identifier, labelOf(policy, identifier, [{ id, typed: given() }]));
      return { ...edge, label: labels.get(identifier) };
    });
    const links = labelled.filter((edge) => edge.is_link);
    const hubs = labelled.filter((edge) => !edge.is_link);
    const note =
      size > MAX_DRAWN_MEMBERS
        ? `// Only the first ${MAX_DRAWN_MEMBERS} of ${size} members are drawn.\n`
        : '';
    addDrawing(root_id, size, clusterDot(members, links, hubs) + note);
  });
  bench.flush();
  return 'FROM drawings';
}

export async function listClusters(bench: Workbench, sort: ClusterSort): Promise<List<ClusterSummary>> {
  const order = `ORDER BY ${SORTS[sort]}, root_in_cluster`;
  await bench.run(sql('cluster_summaries'));
  const rows = await bench.rows<ClusterSummary>(`
    SELECT listed.*, list_sort(list(DISTINCT business_unit_of(id))) AS business_units
    FROM (FROM summaries ${order} LIMIT ${MAX_LISTED_CLUSTERS}) AS listed
    JOIN linked_members ON root_id = root_in_cluster JOIN customers USING (ordinal)
    GROUP BY ALL ${order}`);
  return { rows, truncated: (await bench.count('summaries')) > MAX_LISTED_CLUSTERS };
}
