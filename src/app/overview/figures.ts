import { DAY_MS } from '../../domain/clusters/seen.js';
import { totalOf } from '../../domain/vouchers/tally.js';
import { ALERT, type AlertBody, alertTags } from '../../store/alerts.js';
import type { Graph } from '../../store/graph.js';
import { type ListRequest, listRecords } from '../../store/lists.js';
import type { GraphRecord } from '../../store/records.js';
import { isoTime } from '../contract/schemas.js';
import { HOUR_MS } from '../jobs/periodic.js';
import { RULING, type Ruling } from '../reviews/rulings.js';
import { presentSum } from '../vouchers/present.js';
import { readRepeats } from '../vouchers/recount.js';
import type { Overview } from './schemas.js';

const [PAGE, MAX_RECORDS] = [1000, 20_000];

/** The latest first. */
async function readAll<Body>(
  graph: Graph,
  request: Omit<ListRequest, 'limit'>,
): Promise<{ records: GraphRecord<Body>[]; truncated: boolean }> {
  const records: GraphRecord<Body>[] = [];
  let cursor: string | undefined;
  do {
    const page = await listRecords<Body>(graph, { ...request, limit: PAGE, cursor });
    records.push(...page.items);
    cursor = page.nextCursor ?? undefined;
  } while (cursor && records.length < MAX_RECORDS);
  return { records, truncated: cursor !== undefined };
}

/** The largest group first. */
function byKind<Item>(items: readonly Item[], kindsOf: (item: Item) => string[]): [string, Item[]][] {
  const groups = new Map<string, Item[]>();
  for (const item of items)
    for (const kind of kindsOf(item)) if (!groups.get(kind)?.push(item)) groups.set(kind, [item]);
  return [...groups].sort(([one, a], [other, b]) => b.length - a.length || one.localeCompare(other));
}

export async function moneyFigures(graph: Graph): Promise<Overview['money']> {
  const { at, overall } = await readRepeats(graph);
  const months = overall ?? {};
  return {
    refused: presentSum(totalOf(months, 'refused')),
    lost: presentSum(totalOf(months, 'repeats')),
    months: Object.keys(months)
      .sort()
      .map((month) => ({
        month,
        refused: presentSum(months[month]?.refused),
        lost: presentSum(months[month]?.repeats),
      })),
    counted_at: isoTime(overall && at),
  };
}

export async function decisionFigures(graph: Graph, days: number): Promise<Overview['decisions']> {
  const { records, truncated } = await readAll<Ruling[]>(graph, {
    kind: RULING,
    from: Date.now() - days * DAY_MS,
  });
  const latest = new Map(records.reverse().flatMap(({ body }) => body.map((each) => [each.customer, each])));
  const rulings = [...latest.values()].filter(({ evidence }) => evidence);
  const count = (some: Ruling[]): Record<'reviewed' | 'overturned', number> => ({
    reviewed: some.length,
    overturned: some.filter(({ isOverturned }) => isOverturned).length,
  });
  const evidence = byKind(rulings, (each) => each.evidence ?? []).map(([kind, some]) => ({
    kind,
    ...count(some),
  }));
  return { days, ...count(rulings), evidence, truncated };
}

export async function queueFigures(graph: Graph): Promise<Overview['queue']> {
  const { records, truncated } = await readAll<AlertBody>(graph, {
    kind: ALERT,
    tags: [alertTags.status('open')],
    without: [alertTags.gathered],
  });
  const now = Date.now();
  const hours = (alert?: GraphRecord): number | null =>
    alert ? Math.max(0, Math.round(((now - alert.at) / HOUR_MS) * 10) / 10) : null;
  const count = (some: GraphRecord<AlertBody>[]): Omit<Overview['queue'], 'kinds' | 'truncated'> => ({
    open: some.length,
    unassigned: some.filter(({ body }) => !body.assignee).length,
    over_1_day: some.filter(({ at }) => now - at > DAY_MS).length,
    over_7_days: some.filter(({ at }) => now - at > 7 * DAY_MS).length,
    median_hours: hours(some[Math.floor(some.length / 2)]),
    oldest_hours: hours(some.at(-1)),
  });
  const kinds = byKind(records, ({ body }) => [body.kind]).map(([kind, some]) => ({ kind, ...count(some) }));
  return { ...count(records), kinds, truncated };
}
