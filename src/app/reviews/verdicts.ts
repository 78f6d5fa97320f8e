import { randomUUID } from 'node:crypto';
import type { z } from 'zod';
import type { Member, Neighbourhood } from '../../domain/clusters/cluster.js';
import { notFound, Problem } from '../../domain/common/problem.js';
import { changedDecisions, standings } from '../../domain/decisions/decision.js';
import { evidenceAgainst } from '../../domain/decisions/evidence.js';
import { placeInLine } from '../../domain/decisions/line.js';
import { auditRecord } from '../../store/audit.js';
import { eventRecord } from '../../store/events.js';
import type { GraphRecord } from '../../store/records.js';
import { markReviewed, writeVerdicts } from '../../store/verdicts.js';
import { walk } from '../../store/walk.js';
import { findAlert } from '../alerts/update.js';
import type { Context } from '../contract/context.js';
import { isoTime } from '../contract/schemas.js';
import { consequences, decisionEvent, deleteRulings, findRulings, rulingsRecord } from './rulings.js';
import type { reviewPreviewSchema, reviewRequest, reviewSchema } from './schemas.js';

type Request = z.infer<typeof reviewRequest>;
type Preview = z.infer<typeof reviewPreviewSchema>;

/** Some customers' verdicts as they are, and as they are to be. */
interface Plan {
  before: Neighbourhood;
  after: Neighbourhood;
  changes: [before: Member, after: Member][];
}

/** With its audit entry and events. */
const RECORDS_PER_VERDICT = 45;

async function readPlaced({ graph, policy, settings }: Context, from: string[]): Promise<Neighbourhood> {
  return placeInLine(await walk(graph, policy, { from, limit: settings.walkLimit }), []).after;
}

function planOf(before: Neighbourhood, change: (member: Member) => Member): Plan {
  const pairs = before.members.map((member): [Member, Member] => [member, change(member)]);
  return {
    before,
    after: { ...before, members: pairs.map(([, after]) => after) },
    changes: pairs.filter(([was, now]) => was.review !== now.review),
  };
}

async function planReview(
  context: Context,
  customer: string,
  request: Request,
  review: string,
): Promise<Plan> {
  const before = await readPlaced(context, [customer]);
  const subject = before.members.find(({ id }) => id === customer);
  if (!subject) throw notFound('customer');
  const standing = subject.verdict ?? 'none';
  if ((request.replaces ?? standing) !== standing && subject.review !== review) {
    const detail = `A colleague has changed this customer's verdict to ${standing}. Look again before you act.`;
    throw new Problem(409, 'verdict_changed', detail);
  }
  const verdict = request.verdict === 'none' ? undefined : request.verdict;
  // The subject goes first, so that a conflict over them stops the rest.
  const members = [subject, ...before.members.filter((member) => member !== subject)];
  return planOf({ ...before, members }, (member) => ({
    ...member,
    reviewedIn: [...(member.reviewedIn ?? []), review],
    ...((request.scope === 'cluster' || member === subject) && { verdict, review }),
  }));
}

async function planUndo(context: Context, review: string): Promise<Plan> {
  const rulings = (await findRulings(context.graph, review)).flatMap(({ body }) => body);
  const former = new Map(rulings.flatMap((each) => (each.former ? [[each.customer, each.former]] : [])));
  if (former.size === 0) throw notFound('review');
  return planOf(await readPlaced(context, [...former.keys()]), (member) => {
    const { verdict, review: earlier } = former.get(member.id) ?? {};
    return member.review === review ? { ...member, verdict, review: earlier } : member;
  });
}

function previewOf({ before, after, changes }: Plan): Preview {
  return {
    customers: changes.length,
    replaced: changes.filter(([was, now]) => was.verdict && was.verdict !== now.verdict).length,
    changed_decisions: changedDecisions(before, after),
    truncated: before.truncated,
  };
}

/** Resolves to false if a colleague or an erasure came between. What was stored until then stays. */
async function store(
  { graph }: Context,
  { before, after, changes }: Plan,
  actor: string,
  recordsOf: (some: Plan['changes']) => GraphRecord[],
): Promise<boolean> {
  const decisions = standings(after);
  const events = new Map(
    changedDecisions(before, after).map((each) => [each.customer, decisionEvent(each, { cause: 'verdict' })]),
  );
  const parts = graph.batches(changes, () => RECORDS_PER_VERDICT);
  for (const some of parts) {
    const records = recordsOf(some);
    for (const [, { id: customer, verdict = 'none' }] of some) {
      const [decision, changed] = [decisions.get(customer)?.decision, events.get(customer)];
      records.push(eventRecord({ type: 'verdict.given', customer, verdict, decision }));
      if (changed) records.push(eventRecord(changed));
      events.delete(customer);
    }
    if (some === parts.at(-1))
      records.push(
        ...consequences([...events.values()], { customers: changes.map(([{ id }]) => id), actor }),
      );
    if (!(await writeVerdicts(graph, some, records))) return false;
  }
  return true;
}

function auditOf([was, now]: Plan['changes'][number], actor: string, reason?: string): GraphRecord {
  const about = { subject: was.id, customer: was.id, from: was.verdict, to: now.verdict ?? 'none' };
  return auditRecord({
    actor,
    action: reason ? 'customer.reviewed' : 'customer.review_undone',
    ...about,
    reason,
  });
}

/** A cluster takes many transactions, so each has its own deadline. */
function unhurried(context: Context): Context {
  return { ...context, graph: context.graph.allowingEach(context.graph.timeoutMs) };
}

export async function previewReview(context: Context, customer: string, request: Request): Promise<Preview> {
  return previewOf(await planReview(context, customer, request, randomUUID()));
}

export async function giveVerdict(
  outer: Context,
  customer: string,
  request: Request & { reason: string },
  actor: string,
): Promise<z.infer<typeof reviewSchema>> {
  const { verdict, reason, scope, alert } = request;
  if (alert) await findAlert(outer, alert.id, alert.revision);
  const [context, id] = [unhurried(outer), randomUUID()];
  for (;;) {
    const plan = await planReview(context, customer, request, id);
    const members = plan.before.members.map((member) => member.id);
    if (verdict === 'legitimate') await markReviewed(context.graph, members, id);
    // What is ruled on is Kindred's own decision, not the last verdict.
    const judged = new Set(plan.changes.map(([was]) => was));
    const against = evidenceAgainst(
      planOf(plan.before, (member) => (judged.has(member) ? { ...member, verdict: undefined } : member))
        .after,
    );
    const recordsOf = (some: Plan['changes']): GraphRecord[] => [
      ...some.map((change) => ({
        ...auditOf(change, actor, reason),
        ...(change[0].id === customer && { id }),
      })),
      rulingsRecord(
        id,
        some.map(([was]) => ({
          customer: was.id,
          evidence: verdict === 'none' ? undefined : against.get(was.id),
          isOverturned: verdict === 'legitimate',
          former: { verdict: was.verdict, review: was.review },
        })),
      ),
    ];
    if (!(await store(context, plan, actor, recordsOf))) continue;
    const customers = scope === 'cluster' ? members.length : 1;
    const given = {
      id,
      customer,
      verdict,
      scope,
      reason,
      created_by: actor,
      created_at: isoTime(Date.now()),
    };
    return { ...given, customers, truncated: plan.before.truncated };
  }
}

export async function previewUndo(context: Context, review: string): Promise<Preview> {
  return previewOf(await planUndo(context, review));
}

/** Gives each customer the verdict that they had before this review, unless a later one has replaced it. */
export async function undoReview(outer: Context, review: string, actor: string): Promise<void> {
  const context = unhurried(outer);
  const recordsOf = (some: Plan['changes']): GraphRecord[] => some.map((change) => auditOf(change, actor));
  for (let isStored = false; !isStored;)
    isStored = await store(context, await planUndo(context, review), actor, recordsOf);
  await deleteRulings(context.graph, review);
}
