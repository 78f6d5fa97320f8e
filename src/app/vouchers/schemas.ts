import { z } from 'zod';
import { BUSINESS_UNIT, parseCustomerId } from '../../domain/identity/ids.js';
import { localTimeToInstant } from '../../domain/identity/times.js';
import { EVENT_TIME_RULE, isEventTime } from '../../domain/payments/payment.js';
import { DEFAULT_TERMS, foldCode, type Terms } from '../../domain/vouchers/campaign.js';
import { REFUSALS, RELEASE_REASONS, STATUSES } from '../../domain/vouchers/redemption.js';
import { nextCursor, text, textOrInteger, time } from '../contract/schemas.js';
import { currency, decimal } from '../payments/message.js';
import { changeRequest, moment, reasonSchema, warnings } from '../signups/schemas.js';

export const MAX_CODE_LENGTH = 200;
export const MAX_ORDER_ID_LENGTH = 512;
const MAX_CODES = 1000;

const filled = (
  schema: z.ZodType<string, string | number>,
  tidy: (text: string) => string,
): z.ZodType<string, string | number> =>
  schema.transform(tidy).refine((value) => value !== '', 'must not be blank');
const code = filled(textOrInteger(MAX_CODE_LENGTH), foldCode).meta({ example: 'WELCOME' });
const customer = text(1024)
  .refine((id) => parseCustomerId(id) !== undefined, "must be a customer's id, such as US_12345")
  .meta({ example: 'US_12345' });

export const redemptionRequest = z
  .object({
    order_id: filled(textOrInteger(MAX_ORDER_ID_LENGTH), (id) => id.trim()).meta({ example: 'order-1001' }),
    customer,
    code,
    details: changeRequest.nullish(),
    referrer: customer.nullish(),
    at: moment('When the order was placed. Else now.').refine(
      (value) => isEventTime(localTimeToInstant(value ?? '', 'UTC') ?? 0),
      EVENT_TIME_RULE,
    ),
    value: decimal
      .refine((amount) => !amount.startsWith('-'), 'must be 0 or more')
      .meta({ description: 'What the discount is worth, for reports.' })
      .nullish(),
    currency: currency.nullish(),
    confirm: z.boolean().nullish().meta({ description: 'Confirm at once, with no hold.' }),
  })
  .meta({
    id: 'RedemptionRequest',
    description: '`details` are applied first, as by a `PATCH` of the customer.',
  });
export type RedemptionRequest = z.output<typeof redemptionRequest>;

export const releaseRequest = z.object({ reason: z.enum(RELEASE_REASONS) }).meta({ id: 'Release' });

const voucherReason = reasonSchema
  .extend({
    code: z.enum([...new Set([...REFUSALS, ...reasonSchema.shape.code.options])]),
    order_id: z.string().optional().meta({ description: 'The order that has the use.' }),
  })
  .meta({ id: 'VoucherReason' });
export type VoucherReason = z.infer<typeof voucherReason>;

export const redemptionSchema = z
  .object({
    id: z.string(),
    outcome: z
      .enum(['granted', 'refused'])
      .meta({ description: 'The answer that the order last got. `status` says what has become of it.' }),
    refusal: z.enum(REFUSALS).nullable(),
    status: z.enum(STATUSES),
    reasons: z
      .array(voucherReason)
      .meta({ description: 'Why it was refused, and any doubts. Empty once someone in them is erased.' }),
    expires_at: time.nullable().meta({ description: 'When the hold lapses, or lapsed.' }),
    order_id: z.string(),
    customer: z.string().nullable().meta({ description: 'Null once they are erased.' }),
    code: z.string(),
    at: time,
    value: z.string().nullable(),
    currency: z.string().nullable(),
    release_reason: z.enum(RELEASE_REASONS).nullable(),
    warnings: warnings.optional(),
  })
  .meta({ id: 'Redemption' });
export type PresentedRedemption = z.infer<typeof redemptionSchema>;

export const householdSchema = z
  .object({
    redemptions: z.array(redemptionSchema),
    history: z
      .array(z.object({ customer: z.string(), code: z.string(), at: time.nullable() }))
      .meta({ description: 'The uses that signups stored, apart from the ledger.' }),
    truncated: z.boolean(),
    next_cursor: nextCursor,
  })
  .meta({ id: 'HouseholdRedemptions' });

const count = (least: number): z.ZodInt => z.int().min(least).max(1_000_000_000);
const distinct = (item: z.ZodType<string, string | number>): z.ZodType<string[], (string | number)[]> =>
  z
    .array(item)
    .max(MAX_CODES)
    .transform((items) => [...new Set(items)]);
const termFields = {
  per: z.enum(['household', 'account']),
  limit: count(1),
  window_days: count(1).nullable(),
  first_order_only: z.boolean(),
  limit_per_code: count(0).nullable(),
  limit_total: count(0).nullable(),
  hold_seconds: count(1),
  release_on_refund: z.boolean(),
  on_review: z.enum(['grant', 'refuse']),
};

/** Strict, since a misspelt limit would be no limit. */
export const termsRequest: z.ZodType<Terms> = z
  .strictObject({
    codes: distinct(code),
    code_prefixes: distinct(code),
    business_units: distinct(
      z.string().trim().regex(BUSINESS_UNIT, 'must be 1 to 32 letters and digits').toUpperCase(),
    ),
    ...termFields,
  })
  .partial()
  .transform((given) => ({ ...DEFAULT_TERMS, ...given }))
  .refine(({ codes, code_prefixes }) => codes.length + code_prefixes.length > 0, {
    path: ['codes'],
    message: 'or code_prefixes must be given',
  })
  .meta({ id: 'Terms', description: 'docs/vouchers.md gives the meaning and the default of each.' });

export const campaignParams = z.object({ id: text(200).trim().min(1) });

export const sumSchema = z
  .object({
    count: z.int(),
    value: z.array(z.object({ currency: z.string().nullable(), amount: z.string() })),
  })
  .meta({ id: 'VoucherSum' });
const sums = {
  granted: sumSchema,
  refused: sumSchema,
  repeats: sumSchema,
};

export const campaignSchema = z
  .object({
    id: z.string(),
    codes: z.array(z.string()),
    code_prefixes: z.array(z.string()),
    business_units: z.array(z.string()),
    ...termFields,
    ...sums,
    months: z.array(z.object({ month: z.string().meta({ example: '2025-02' }), ...sums })),
    recounted_at: time.nullable(),
  })
  .meta({
    id: 'Campaign',
    description:
      '`granted` is what is held or confirmed. `repeats` is the part of it that the last recount found to be over a household’s limit.',
  });
export type PresentedCampaign = z.infer<typeof campaignSchema>;
