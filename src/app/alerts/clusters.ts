// Brings the alerts about some clusters into line with them. It goes by how things stand, so it can be repeated.
import { heldAmong, isIdleHub, splitIntoClusters } from '../../domain/clusters/cluster.js';
import type { Member, Neighbourhood } from '../../domain/clusters/cluster.js';
import { type Decision, standings } from '../../domain/decisions/decision.js';
import { alertId, alertRecord, findAlertsAbout } from '../../store/alerts.js';
import type { AlertBody, AlertRecord } from '../../store/alerts.js';
import { followUp, type FollowUp } from '../../store/follow-ups.js';
import { createRecords } from '../../store/records.js';
import type { Context } from '../contract/context.js';
import { type Change, raisedOrChanged, saveChanges } from './change.js';
import { Gatherer, recountGathered } from './gathering.js';
import { hubAlertId, keepHubs } from './hubs.js';
import { ringChanges } from './rings.js';

function reviewAlert(customer: string): AlertRecord {
  const summary = "This customer's signup needs a reviewer's decision.";
  const body = { kind: 'signup_review', status: 'open', severity: 'medium', summary, customer } as const;
  return alertRecord(alertId('signup_review', customer), body);
}

/** Of a review or a late duplicate. Only a reviewer's action lets a verdict close one, so an old verdict hides no news. */
function statusOf(
  { kind, status, closed_by }: AlertBody,
  { verdict }: Member,
  decision: Decision | undefined,
  isAction: boolean,
): Partial<AlertBody> {
  if (status !== 'open' && closed_by !== 'verdict' && closed_by !== 'evidence') return {};
  if (isAction || closed_by === 'verdict') {
    if (verdict === 'fraud') return { status: 'confirmed', closed_by: 'verdict' };
    if (verdict === 'legitimate' && decision === 'new') return { status: 'dismissed', closed_by: 'verdict' };
  }
  if (decision === (kind === 'signup_review' ? 'review' : 'duplicate'))
    return { status: 'open', closed_by: undefined };
  return { status: decision === 'duplicate' ? 'confirmed' : 'dismissed', closed_by: 'evidence' };
}

/** The standing alerts of these customers, the oldest first, and those that `reviews` lack. */
async function alertsOf(
  { graph }: Context,
  members: readonly Member[],
  reviews: ReadonlySet<string>,
): Promise<AlertRecord[]> {
  const ids = members.map(({ id }) => id);
  const stored = await findAlertsAbout(graph, ids);
  const known = new Set(stored.map(({ id }) => id));
  const lacking = ids.flatMap((id) => (reviews.has(id) ? reviewAlert(id) : []));
  return [...stored.sort((a, b) => a.at - b.at), ...lacking.filter(({ id }) => !known.has(id))];
}

export async function keepAlertsOf(
  context: Context,
  seen: Neighbourhood,
  { reviews = [], actor, isBackfill }: FollowUp,
): Promise<void> {
  const { graph, policy } = context;
  const hubAlerts = await keepHubs(
    context,
    [...seen.hubs].filter((hub) => isIdleHub(seen, hub)),
  );
  const clusters = splitIntoClusters(seen).filter(({ length }) => !isBackfill || length >= policy.ringSize);
  const members = new Map(
    clusters.flatMap((cluster) => cluster.map((member) => [member.id, { member, cluster }] as const)),
  );
  const alertsIn = new Map<Member[], AlertRecord[]>(clusters.map((cluster) => [cluster, []]));
  for (const alert of await alertsOf(context, clusters.flat(), new Set(reviews)))
    alertsIn.get(members.get(alert.body.customer ?? '')?.cluster ?? [])?.push(alert);

  const decisions = standings(seen);
  const gatherer = new Gatherer(graph, hubAlerts);
  const changes: Change[] = [];
  for (const [cluster, alerts] of alertsIn) {
    const rings = alerts.filter(({ body }) => body.kind === 'ring');
    const ofRings = await ringChanges(context, seen, cluster, rings, actor);
    changes.push(...ofRings);
    for (const alert of alerts.filter(({ body }) =>
      ['signup_review', 'late_duplicate'].includes(body.kind),
    )) {
      const member = members.get(alert.body.customer ?? '')?.member as Member;
      const fields = statusOf(alert.body, member, decisions.get(member.id)?.decision, actor !== undefined);
      if (alert.body.kind === 'signup_review' && fields.status === 'open') {
        const hubs = heldAmong(member, seen.hubs).map(hubAlertId);
        const parent = await gatherer.parentOf(alert, hubs, cluster[0]?.id ?? '', ofRings[0]?.after);
        Object.assign(fields, { parent, hub_alert: hubs[0] });
      }
      changes.push(raisedOrChanged(alert, fields, actor));
    }
  }
  await saveChanges(graph, changes, actor);

  const parents = changes.flatMap(({ before, after }) => [
    before?.body.parent,
    after.body.parent,
    after.body.gathered ? after.id : undefined,
  ]);
  await recountGathered(graph, [...new Set(parents.filter((id) => id !== undefined))]);
  // Another instance may just have raised one for a part of the same ring.
  const raised = changes.filter(({ before, after }) => !before && after.body.kind === 'ring');
  if (raised.length > 0)
    await createRecords(graph, [
      followUp({ customers: raised.flatMap(({ after }) => after.body.customer ?? []) }),
    ]);
}
