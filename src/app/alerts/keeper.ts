// Works through the follow-ups that writes leave. Any instance may take any, and two may take the same.
import { setTimeout as sleep } from 'node:timers/promises';
import { describeFault } from '../../adapters/runtime/log.js';
import type { Neighbourhood } from '../../domain/clusters/cluster.js';
import { placeInLine } from '../../domain/decisions/line.js';
import { createRecords } from '../../store/records.js';
import { readAlerts } from '../../store/alerts.js';
import { GraphError } from '../../store/connection/types.js';
import { eventRecord } from '../../store/events.js';
import { deleteFollowUps, findFollowUps, type FollowUp } from '../../store/follow-ups.js';
import type { GraphRecord } from '../../store/records.js';
import { walk } from '../../store/walk.js';
import type { Context } from '../contract/context.js';
import type { PeriodicTask } from '../jobs/periodic.js';
import { StaleAlert } from './change.js';
import { keepAlertsOf } from './clusters.js';
import { passStatusDown, recountGathered } from './gathering.js';
import { followRule, keepHubs } from './hubs.js';

const TIMEOUT_MS = 60_000;
const CUSTOMERS_PER_WALK = 128;
const MAX_STALE_TURNS = 5;

/** Every cluster of these customers, in as few walks as keep within the limit. */
async function* neighbourhoodsOf(
  { graph, policy, settings }: Context,
  customers: readonly string[],
): AsyncGenerator<Neighbourhood> {
  for (let [left, size] = [customers, CUSTOMERS_PER_WALK]; left.length > 0;) {
    const from = left.slice(0, size);
    const seen = await walk(graph, policy, { from, limit: settings.walkLimit });
    if (seen.truncated && from.length > 1) {
      size = Math.ceil(from.length / 4);
      continue;
    }
    yield placeInLine(seen, []).after;
    const met = new Set([...from, ...seen.members.map(({ id }) => id)]);
    [left, size] = [left.filter((id) => !met.has(id)), Math.min(size * 2, CUSTOMERS_PER_WALK)];
  }
}

async function work(context: Context, followUps: readonly GraphRecord<FollowUp>[]): Promise<void> {
  const { graph } = context;
  const events = followUps.flatMap(({ id, body }) =>
    (body.events ?? []).map((event, index) => eventRecord(event, `${id}/${index}`)),
  );
  await createRecords(graph, events);

  const { actor, isBackfill, moved, ruled } = followUps[0]?.body ?? {};
  const all = (key: 'customers' | 'hubs' | 'reviews' | 'alerts'): string[] => [
    ...new Set(followUps.flatMap(({ body }) => body[key] ?? [])),
  ];
  for (const alert of await readAlerts(graph, moved ? [moved] : []))
    await passStatusDown(graph, alert, actor);
  for (const alert of await readAlerts(graph, ruled ? [ruled] : [])) await followRule(context, alert, actor);
  await keepHubs(context, all('hubs'));
  for await (const seen of neighbourhoodsOf(context, all('customers')))
    await keepAlertsOf(context, seen, { reviews: all('reviews'), actor, isBackfill });
  await recountGathered(graph, all('alerts'));
  await deleteFollowUps(graph, followUps);
}

/** Resolves to whether there was anything to do. Reviewers' actions go one by one, and all else together. */
async function takeTurn(context: Context): Promise<boolean> {
  const waiting = await findFollowUps(context.graph);
  const others = waiting.filter(({ body }) => body.actor === undefined);
  for (const action of waiting.filter((each) => !others.includes(each))) await work(context, [action]);
  if (others.length > 0) await work(context, others);
  return waiting.length > 0;
}

/** Until none is waiting. What a failure leaves is taken up next time. */
async function workFollowUps(outer: Context, signal: AbortSignal): Promise<void> {
  const context = { ...outer, graph: outer.graph.allowingEach(TIMEOUT_MS) };
  for (let staleTurns = 0; staleTurns < MAX_STALE_TURNS && !signal.aborted;) {
    try {
      if (!(await context.locks.hold(['follow-ups'], Infinity, () => takeTurn(context)))) return;
      staleTurns = 0;
    } catch (error) {
      if (!(error instanceof StaleAlert)) throw error;
      staleTurns++;
    }
  }
}

/** For a request about alerts, so that it sees what earlier writes have caused. Behind a long backlog it goes on without. */
export async function catchUp(context: Context): Promise<void> {
  const signal = AbortSignal.timeout(Math.ceil(context.graph.timeoutMs / 2));
  const done = new AbortController();
  const worked = workFollowUps(context, signal).catch((error: unknown) => {
    if (!(error instanceof GraphError)) context.log.error(describeFault(error), 'keeping alerts failed');
  });
  const waited = sleep(context.graph.timeoutMs / 2, undefined, done).catch(() => undefined);
  await Promise.race([worked, waited]).finally(() => done.abort());
}

export const alertKeeper: PeriodicTask = { name: 'alerts', everyMs: 1000, run: workFollowUps };
