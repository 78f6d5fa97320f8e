import { z } from 'zod';
import { EVENT_TYPES } from '../../store/events.js';
import type { PlacedEvent } from '../../store/feed.js';
import { isoTime, time } from '../contract/schemas.js';

const code = (description: string): z.ZodOptional<z.ZodString> => z.string().optional().meta({ description });

export const eventSchema = z
  .object({
    id: z.string().meta({ description: 'The same however often the event is read or delivered.' }),
    sequence: z.int().meta({ description: 'Its place in the feed, counted from 1.' }),
    type: z.enum(EVENT_TYPES).meta({ description: 'Pass over types that you do not know.' }),
    at: time,
    customer: z.string().nullable().meta({ description: 'Null if the event is about no one customer.' }),
    other_customer: code('Another customer whom it concerns.'),
    from: code('The decision, verdict or status before.'),
    to: code('The decision, verdict or status after.'),
    decision: code("The customer's `current_decision` after the change."),
    cause: code('What changed the decision.'),
    verdict: code('The verdict that was given.'),
    rule: code("The rule's id."),
    alert: code("The alert's id."),
    alert_kind: code("The alert's kind."),
    job: code("The job's id."),
    job_kind: code("The job's kind."),
    status: code("The alert's or the job's status."),
  })
  .meta({ id: 'Event' });

export const eventPageSchema = z
  .object({
    events: z.array(eventSchema),
    next_cursor: z.string().meta({ description: 'Never null: keep it, and ask with it next time.' }),
    has_more: z.boolean().meta({ description: 'Whether to ask again at once.' }),
  })
  .meta({ id: 'EventPage' });

export function presentEvent({ id, at, body }: PlacedEvent): z.infer<typeof eventSchema> {
  return { id, at: isoTime(at), ...body, customer: body.customer ?? null };
}
