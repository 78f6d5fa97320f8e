import { preciseNow } from '../adapters/runtime/clock.js';
import { chunks } from '../domain/common/chunks.js';
import { eventRecord } from './events.js';
import { digest, LOOKUP } from './format.js';
import type { Graph } from './graph.js';
import { P } from './gremlin.js';
import { dayOf, mentionLookup, tagLookup } from './records.js';
import type { GraphRecord } from './records.js';
import { readRevised, type Revised } from './revisions.js';

export const ALERT = 'alert';

export const ALERT_KINDS = [
  'ring',
  'hub',
  'signup_review',
  'late_duplicate',
  'payment_conflict',
  'card_same_day',
  'card_same_hour',
  'card_two_regions',
] as const;
export type AlertKind = (typeof ALERT_KINDS)[number];

/** Reviewers set the first three. Kindred withdraws an alert that has stopped being true. */
export const ALERT_STATUSES = ['open', 'confirmed', 'dismissed', 'withdrawn'] as const;
export const SEVERITIES = ['low', 'medium', 'high'] as const;
/** What closed an alert, unless its status was set by hand. It reopens when that is undone. */
export const CLOSERS = ['verdict', 'evidence', 'parent'] as const;

export interface AlertBody {
  kind: AlertKind;
  status: (typeof ALERT_STATUSES)[number];
  severity: (typeof SEVERITIES)[number];
  /** What happened, in plain words and without personal data. */
  summary: string;
  /** For a ring: its first account when the alert was raised. */
  customer?: string;
  /** For a late duplicate: who is ahead in line. */
  other_customer?: string;
  period?: string;
  /** Transaction ids. */
  payments?: string[];
  count?: number;
  /** A ring's members, or a hub's holders; and a ring's when it was dismissed. */
  accounts?: number;
  dismissed_at_size?: number;
  /** The vouchers that a ring's duplicates have been granted. */
  vouchers?: number;
  /** The alert under which this review is gathered, and how many open ones are gathered under this. */
  parent?: string;
  gathered?: number;
  /** For a review: the alert of the hub that caused it. */
  hub_alert?: string;
  merged_into?: string;
  closed_by?: (typeof CLOSERS)[number];
  assignee?: string;
  /** Counts the changes of status, assignee and note. A ring's growth is none, or no one could act on a busy one. */
  revision?: number;
  updated_at?: string;
  updated_by?: string;
}

export interface AlertPersonal {
  identifier?: string;
  note?: string;
}

export type AlertRecord = Revised<AlertBody, AlertPersonal>;

export const ALERT_LISTS = { created_at: ALERT, count: 'alert-by-count', stake: 'alert-by-stake' };

export const alertTags = {
  kind: (kind: string): string => `kind/${kind}`,
  status: (status: string): string => `status/${status}`,
  standing: 'standing',
  gathered: 'gathered',
  assigned: 'assigned',
  assignee: (name: string): string => `assignee/${name}`,
  under: (parent: string): string => `under/${parent}`,
  openUnder: (parent: string): string => `open-under/${parent}`,
  /** An open review that gathers others of a hub whose own alert is closed. */
  leading: (hubAlert: string): string => `leading/${hubAlert}`,
};

const CUSTOMERS_PER_TRIP = 250;
/** A customer has a review, a ring and a few late duplicates. */
const MAX_ALERTS_PER_TRIP = 20 * CUSTOMERS_PER_TRIP;

/** One alert for each kind and subject, whoever raises it and however often. */
export function alertId(kind: AlertKind, ...subject: string[]): string {
  return `${kind}-${digest(...subject)}`;
}

/** The accounts or payments that an alert covers, and the vouchers that a ring has already cost. */
export function stakeOf({ accounts, count, other_customer, gathered = 0, vouchers = 0 }: AlertBody): number {
  return (accounts ?? count ?? (other_customer ? 2 : 1 + gathered)) + vouchers;
}

export function revisionOf({ revision = 1 }: AlertBody): number {
  return revision;
}

function tagsOf({ kind, status, parent, assignee, hub_alert }: AlertBody): string[] {
  const isOpen = status === 'open';
  return [
    alertTags.kind(kind),
    alertTags.status(status),
    ...(status === 'withdrawn' ? [] : [alertTags.standing]),
    ...(assignee ? [alertTags.assigned, alertTags.assignee(assignee)] : []),
    ...(parent ? [alertTags.gathered, alertTags.under(parent)] : []),
    ...(parent && isOpen ? [alertTags.openUnder(parent)] : []),
    ...(!parent && isOpen && hub_alert ? [alertTags.leading(hub_alert)] : []),
  ];
}

/** An alert with the tags and buckets that follow from it. Pass the stored `at` when changing one. */
export function alertRecord(
  id: string,
  body: AlertBody,
  personal: AlertPersonal = {},
  at = preciseNow(),
): AlertRecord {
  const bucket = (amount = 0): string => String(amount).padStart(10, '0');
  return {
    kind: ALERT,
    id,
    at,
    body,
    personal,
    mentions: [body.customer, body.other_customer, personal.identifier].filter((each) => each !== undefined),
    tags: tagsOf(body),
    buckets: {
      [ALERT_LISTS.created_at]: dayOf(at),
      [ALERT_LISTS.count]: bucket(body.count),
      [ALERT_LISTS.stake]: bucket(stakeOf(body)),
    },
  };
}

/** What the shop hears when an alert comes into the queue or changes its status. Gathered reviews make no noise. */
export function alertEvents({ id, body }: AlertRecord, before?: AlertBody): GraphRecord[] {
  if (body.parent) return [];
  const about = { alert: id, alert_kind: body.kind, status: body.status, customer: body.customer };
  if (!before || before.parent) return [eventRecord({ type: 'alert.raised', ...about }, `raised/${id}`)];
  return before.status === body.status ? [] : [eventRecord({ type: 'alert.updated', ...about })];
}

export function readAlerts(graph: Graph, ids: readonly string[]): Promise<AlertRecord[]> {
  return readRevised(graph, ALERT, ids);
}

/** The alerts about these customers, but for withdrawn ones. */
export async function findAlertsAbout(graph: Graph, customers: readonly string[]): Promise<AlertRecord[]> {
  const ids = new Set<string>();
  for (const some of chunks(customers, CUSTOMERS_PER_TRIP)) {
    const rows = await graph.read('findAlertsAbout', (g) =>
      g
        .V()
        .has(LOOKUP, P.within(some.map(mentionLookup)))
        .has(LOOKUP, tagLookup(ALERT, alertTags.standing))
        .dedup()
        .limit(MAX_ALERTS_PER_TRIP)
        .id(),
    );
    for (const id of rows as string[]) ids.add(id.slice(id.indexOf('/') + 1));
  }
  const found: AlertRecord[] = [];
  for (const some of chunks([...ids], CUSTOMERS_PER_TRIP)) found.push(...(await readAlerts(graph, some)));
  return found;
}
