import { heldAmong, isIdleHub } from '../../domain/clusters/cluster.js';
import type { Member, Neighbourhood } from '../../domain/clusters/cluster.js';
import { alertId, alertRecord, type AlertBody, type AlertRecord, readAlerts } from '../../store/alerts.js';
import type { Context } from '../contract/context.js';
import { costOf } from '../vouchers/cost.js';
import { type Change, changeOf, raisedOrChanged } from './change.js';
import { hubAlertId } from './hubs.js';

const RING = {
  kind: 'ring',
  severity: 'high',
  summary: 'So many accounts are linked to each other that they may be a ring.',
} as const;
const OPEN = { status: 'open', closed_by: undefined, merged_into: undefined } as const;

/** Of rings that merge, the alert that lives on: one that still needs work, someone's own, the oldest. */
function survivorOrder({ body: a, at }: AlertRecord, { body: b, at: otherAt }: AlertRecord): number {
  const rank = ({ status, assignee }: AlertBody): number => Number(status !== 'open') * 2 + Number(!assignee);
  return rank(a) - rank(b) || at - otherAt;
}

function statusOf(body: AlertBody, members: readonly Member[], isAction: boolean): Partial<AlertBody> {
  const verdicts = members.flatMap(({ verdict }) => verdict ?? []);
  const isByVerdict = body.closed_by === 'verdict';
  if (verdicts.length === members.length && (isByVerdict || (isAction && body.status === 'open')))
    return { status: verdicts.includes('fraud') ? 'confirmed' : 'dismissed', closed_by: 'verdict' };
  const hasOutgrown = isByVerdict
    ? verdicts.length * 2 <= members.length
    : members.length >= 2 * (body.dismissed_at_size ?? Infinity);
  return hasOutgrown ? OPEN : {};
}

/** A new alert, or the withdrawn one that has its id. */
async function freshAlert({ graph }: Context, root: Member): Promise<AlertRecord> {
  const id = alertId('ring', root.id);
  const [withdrawn] = await readAlerts(graph, [id]);
  return withdrawn ?? alertRecord(id, { ...RING, status: 'open', customer: root.id });
}

function shrunk(alert: AlertRecord, seen: Neighbourhood, members: readonly Member[]): Partial<AlertBody> {
  if (alert.body.status !== 'open') return { accounts: members.length };
  const hub = members.flatMap((member) => heldAmong(member, seen.hubs)).find((each) => isIdleHub(seen, each));
  return hub === undefined
    ? { status: 'withdrawn', summary: 'Too few of these accounts are still linked to be a ring.' }
    : {
        status: 'withdrawn',
        summary: 'What linked these accounts is now a hub.',
        merged_into: hubAlertId(hub),
      };
}

/**
 * The changes that leave a cluster with one ring alert if it is large enough. That alert's comes first.
 * `alerts` are the ring alerts about its members.
 */
export async function ringChanges(
  context: Context,
  seen: Neighbourhood,
  members: readonly Member[],
  alerts: readonly AlertRecord[],
  actor?: string,
): Promise<Change[]> {
  if (members.length < context.policy.ringSize)
    return alerts.map((alert) => changeOf(alert, shrunk(alert, seen, members), actor));

  const [standing, ...merged] = alerts.toSorted(survivorOrder);
  const alert = standing ?? (await freshAlert(context, members[0] as Member));
  // Whoever made a hub link has said already that it is a ring.
  const isKnown = members.some((member) => heldAmong(member, seen.hubs).some((hub) => seen.linking.has(hub)));
  const start = standing ? {} : { ...RING, ...OPEN, ...(isKnown && ({ status: 'confirmed' } as const)) };
  const fields = {
    ...start,
    ...statusOf({ ...alert.body, ...start }, members, actor !== undefined || !standing),
    accounts: members.length,
    vouchers: (await costOf(context, members)).toDuplicates.count,
  };
  const summary = 'This ring has merged with another.';
  return [
    raisedOrChanged(alert, fields, actor),
    ...merged.map((each) => changeOf(each, { status: 'withdrawn', summary, merged_into: alert.id }, actor)),
  ];
}
