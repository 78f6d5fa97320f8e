import { z } from 'zod';
import { decodeCursor, encodeCursor } from '../../domain/common/cursor.js';
import { Problem } from '../../domain/common/problem.js';
import { placeEvents, readEvents, readExtent } from '../../store/feed.js';
import type { Extent } from '../../store/feed.js';
import { catchUp } from '../alerts/keeper.js';
import type { Context } from '../contract/context.js';
import { presentEvent } from './schemas.js';
import type { eventPageSchema } from './schemas.js';

/** The last event read. Its id tells when a restored backup has given its place to another. */
const position = z.tuple([z.int().min(0), z.string()]);

/** The feed's extent once it reaches `wanted`, or holds every event that was committed before the call. */
export async function extendFeed({ graph, locks }: Context, wanted: number): Promise<Extent> {
  return locks.hold(['feed'], graph.deadline, async () => {
    for (;;) {
      const mayBeMore = await placeEvents(graph);
      const extent = await readExtent(graph);
      if (!mayBeMore || extent.last >= wanted) return extent;
    }
  });
}

export async function listEvents(
  context: Context,
  limit: number,
  cursor: string | undefined,
): Promise<z.infer<typeof eventPageSchema>> {
  await catchUp(context);
  const { graph } = context;
  const given = decodeCursor(cursor, position);
  const [after, lastId] = given ?? [(await readExtent(graph)).first - 1, ''];
  const { last } = await extendFeed(context, after + limit + 1);
  const count = Math.max(0, Math.min(limit, last - after));
  const read = await readEvents(graph, after, count + 1);
  const events = read.filter(({ body }) => body.sequence > after);
  const isAnother = lastId !== '' && read[0]?.body.sequence === after && read[0].id !== lastId;
  if (given && (after > last || isAnother || events.length < count)) {
    throw new Problem(
      410,
      'cursor_expired',
      'Events after this cursor are no longer kept, or the graph was restored from a backup. Start again without a cursor.',
    );
  }
  return {
    events: events.map(presentEvent),
    next_cursor: encodeCursor([after + count, count > 0 ? (events.at(-1)?.id ?? '') : lastId]),
    has_more: last > after + count,
  };
}
