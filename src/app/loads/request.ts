import { z } from 'zod';
import { text } from '../contract/schemas.js';
import { QUOTE_STYLES } from '../../adapters/files/csv.js';
import { isEncoding } from '../../adapters/files/decode.js';
import { DECIMAL_MARKS } from '../../adapters/files/numbers.js';
import { DATE_ORDERS } from '../../adapters/files/times.js';
import { BUSINESS_UNIT } from '../../domain/identity/ids.js';
import { CURRENCY_RULE, toCurrency } from '../../domain/payments/payment.js';
import { FIELDS } from './fields.js';
import type { ReadOptions } from './read-options.js';

const column = text(256).trim().min(1);

export const loadRequest = z
  .strictObject({
    source: text(2048).min(1).meta({
      description: 'A folder, an S3 prefix or one file, within `KINDRED_LOCATIONS`.',
      example: 's3://backfills/2025/',
    }),
    dry_run: z
      .boolean()
      .nullish()
      .transform((given) => given ?? false)
      .meta({
        description: 'Write nothing, and report the bad rows and the hubs.',
      }),
    on_error: z
      .enum(['skip', 'fail'])
      .nullish()
      .transform((given) => given ?? 'skip')
      .meta({
        description: '`skip` (the default) reports a bad row and goes on. `fail` stops there.',
      }),
    normalize: z
      .boolean()
      .nullish()
      .transform((given) => given ?? true)
      .meta({
        description: "Normalise identifiers like a signup's, and leave out placeholders. Default true.",
      }),
    date_order: z.enum(DATE_ORDERS).nullish().meta({ description: 'How to read a date such as 03/04/2025.' }),
    decimal_mark: z
      .enum(DECIMAL_MARKS)
      .nullish()
      .meta({ description: 'How to read an amount such as 1,234.' }),
    encoding: text(64)
      .refine(isEncoding, 'is not a known encoding, such as windows-1251 or shift_jis')
      .nullish()
      .meta({ description: 'Of the files that have no byte-order mark.' }),
    quotes: z
      .enum(QUOTE_STYLES)
      .nullish()
      .meta({ description: 'How a quote is written inside quotes: `""`, or `\\"` as Spark does.' }),
    columns: z
      .record(z.string(), z.union([column, z.array(column).min(1).max(10)]))
      .refine((columns) => Object.keys(columns).every((field) => FIELDS.includes(field)), {
        error: `must have fields for keys and columns for values. The fields are ${FIELDS.join(', ')}`,
      })
      .nullish()
      .meta({
        description:
          'By field, the column that holds it, or several. Usual names, such as `email`, need none.',
        example: { customer_id: 'Kundennummer', phone: ['Festnetz', 'Handy'] },
      }),
    ignore_columns: z
      .array(column)
      .max(200)
      .nullish()
      .meta({ description: 'Columns to leave unread, whatever they seem to hold.' }),
    business_unit: z
      .string()
      .regex(BUSINESS_UNIT, 'must be up to 32 letters and digits, such as US')
      .nullish()
      .meta({ description: 'For the rows that name none.', example: 'US' }),
    currency: text(64)
      .refine((code) => toCurrency(code) !== undefined, CURRENCY_RULE)
      .nullish()
      .meta({ description: 'For the payments that name none.', example: 'USD' }),
  })
  .meta({ id: 'LoadRequest' });

export type LoadRequest = z.output<typeof loadRequest>;

export function readOptionsOf(request: LoadRequest): ReadOptions {
  const columns = Object.entries(request.columns ?? {}).map(
    ([field, names]) => [field, [names].flat()] as const,
  );
  return {
    dateOrder: request.date_order ?? undefined,
    decimalMark: request.decimal_mark ?? undefined,
    encoding: request.encoding ?? undefined,
    quotes: request.quotes ?? undefined,
    columns: Object.fromEntries(columns),
    ignoreColumns: request.ignore_columns ?? undefined,
    businessUnit: request.business_unit ?? undefined,
    currency: request.currency ?? undefined,
  };
}
