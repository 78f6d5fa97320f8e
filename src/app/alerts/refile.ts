import { ALERT, type AlertBody, readAlerts } from '../../store/alerts.js';
import { followUp } from '../../store/follow-ups.js';
import type { Graph } from '../../store/graph.js';
import { listRecords, type Page } from '../../store/lists.js';
import { createRecords, type GraphRecord, readRecords } from '../../store/records.js';
import { HOUR_MS, type PeriodicTask } from '../jobs/periodic.js';
import { changeOf, saveChanges, StaleAlert } from './change.js';

const [MIGRATION, BY_STAKE] = ['migration', 'alerts-by-stake'];
const PAGE = 100;

/** Puts an earlier release's alerts in the order by stake, and has its open reviews gathered. Once, but repeatable. */
async function refileAlerts(graph: Graph, signal: AbortSignal): Promise<void> {
  if ((await readRecords(graph, MIGRATION, [BY_STAKE])).length > 0) return;
  for (let cursor: string | null | undefined; cursor !== null;) {
    if (signal.aborted) return;
    const page: Page<GraphRecord<AlertBody>> = await listRecords(graph, { kind: ALERT, limit: PAGE, cursor });
    // A graph that had no alerts is left unmarked, so that starting writes nothing.
    if (page.items.length === 0 && cursor === undefined) return;
    const alerts = await readAlerts(
      graph,
      page.items.map(({ id }) => id),
    );
    const customers = alerts.flatMap(({ body }) =>
      body.kind === 'signup_review' && body.status === 'open' ? (body.customer ?? []) : [],
    );
    if (customers.length > 0) await createRecords(graph, [followUp({ customers })]);
    try {
      await saveChanges(
        graph,
        alerts.map((alert) => changeOf(alert, {})),
      );
      cursor = page.nextCursor;
    } catch (error) {
      if (!(error instanceof StaleAlert)) throw error;
    }
  }
  await createRecords(graph, [{ kind: MIGRATION, id: BY_STAKE, at: Date.now(), body: null }]);
}

export const alertRefiling: PeriodicTask = {
  name: 'refile alerts',
  everyMs: HOUR_MS,
  run: ({ graph }, signal) => refileAlerts(graph, signal),
};
