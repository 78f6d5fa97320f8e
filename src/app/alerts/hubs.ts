import { alertId, alertRecord, type AlertBody, type AlertRecord, readAlerts } from '../../store/alerts.js';
import { followUp } from '../../store/follow-ups.js';
import { readHolderIds } from '../../store/holders.js';
import { readIdentifiers } from '../../store/identifiers.js';
import type { Context } from '../contract/context.js';
import { changeOf, raisedOrChanged, saveChanges } from './change.js';

export const hubAlertId = (identifier: string): string => alertId('hub', identifier);

function newAlert(identifier: string): AlertRecord {
  const summary = 'This identifier has become a hub, so it no longer links its holders. It may be a ring.';
  const body = { kind: 'hub', status: 'open', severity: 'medium', summary } as const;
  return alertRecord(hubAlertId(identifier), body, { identifier });
}

/** Raises or counts again the alerts of hubs that link no one, and resolves to them by id. */
export async function keepHubs(
  { graph, settings }: Context,
  hubs: readonly string[],
): Promise<Map<string, AlertRecord>> {
  const alerts = new Map((await readAlerts(graph, hubs.map(hubAlertId))).map((each) => [each.id, each]));
  for (const hub of hubs) {
    const alert = alerts.get(hubAlertId(hub)) ?? newAlert(hub);
    const holders = await readHolderIds(graph, hub, settings.walkLimit);
    const change = raisedOrChanged(alert, { accounts: holders.length });
    // Until now it linked its holders, who may have had a ring's alert.
    const isNew = alert.body.accounts === undefined;
    await saveChanges(graph, [change], undefined, isNew ? [followUp({ customers: holders })] : []);
    alerts.set(alert.id, change.after);
  }
  return alerts;
}

/** A rule on a hub closes its alert, and undoing the rule opens it again. */
export async function followRule(
  { graph, policy }: Context,
  alert: AlertRecord,
  actor?: string,
): Promise<void> {
  const { status, closed_by } = alert.body;
  if (status !== 'open' && closed_by !== 'evidence') return;
  const [state] = await readIdentifiers(graph, policy, [alert.personal?.identifier ?? ''], 1);
  const { hasIgnoreRule, hasLinkRule } = state?.facts ?? {};
  const fields: Partial<AlertBody> =
    hasIgnoreRule || hasLinkRule
      ? { status: hasIgnoreRule ? 'dismissed' : 'confirmed', closed_by: 'evidence' }
      : { status: 'open', closed_by: undefined };
  await saveChanges(graph, [changeOf(alert, fields, actor)], actor);
}
