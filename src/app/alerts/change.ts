import { alertEvents, alertRecord, revisionOf } from '../../store/alerts.js';
import type { AlertBody, AlertRecord } from '../../store/alerts.js';
import { auditRecord } from '../../store/audit.js';
import type { Graph } from '../../store/graph.js';
import { type GraphRecord, sizeOf } from '../../store/records.js';
import { swapRecords } from '../../store/revisions.js';
import { isoTime } from '../contract/schemas.js';

/** A new alert has no `before`. */
export interface Change {
  before?: AlertRecord;
  after: AlertRecord;
}

/** Another writer changed an alert after it was read. Read it again. */
export class StaleAlert extends Error {}

export function changeOf(
  before: AlertRecord,
  fields: Partial<AlertBody>,
  actor?: string,
  note = before.personal?.note,
): Change {
  const { id, at, body: was, personal, revision } = before;
  const body = { ...was, ...fields };
  if (body.status !== was.status && body.kind === 'ring')
    body.dismissed_at_size = body.status === 'dismissed' ? body.accounts : undefined;
  if (body.status !== was.status || body.assignee !== was.assignee || note !== personal?.note)
    Object.assign(body, {
      revision: revisionOf(was) + 1,
      updated_at: isoTime(Date.now()),
      updated_by: actor,
    });
  return { before, after: { ...alertRecord(id, body, { ...personal, note }, at), revision } };
}

/** The same for an alert that may not be stored yet. */
export function raisedOrChanged(alert: AlertRecord, fields: Partial<AlertBody>, actor?: string): Change {
  if (alert.revision !== undefined) return changeOf(alert, fields, actor);
  return { after: alertRecord(alert.id, { ...alert.body, ...fields }, alert.personal) };
}

function differs({ before, after }: Change): boolean {
  const content = (alert?: AlertRecord): string => JSON.stringify([alert?.body, alert?.buckets]);
  return content(before) !== content(after);
}

function auditOf({ before, after }: Change, actor: string): GraphRecord[] {
  if (!before) return [];
  const [was, { status, assignee, customer }] = [before.body, after.body];
  const entry = { actor, subject: after.id, customer };
  const note = after.personal?.note === before.personal?.note ? undefined : after.personal?.note;
  // The action that closed a gathered review has an entry of its own.
  const hasMoved = status !== was.status && !(was.parent && (after.body.closed_by ?? was.closed_by));
  const entries = [
    ...(hasMoved || note !== undefined
      ? [{ ...entry, action: 'alert.updated', from: was.status, to: status, reason: note }]
      : []),
    ...(assignee === was.assignee
      ? []
      : [{ ...entry, action: 'alert.assigned', from: was.assignee, to: assignee }]),
  ];
  return entries.map((each) => auditRecord(each, after.mentions));
}

/** Stores each change with its events and audit entries. `records` go with the first. */
export async function saveChanges(
  graph: Graph,
  changes: readonly Change[],
  actor?: string,
  records: GraphRecord[] = [],
): Promise<void> {
  const writes = changes.filter(differs).map((change, index) => ({
    ...change,
    creating: [
      ...alertEvents(change.after, change.before?.body),
      ...(actor === undefined ? [] : auditOf(change, actor)),
      ...(index === 0 ? records : []),
    ],
  }));
  const size = ({ after, creating }: (typeof writes)[number]): number =>
    creating.reduce((sum, record) => sum + sizeOf(record), sizeOf(after));
  for (const some of graph.batches(writes, size)) {
    const saved = await swapRecords(
      graph,
      some.map(({ after }) => after),
      {
        customers: some.flatMap(({ before, after }) => (before ? [] : (after.body.customer ?? []))),
        creating: some.flatMap(({ creating }) => creating),
      },
    );
    if (saved === undefined) throw new StaleAlert();
  }
}
