import { randomUUID } from 'node:crypto';
import { preciseNow } from '../adapters/runtime/clock.js';
import { digest } from './format.js';
import type { GraphRecord } from './records.js';

export const EVENT = 'event';
/** The tag of an event that has no place in the feed yet. */
export const PENDING = 'pending';
const ONCE = 'once-';

export const EVENT_TYPES = [
  'decision.changed',
  'verdict.given',
  'alert.raised',
  'alert.updated',
  'job.finished',
] as const;

/** Ids and codes only: events leave the service, and erasure does not reach them. */
export interface EventBody {
  type: (typeof EVENT_TYPES)[number];
  customer?: string;
  other_customer?: string;
  from?: string;
  to?: string;
  decision?: string;
  cause?: string;
  verdict?: string;
  rule?: string;
  alert?: string;
  alert_kind?: string;
  job?: string;
  job_kind?: string;
  status?: string;
}

/**
 * An event. Write it in the transaction that makes the change. With an `id`, it happens once however often
 * it is written. It is in no list, so writers share no vertex: it gets its place in the feed after its commit.
 */
export function eventRecord(body: EventBody, id?: string): GraphRecord<EventBody> {
  return {
    kind: EVENT,
    id: id === undefined ? randomUUID() : ONCE + digest(id),
    at: preciseNow(),
    body,
    tags: [PENDING],
  };
}

export function isOnceOnly({ id }: GraphRecord): boolean {
  return id.startsWith(ONCE);
}
