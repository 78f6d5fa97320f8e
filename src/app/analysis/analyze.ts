import { readFileSync } from 'node:fs';
import type { Policy } from '../../domain/policy/policy.js';
import { editionOf, groupingsOf, REPORT_NAMES } from './reports/catalog.js';
import type { Grouping, ReportName } from './reports/catalog.js';
import { drawClusters, findClusters, listClusters } from './clusters.js';
import type { Output } from './destination.js';
import { prepareOrders } from './money.js';
import { presented, TableWriter } from './output.js';
import type { List } from './results.js';
import { CLUSTER_SORTS } from './schemas.js';
import type { TableName } from './tables.js';
import { sql } from './sql.js';
import type { Workbench } from '../../adapters/duckdb/workbench.js';

export interface Plan {
  policy: Policy;
  /** Epoch milliseconds. */
  now: number;
  tables: readonly TableName[];
  /** Without one, nothing is written. */
  output?: Output;
  /** Whether to gather the rows that the graph keeps. */
  keepsLists?: boolean;
  onProgress?(share: number): Promise<void>;
}

export interface Findings {
  counts: Record<string, number>;
  /** The number of rows in each folder. */
  written: Map<string, number>;
  lists: Map<string, List>;
}

const MAX_KEPT_ROWS = 10_000;
const HOUR_MS = 3_600_000;

const CLUSTER_COUNTS = `
  SELECT (SELECT count(*) FROM customers) AS customers,
    (SELECT count(*) FROM linked_members WHERE nth = 1) AS clusters,
    (SELECT count(*) FROM linked_members WHERE is_duplicate) AS duplicates,
    (SELECT count(DISTINCT identifier) FROM link_states WHERE is_hub) AS hubs,
    (SELECT count(*) FROM payments) AS payments`;

/** Everything that follows staging, which is the same for files and for the graph. */
export async function analyze(bench: Workbench, plan: Plan): Promise<Findings> {
  const { tables, output, keepsLists = false } = plan;
  // By the hour, so that two runs on the same data give the same tables.
  await bench.run(`SET VARIABLE now = epoch_ms(${Math.floor(plan.now / HOUR_MS) * HOUR_MS}::BIGINT)`);
  await findClusters(bench, plan.policy);
  await prepareOrders(bench);
  const [counts = {}] = await bench.rows<Findings['counts']>(
    `FROM (${CLUSTER_COUNTS}), (${sql('flow_counts')})`,
  );
  const findings: Findings = { counts, written: new Map(), lists: new Map() };

  const writer = output && new TableWriter(bench, output);
  const write = async (folder: string, script: string): Promise<void> => {
    if (writer) findings.written.set(folder, await writer.write(folder, await bench.lastQuery(script)));
  };
  const report = async (name: ReportName, by: Grouping): Promise<void> => {
    const query = readFileSync(new URL(`reports/${name}.sql`, import.meta.url), 'utf8');
    await bench.run(`SET VARIABLE counted_by = '${by}'; CREATE OR REPLACE TABLE report AS ${query}`);
    await write(`reports/${editionOf(name, by)}`, 'FROM report');
    if (keepsLists) findings.lists.set(editionOf(name, by), await firstRows(bench));
  };

  const steps: (() => Promise<unknown>)[] = [];
  for (const table of output ? new Set(tables) : []) {
    if (table === 'graph_clusters')
      steps.push(async () => write(table, await drawClusters(bench, plan.policy)));
    else if (table === 'neptune') {
      steps.push(
        () => write('neptune/vertices', sql('neptune_vertices')),
        () => bench.gather('seen_again', 'customer', sql('seen_again')),
        () => write('neptune/edges', sql('neptune_edges')),
      );
    } else if (table !== 'reports' && !(REPORT_NAMES as string[]).includes(table)) {
      steps.push(() => write(table, sql(table)));
    }
  }
  for (const name of REPORT_NAMES.filter((each) => tables.includes('reports') || tables.includes(each))) {
    for (const by of groupingsOf(name)) steps.push(() => report(name, by));
  }
  for (const sort of keepsLists ? CLUSTER_SORTS : []) {
    steps.push(async () => findings.lists.set(`clusters_by_${sort}`, await listClusters(bench, sort)));
  }
  try {
    for (const [done, step] of steps.entries()) {
      await plan.onProgress?.(done / steps.length);
      await step();
    }
    await writer?.publish();
  } catch (error) {
    await writer?.discard().catch(() => undefined);
    throw error;
  }
  return findings;
}

async function firstRows(bench: Workbench): Promise<List> {
  const query = await presented(bench, `FROM report LIMIT ${MAX_KEPT_ROWS}`, 'json');
  return { rows: await bench.rows(query), truncated: (await bench.count('report')) > MAX_KEPT_ROWS };
}
