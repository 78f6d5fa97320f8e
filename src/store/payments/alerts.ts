import type { Graph } from '../graph.js';
import { sizeOf } from '../records.js';
import type { GraphRecord } from '../records.js';
import { readRevised, swapRecords } from '../revisions.js';

export interface ReadAlert<Alert> {
  alert: Alert;
  /** The revision that it was read at. Absent for a new one. */
  before?: string;
  /** To create in the same transaction as it is written. */
  creating?: readonly GraphRecord[];
}

export async function readAlerts<Alert extends GraphRecord>(
  graph: Graph,
  ids: readonly string[],
): Promise<Map<string, ReadAlert<Alert>>> {
  const alerts = await readRevised(graph, 'alert', ids);
  return new Map(
    alerts.map(({ revision, ...alert }) => [alert.id, { alert: alert as Alert, before: revision }]),
  );
}

/** Resolves to false if one of them has changed since it was read. Others may have been written. */
export async function writeAlerts(graph: Graph, alerts: readonly ReadAlert<GraphRecord>[]): Promise<boolean> {
  const recordsIn = ({ alert, creating = [] }: ReadAlert<GraphRecord>): number =>
    creating.reduce((sum, record) => sum + sizeOf(record), sizeOf(alert));
  for (const some of graph.batches(alerts, recordsIn)) {
    const records = some.map(({ alert, before }) => ({ ...alert, revision: before }));
    if (!(await swapRecords(graph, records, { creating: some.flatMap(({ creating = [] }) => creating) })))
      return false;
  }
  return true;
}
