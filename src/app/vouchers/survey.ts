import type { Cluster } from '../../domain/clusters/cluster.js';
import { isCleared } from '../../domain/decisions/decision.js';
import { type Campaign } from '../../domain/vouchers/campaign.js';
import type { Household, Use } from '../../domain/vouchers/refusal.js';
import { totalOf, addMonths } from '../../domain/vouchers/tally.js';
import { countTagged } from '../../store/revisions.js';
import type { Context } from '../contract/context.js';
import { type Accounts, accountsOf, entriesOf, paidOrdersOf, usesOf } from './household.js';
import { type Entry, expireLapsed, expireTagged, findEntries, REDEMPTION, tags } from './ledger.js';
import { retainedFor } from './retention.js';
import { readTallies, type Tally } from './tallies.js';

export interface Request {
  customer: string;
  orderId: string;
  code: string;
  at: number;
  referrer?: string;
  campaign: Campaign;
  isDryRun?: boolean;
}

/** All that bears on a request, but for the campaign's total. */
export interface Survey {
  accounts: Accounts;
  household: Household;
  /** Others' claims in the household, and on the code. */
  rivals: Entry[];
  codeRivals: Entry[];
  /** How many more may use the code. */
  codeUsesLeft: number;
}

const MAX_CLAIMS = 1000;

export async function survey(
  context: Context,
  request: Request,
  id: string,
  cluster: Cluster,
): Promise<Survey> {
  const { campaign, orderId, referrer, isDryRun } = request;
  const { subject } = cluster;
  const accounts = await accountsOf(context, cluster);
  const isLegitimate = isCleared(cluster);
  const counted = isLegitimate ? [subject] : accounts.household;
  let { entries, isPartial } = await entriesOf(context, counted);
  while (!isDryRun && (await expireLapsed(context, entries)))
    ({ entries, isPartial } = await entriesOf(context, counted));
  const others = entries.filter((entry) => entry.id !== id);
  // After the entries, since an erasure retains before it removes.
  const [retained, orders, ofCode] = await Promise.all([
    retainedFor(context, [subject, ...cluster.members]),
    campaign.first_order_only ? paidOrdersOf(context, counted, orderId) : [],
    surveyCode(context, request, id),
  ]);
  const household = {
    uses: [...usesOf(counted, others), ...retained.uses, ...orders],
    isReferrer:
      referrer === subject.id || (!isLegitimate && accounts.linked.some((member) => member.id === referrer)),
    isBanned: retained.isBanned || cluster.nearestFraud() !== undefined,
    isLegitimate,
    isInDoubt: accounts.isInDoubt,
    isPartial: isPartial || accounts.isPartial,
  };
  return { accounts, household, rivals: others.filter(({ body }) => body.claim), ...ofCode };
}

async function surveyCode(
  context: Context,
  { campaign, code, isDryRun }: Request,
  id: string,
): Promise<Pick<Survey, 'codeRivals' | 'codeUsesLeft'>> {
  const { limit_per_code: limit, business_units } = campaign;
  if (limit === null) return { codeRivals: [], codeUsesLeft: Infinity };
  const tagged = (state: Parameters<typeof tags.code>[0]): string[] =>
    (business_units.length > 0 ? business_units : ['']).map((unit) => tags.code(state, code, unit));
  // Claims first, so that one that becomes a use meanwhile is met as either.
  const codeRivals = (await findEntries(context.graph, tagged('claim'), MAX_CLAIMS)).filter(
    (entry) => entry.id !== id,
  );
  for (;;) {
    const lapsed = isDryRun
      ? (await findEntries(context.graph, tagged('held'), MAX_CLAIMS, Date.now())).length
      : 0;
    const codeUsesLeft =
      limit + lapsed - (await countTagged(context.graph, REDEMPTION, tagged('use'), limit + lapsed));
    if (codeUsesLeft > 0 || isDryRun || !(await expireTagged(context, tagged('held'))))
      return { codeRivals, codeUsesLeft };
  }
}

/** Whether the campaign's total is used up, and the tallies that say so. */
export async function surveyTotal(
  context: Context,
  { campaign, isDryRun }: Request,
): Promise<{ isExhausted: boolean; tallies: Tally[] }> {
  if (campaign.limit_total === null) return { isExhausted: false, tallies: [] };
  for (;;) {
    const tallies = await readTallies(context.graph, campaign);
    const { count } = totalOf(addMonths(tallies.map(({ body }) => body)), 'granted');
    if (count < campaign.limit_total) return { isExhausted: false, tallies };
    const held = tallies.map(({ id }) => tags.heldIn(id));
    if (isDryRun) {
      const lapsed = await findEntries(context.graph, held, MAX_CLAIMS, Date.now());
      return { isExhausted: count - lapsed.length >= campaign.limit_total, tallies };
    }
    if (!(await expireTagged(context, held))) return { isExhausted: true, tallies };
  }
}

/** A claim, as the hold that it may become. */
export function useClaimed({ body: { orderId, code, claim } }: Entry): Use {
  return {
    customer: claim?.customer ?? null,
    orderId,
    code,
    at: claim?.at,
    isHeld: true,
    isOrder: claim?.isFirstOrder ?? false,
  };
}
