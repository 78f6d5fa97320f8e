// A write that bears on alerts leaves a follow-up in its own transaction. So checkout never waits for an alert that
// many signups share, and a crash loses none.
import { randomUUID } from 'node:crypto';
import { preciseNow } from '../adapters/runtime/clock.js';
import type { EventBody } from './events.js';
import type { Graph } from './graph.js';
import { deleteRecords, findRecords, type GraphRecord } from './records.js';

export interface FollowUp {
  /** Whose clusters and hubs to look at. */
  customers?: string[];
  /** Those that a batch met, under its own policy: `kindred load` may have another than the service. */
  hubs?: string[];
  /** The customers whose signup was sent to review. */
  reviews?: string[];
  /** Alerts whose gathered reviews need counting. */
  alerts?: string[];
  /** The reviewer who acted; the alert whose status they set; or the alert of the hub that their rule names. */
  actor?: string;
  moved?: string;
  ruled?: string;
  /** The events that were too many for the transaction. */
  events?: EventBody[];
  /** Then only rings and hubs matter, and other follow-ups go first. */
  isBackfill?: boolean;
}

const FOLLOW_UP = 'follow_up';
const [LIVE, BACKFILL] = ['live', 'backfill'];
const [LIVE_PER_TURN, BACKFILLS_PER_TURN] = [100, 4];

export function followUp(body: FollowUp): GraphRecord<FollowUp> {
  return {
    kind: FOLLOW_UP,
    id: randomUUID(),
    at: preciseNow(),
    body,
    tags: [body.isBackfill ? BACKFILL : LIVE],
  };
}

/** Some that are waiting, the oldest of them first. */
export async function findFollowUps(graph: Graph): Promise<GraphRecord<FollowUp>[]> {
  const live = await findRecords<FollowUp>(graph, FOLLOW_UP, LIVE, LIVE_PER_TURN);
  if (live.length > 0) return live.sort((a, b) => a.at - b.at);
  return findRecords(graph, FOLLOW_UP, BACKFILL, BACKFILLS_PER_TURN);
}

export function deleteFollowUps(graph: Graph, done: readonly GraphRecord[]): Promise<void> {
  return deleteRecords(
    graph,
    FOLLOW_UP,
    done.map(({ id }) => id),
  );
}
