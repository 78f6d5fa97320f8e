// What a verdict or a rule leaves behind, besides its own effect.
import type { Verdict } from '../../domain/clusters/cluster.js';
import type { DecisionChange } from '../../domain/decisions/decision.js';
import { preciseNow } from '../../adapters/runtime/clock.js';
import { type EventBody, eventRecord } from '../../store/events.js';
import { followUp, type FollowUp } from '../../store/follow-ups.js';
import type { Graph } from '../../store/graph.js';
import { dayOf, deleteRecords, findRecords, type GraphRecord } from '../../store/records.js';
import { chunks } from '../../domain/common/chunks.js';

export const RULING = 'ruling';

/** A reviewer's word on one customer's decision. */
export interface Ruling {
  customer: string;
  /** The kinds of evidence against them. Absent if they were `new` anyway, or the verdict was taken back. */
  evidence?: string[];
  isOverturned?: boolean;
  /** What an undo restores. */
  former?: { verdict?: Verdict; review?: string };
}

const EVENTS_PER_WRITE = 10;
const MAX_RECORDS = 100_000;
const RECORDS_PER_DELETE = 100;

/** `action` is the id of the review or rule. */
export function rulingsRecord(action: string, rulings: Ruling[]): GraphRecord<Ruling[]> {
  const at = preciseNow();
  const id = `${action}/${rulings[0]?.customer}`;
  return { kind: RULING, id, at, body: rulings, tags: [action], buckets: { [RULING]: dayOf(at) } };
}

export function findRulings(graph: Graph, action: string): Promise<GraphRecord<Ruling[]>[]> {
  return findRecords(graph, RULING, action, MAX_RECORDS);
}

export async function deleteRulings(graph: Graph, action: string): Promise<void> {
  const ids = (await findRulings(graph, action)).map(({ id }) => id);
  for (const some of chunks(ids, RECORDS_PER_DELETE)) await deleteRecords(graph, RULING, some);
}

export function decisionEvent(change: DecisionChange, cause: Pick<EventBody, 'cause' | 'rule'>): EventBody {
  return { type: 'decision.changed', ...change, decision: change.to, ...cause };
}

/** The events, and the follow-up that closes alerts. It carries those that do not fit the transaction. */
export function consequences(events: readonly EventBody[], about: FollowUp): GraphRecord[] {
  return [
    ...events.slice(0, EVENTS_PER_WRITE).map((event) => eventRecord(event)),
    followUp({ ...about, events: events.slice(EVENTS_PER_WRITE) }),
  ];
}
