import { z } from 'zod';
import { decodeCursor, encodeCursor } from '../../domain/common/cursor.js';
import { compareCodePoints } from '../../domain/identity/ids.js';
import type { Campaign } from '../../domain/vouchers/campaign.js';
import { type Answer, hasLapsed } from '../../domain/vouchers/redemption.js';
import { addMonths, type Months, NO_SUM, type Sum, totalOf } from '../../domain/vouchers/tally.js';
import type { Context } from '../contract/context.js';
import { isoTime } from '../contract/schemas.js';
import type { Role } from '../contract/settings.js';
import { findCluster } from '../customers/find.js';
import { reasonsForCaller } from '../signups/present.js';
import { accountsOf, entriesOf, usesOf } from './household.js';
import { type Entry, expireTagged, tags } from './ledger.js';
import type { readRepeats } from './recount.js';
import type { householdSchema, PresentedCampaign, PresentedRedemption } from './schemas.js';
import { readTallies } from './tallies.js';

/** Of a campaign's lapsed holds, how many are taken out of its figures for one reply. */
const MAX_EXPIRED = 200;
const position = z.tuple([z.number(), z.string()]);

export function presentRedemption(
  { body, personal = [] }: Entry,
  role: Role,
  context: Context,
): PresentedRedemption {
  const answer = body.answer as Answer;
  return {
    id: body.id,
    outcome: answer.refusal ? 'refused' : 'granted',
    refusal: answer.refusal,
    status: hasLapsed(answer, Date.now()) ? 'expired' : answer.status,
    reasons: reasonsForCaller(personal, role, context),
    expires_at: isoTime(answer.expiresAt),
    order_id: body.orderId,
    customer: answer.customer,
    code: body.code,
    at: isoTime(answer.at),
    value: answer.value ?? null,
    currency: answer.currency ?? null,
    release_reason: answer.releaseReason ?? null,
  };
}

/** The latest first. */
export async function presentHousehold(
  context: Context,
  id: string,
  role: Role,
  { limit, cursor }: { limit: number; cursor?: string },
): Promise<z.infer<typeof householdSchema>> {
  const after = decodeCursor(cursor, position);
  const accounts = await accountsOf(context, await findCluster(context, id));
  const { entries, isPartial } = await entriesOf(context, accounts.household, tags.of);
  const placeOf = ({ id, body }: Entry): [number, string] => [body.answer?.at ?? 0, id];
  const inOrder = ([a, one]: [number, string], [b, other]: [number, string]): number =>
    b - a || compareCodePoints(one, other);
  const rest = entries
    .filter((entry) => entry.body.answer && (!after || inOrder(after, placeOf(entry)) < 0))
    .sort((a, b) => inOrder(placeOf(a), placeOf(b)));
  const last = rest.length > limit ? rest[limit - 1] : undefined;
  return {
    redemptions: rest.slice(0, limit).map((entry) => presentRedemption(entry, role, context)),
    history: usesOf(accounts.household, entries).flatMap(({ customer, orderId, code, at }) =>
      customer && code && orderId === undefined ? { customer, code, at: isoTime(at) } : [],
    ),
    truncated: isPartial || accounts.isPartial,
    next_cursor: last ? encodeCursor(placeOf(last)) : null,
  };
}

export function presentSum({ count, value }: Sum = NO_SUM): PresentedCampaign['granted'] {
  const amounts = Object.entries(value).filter(([, amount]) => amount !== '0');
  return {
    count,
    value: amounts
      .sort(([a], [b]) => compareCodePoints(a, b))
      .map(([currency, amount]) => ({ currency: currency || null, amount })),
  };
}

export async function presentCampaign(
  context: Context,
  campaign: Campaign & { id: string },
  repeats: Awaited<ReturnType<typeof readRepeats>>,
): Promise<PresentedCampaign> {
  let tallies = await readTallies(context.graph, campaign);
  if (
    await expireTagged(
      context,
      tallies.map(({ id }) => tags.heldIn(id)),
      MAX_EXPIRED,
    )
  )
    tallies = await readTallies(context.graph, campaign);
  const months = addMonths([...tallies.map(({ body }) => body), repeats.byCampaign.get(campaign.id) ?? {}]);
  const sums = (
    of: (kind: keyof Months[string]) => Sum | undefined,
  ): Pick<PresentedCampaign, keyof Months[string]> => ({
    granted: presentSum(of('granted')),
    refused: presentSum(of('refused')),
    repeats: presentSum(of('repeats')),
  });
  return {
    ...campaign,
    ...sums((kind) => totalOf(months, kind)),
    months: Object.keys(months)
      .sort()
      .map((month) => ({ month, ...sums((kind) => months[month]?.[kind]) })),
    recounted_at: isoTime(repeats.at),
  };
}
