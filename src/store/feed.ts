// Events in the order in which readers get them. A place is given after an event's commit, by a compare-and-set on the
// feed's one vertex, so places have no gaps and no event can appear behind a reader, whatever the writers' clocks say.
import { chunks } from '../domain/common/chunks.js';
import { EVENT, type EventBody, isOnceOnly, PENDING } from './events.js';
import { LOOKUP } from './format.js';
import type { Graph } from './graph.js';
import { deleteRecords, findRecords, tagLookup } from './records.js';
import { findRevised, readRevised, type Revised, swapRecords, toRevised } from './revisions.js';

/** The places of the events that are kept. With none, `first` is one past `last`. */
export interface Extent {
  first: number;
  last: number;
}

export type PlacedEvent = Revised<EventBody & { sequence: number }>;

const EVENTS_PER_WRITE = 25;
const PENDING_PER_READ = 500;
/** The most that are put in order of time. A longer backlog still loses none. */
const MAX_SORTED = 100_000;
const EXPIRED = 'expired';

const placeTag = (sequence: number): string => `place/${sequence}`;

async function readHead(graph: Graph): Promise<Revised<Extent>> {
  const [head] = await readRevised<Extent>(graph, 'feed', [EVENT]);
  return head ?? { kind: 'feed', id: EVENT, at: 0, body: { first: 1, last: 0 } };
}

export async function readExtent(graph: Graph): Promise<Extent> {
  return (await readHead(graph)).body;
}

async function readPending(graph: Graph): Promise<Revised<EventBody>[]> {
  const rows = await graph.read('readPendingEvents', (g) =>
    g
      .V()
      .has(LOOKUP, tagLookup(EVENT, PENDING))
      .limit(MAX_SORTED)
      .order()
      .by('sort')
      .limit(PENDING_PER_READ)
      .valueMap(),
  );
  return rows.map(toRevised<EventBody, never>);
}

/** Gives places to the oldest events that lack one. Resolves to whether more may be waiting. */
export async function placeEvents(graph: Graph): Promise<boolean> {
  const pending = await readPending(graph);
  if (pending.length === 0) return false;
  let head = await readHead(graph);
  for (const some of chunks(pending, EVENTS_PER_WRITE)) {
    const placed = some.map((event, i) => {
      const sequence = head.body.last + i + 1;
      return { ...event, body: { ...event.body, sequence }, tags: [placeTag(sequence)] };
    });
    const next = { ...head, body: { ...head.body, last: head.body.last + some.length } };
    const revision = await swapRecords(graph, [next, ...placed]);
    if (revision === undefined) return true;
    head = { ...next, revision };
  }
  return pending.length === PENDING_PER_READ;
}

/** Those that are kept of the `count` places that start at `from`, in order. */
export async function readEvents(graph: Graph, from: number, count: number): Promise<PlacedEvent[]> {
  const tags = Array.from({ length: count }, (_, i) => placeTag(from + i));
  const events = await findRevised<PlacedEvent['body']>(graph, EVENT, tags, count);
  return events.sort((a, b) => a.body.sequence - b.body.sequence);
}

/** Drops a few of the first events, while they are `expired`. Resolves to whether there were any. */
export async function dropFirstEvents(
  graph: Graph,
  expired: (event: PlacedEvent) => boolean,
): Promise<boolean> {
  const head = await readHead(graph);
  const events = await readEvents(graph, head.body.first, EVENTS_PER_WRITE);
  const kept = events.findIndex((event) => !expired(event));
  // An empty vertex stays for a once-only event, or it could happen again.
  const emptied = (kept < 0 ? events : events.slice(0, kept)).map((event) => ({
    ...event,
    body: null,
    tags: isOnceOnly(event) ? [] : [EXPIRED],
  }));
  const next = { ...head, body: { ...head.body, first: head.body.first + emptied.length } };
  if (emptied.length > 0) await swapRecords(graph, [next, ...emptied]);
  const ids = (await findRecords(graph, EVENT, EXPIRED, EVENTS_PER_WRITE)).map(({ id }) => id);
  await deleteRecords(graph, EVENT, ids);
  return emptied.length + ids.length > 0;
}
