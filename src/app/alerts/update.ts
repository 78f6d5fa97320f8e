import type { z } from 'zod';
import { notFound, Problem } from '../../domain/common/problem.js';
import { type AlertRecord, readAlerts, revisionOf } from '../../store/alerts.js';
import { followUp } from '../../store/follow-ups.js';
import type { Context } from '../contract/context.js';
import { changeOf, saveChanges, StaleAlert } from './change.js';
import { catchUp } from './keeper.js';
import type { alertChange } from './schemas.js';

/** As it stands now. With a `revision`, it is refused if a colleague has changed it since. */
export async function findAlert(context: Context, id: string, revision?: number): Promise<AlertRecord> {
  await catchUp(context);
  const [alert] = await readAlerts(context.graph, [id]);
  if (!alert) throw notFound('alert');
  const { status, assignee, updated_by = 'Kindred' } = alert.body;
  if (revision !== undefined && revision !== revisionOf(alert.body)) {
    const now = `${status}${assignee ? `, and assigned to ${assignee}` : ''}`;
    throw new Problem(
      409,
      'alert_changed',
      `${updated_by} changed this alert after you read it. It is now ${now}. Read it again before you act.`,
    );
  }
  return alert;
}

export async function updateAlert(
  context: Context,
  id: string,
  request: z.infer<typeof alertChange>,
  actor: string,
): Promise<AlertRecord> {
  // The request's deadline ends this.
  for (;;) {
    const alert = await findAlert(context, id, request.revision);
    const { status = alert.body.status, assignee = alert.body.assignee, note } = request;
    if (alert.body.status === 'withdrawn')
      throw new Problem(409, 'alert_withdrawn', 'This alert has stopped being true, and was withdrawn.');
    const hasMoved = status !== alert.body.status;
    const fields = { status, assignee: assignee ?? undefined, ...(hasMoved && { closed_by: undefined }) };
    const change = changeOf(alert, fields, actor, note ?? undefined);
    const { parent, payments } = alert.body;
    const records = [followUp({ moved: id, alerts: [id, ...(parent ? [parent] : [])], actor })];
    try {
      await saveChanges(context.graph, [change], actor, hasMoved && !payments ? records : []);
      return change.after;
    } catch (error) {
      if (!(error instanceof StaleAlert)) throw error;
    }
  }
}
