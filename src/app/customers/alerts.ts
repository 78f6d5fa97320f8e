import type { Neighbourhood } from '../../domain/clusters/cluster.js';
import { type LateDuplicate, lateDuplicates } from '../../domain/decisions/decision.js';
import type { Placement } from '../../domain/decisions/line.js';
import type { Policy } from '../../domain/policy/policy.js';
import { alertEvents, alertId, alertRecord, type AlertRecord } from '../../store/alerts.js';
import { eventRecord } from '../../store/events.js';
import { followUp } from '../../store/follow-ups.js';
import type { GraphRecord } from '../../store/records.js';

export function lateDuplicateAlert({ customer, earlier, isOwnChange }: LateDuplicate): AlertRecord {
  return alertRecord(alertId('late_duplicate', customer, earlier), {
    kind: 'late_duplicate',
    status: 'open',
    severity: 'high',
    summary: isOwnChange
      ? "This customer's own later change has made them a duplicate."
      : 'This customer and another were each new, and have since been linked by a change that neither made.',
    customer,
    other_customer: earlier,
  });
}

/** The alert, and the events that tell the shop. */
export function lateDuplicateRecords(late: LateDuplicate): GraphRecord[] {
  const { customer, from } = late;
  const alert = lateDuplicateAlert(late);
  const change = { customer, from, to: 'duplicate', decision: 'duplicate' };
  return [
    eventRecord({ type: 'decision.changed', cause: 'late_duplicate', alert: alert.id, ...change }, alert.id),
    ...alertEvents(alert),
    alert,
  ];
}

function mayRaiseAlerts({ ringSize }: Policy, { members, hubs }: Neighbourhood): boolean {
  return members.length >= ringSize || hubs.size > 0;
}

/** What is stored with a placement: the duplicates that it made, and a follow-up for any ring, hub or `reviews`. */
export function placementRecords(
  policy: Policy,
  { before, after, moves }: Placement,
  reviews: string[] = [],
): GraphRecord[] {
  const changed = moves.filter(({ changes }) => changes.length > 0).map(({ id }) => id);
  const needsFollowUp = reviews.length > 0 || (changed.length > 0 && mayRaiseAlerts(policy, after));
  return [
    ...(needsFollowUp ? [followUp({ customers: [...new Set([...changed, ...reviews])], reviews })] : []),
    ...(before ? lateDuplicates(before, after, new Set(changed)).flatMap(lateDuplicateRecords) : []),
  ];
}
