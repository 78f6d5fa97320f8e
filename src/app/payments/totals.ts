import { Tally } from '../../domain/payments/money.js';
import type { Total } from '../../domain/payments/money.js';
import type { Status } from '../../domain/payments/payment.js';
import { GraphError } from '../../store/connection/types.js';
import type { Graph } from '../../store/graph.js';
import { keepDay, readKeptDays } from '../../store/payments/days.js';
import { DAY_MS, HOUR_MS, utcDayOf } from './calendar.js';
import { boundsOf, daysWithin, readEntries, shards } from './scan.js';
import type { TotalsQuery } from './schemas.js';
import { lookups } from './stored.js';
import type { Entry } from './stored.js';

type DayTotals = Partial<Record<Status, Total[]>>;

/** Live payments revise no day, so they share no lock. The hour between the two allows for clocks and slow writes. */
const [REVISED_AFTER_MS, KEPT_AFTER_MS] = [HOUR_MS, 2 * HOUR_MS];

/** Of these days, those whose totals may have been kept. */
export function toRevise(days: Iterable<string>): string[] {
  const firstOpen = utcDayOf(Date.now() - REVISED_AFTER_MS);
  return [...new Set(days)].filter((day) => day < firstOpen);
}

/** Whole days that are past count by their kept totals, and the rest payment by payment. */
export async function totalPayments(graph: Graph, query: TotalsQuery): Promise<Total[]> {
  const { status = 'completed', sender, from = -Infinity, to = Infinity } = query;
  const bounds = boundsOf(query);
  const tally = new Tally();
  const addAll = async (found: AsyncGenerator<Entry[]>): Promise<void> => {
    for await (const entries of found)
      for (const entry of entries) if (entry.status === status) tally.add(entry);
  };
  if (sender !== undefined) {
    await addAll(readEntries(graph, [[[lookups.sender(sender)]]], bounds));
    return tally.totals();
  }

  const end = Math.min(to, Date.now() - KEPT_AFTER_MS);
  const isWhole = (day: string): boolean => Date.parse(day) >= from && Date.parse(day) + DAY_MS <= end;
  const days = await daysWithin(graph, bounds);
  // A payment can move to an earlier day but never to another shard, so one shard at a time meets it once.
  const addDays = async (some: string[]): Promise<void> => {
    for (const shard of some.length > 0 ? shards : []) {
      const stretches = some.map((day) => [[lookups.day(day, shard)]]);
      await addAll(readEntries(graph, stretches, bounds));
    }
  };
  await addDays(days.filter((day) => !isWhole(day)));
  const kept = await readKeptDays<DayTotals>(graph, days.filter(isWhole));
  for (const day of days.filter(isWhole)) {
    const { revision = '', totals = await sumDay(graph, day, revision) } = kept.get(day) ?? {};
    for (const total of totals[status] ?? []) tally.add(total, total.count);
  }
  return tally.totals();
}

/** Never on a replica, which could lack payments that the revision stands for. */
async function sumDay(graph: Graph, day: string, revision: string): Promise<DayTotals> {
  const tallies = new Map<Status, Tally>();
  const stretches = shards.map((shard) => [[lookups.day(day, shard)]]);
  for await (const entries of readEntries(graph, stretches)) {
    for (const entry of entries) {
      if (!tallies.has(entry.status)) tallies.set(entry.status, new Tally());
      tallies.get(entry.status)?.add(entry);
    }
  }
  const totals = Object.fromEntries([...tallies].map(([status, tally]) => [status, tally.totals()]));
  await keepDay(graph, day, { revision, totals }).catch((error: unknown) => {
    // A full graph still answers.
    if (!(error instanceof GraphError && error.failure === 'full')) throw error;
  });
  return totals;
}
