import { DAY_MS } from '../../domain/clusters/seen.js';
import { dropFirstEvents, placeEvents } from '../../store/feed.js';
import type { PlacedEvent } from '../../store/feed.js';
import { HOUR_MS } from '../jobs/periodic.js';
import type { PeriodicTask } from '../jobs/periodic.js';
import { readProgress } from './webhooks.js';

/** Drops events that are past their days, unless a webhook still waits for them. */
export const eventRetention: PeriodicTask = {
  name: 'event retention',
  everyMs: HOUR_MS,
  async run({ graph, settings }, signal) {
    // Where no one reads the feed, nothing else gives events their places.
    while (!signal.aborted && (await placeEvents(graph)));
    const webhooks = await Promise.all(settings.webhooks.map(({ name }) => readProgress(graph, name)));
    const delivered = Math.min(...webhooks.map(({ body }) => body.delivered));
    const oldest = Date.now() - settings.eventDays * DAY_MS;
    const isExpired = ({ at, body }: PlacedEvent): boolean => at < oldest && body.sequence <= delivered;
    while (!signal.aborted && (await dropFirstEvents(graph, isExpired)));
  },
};
