// A review is gathered under the open alert of its hub, else under its ring's, else under the oldest open review of the
// same hub or cluster.
import { ALERT, alertTags, readAlerts } from '../../store/alerts.js';
import type { AlertBody, AlertPersonal, AlertRecord } from '../../store/alerts.js';
import { followUp } from '../../store/follow-ups.js';
import type { Graph } from '../../store/graph.js';
import { createRecords } from '../../store/records.js';
import { countTagged, findRevised } from '../../store/revisions.js';
import { changeOf, saveChanges } from './change.js';

const MAX_GATHERED = 10_000;
const MAX_LEADS = 10;

const isOpen = (alert?: AlertRecord): boolean => alert?.body.status === 'open';

function findTagged(graph: Graph, tag: string, limit = MAX_GATHERED): Promise<AlertRecord[]> {
  return findRevised<AlertBody, AlertPersonal>(graph, ALERT, [tag], limit);
}

/** Chooses the parents of open reviews, which it must be given oldest first. */
export class Gatherer {
  private readonly leads = new Map<string, string>();

  constructor(
    private readonly graph: Graph,
    private readonly hubAlerts: ReadonlyMap<string, AlertRecord>,
  ) {}

  /** `hubs` are the alert ids of the customer's hubs, and `root` names their cluster. */
  async parentOf(
    review: AlertRecord,
    hubs: readonly string[],
    root: string,
    ring?: AlertRecord,
  ): Promise<string | undefined> {
    // It stays in the queue of whoever has taken it.
    if (review.body.assignee) return undefined;
    const open = [...hubs.map((id) => this.hubAlerts.get(id)), ring].find(isOpen);
    if (open) return open.id;
    const [hub] = hubs;
    const cause = hub ?? root;
    const lead = this.leads.get(cause) ?? (hub && (await this.oldestLead(hub))) ?? review.id;
    this.leads.set(cause, lead);
    return lead === review.id ? undefined : lead;
  }

  private async oldestLead(hub: string): Promise<string | undefined> {
    const leads = await findTagged(this.graph, alertTags.leading(hub), MAX_LEADS);
    return leads.sort((a, b) => a.at - b.at)[0]?.id;
  }
}

/** Gives the status that was set by hand on an alert to the reviews under it. */
export async function passStatusDown(graph: Graph, parent: AlertRecord, actor?: string): Promise<void> {
  const { status, closed_by } = parent.body;
  if (status === 'withdrawn' || closed_by) return;
  const fields = { status, closed_by: status === 'open' ? undefined : 'parent' } as const;
  const following = (await findTagged(graph, alertTags.under(parent.id))).filter(
    (review) => isOpen(review) || review.body.closed_by === 'parent',
  );
  await saveChanges(
    graph,
    following.map((review) => changeOf(review, fields, actor)),
    actor,
  );
}

/** Counts the open reviews under each alert. Those under one that has left the queue are sent to find another. */
export async function recountGathered(graph: Graph, ids: readonly string[]): Promise<void> {
  const parents = new Map((await readAlerts(graph, ids)).map((each) => [each.id, each]));
  for (const id of ids) {
    const parent = parents.get(id);
    const gathered = await countTagged(graph, ALERT, [alertTags.openUnder(id)], MAX_GATHERED);
    if (parent) await saveChanges(graph, [changeOf(parent, { gathered: gathered || undefined })]);
    if (gathered === 0 || (isOpen(parent) && !parent?.body.parent)) continue;
    const orphans = await findTagged(graph, alertTags.openUnder(id));
    await createRecords(graph, [followUp({ customers: orphans.flatMap(({ body }) => body.customer ?? []) })]);
  }
}
