import { IANAZone } from 'luxon';
import { z } from 'zod';
import { countryCode } from '../identity/countries.js';
import { BUSINESS_UNIT, IDENTIFIER_TYPE } from '../identity/ids.js';

/** A key with nothing under it, as when its lines are commented out, is the same as no key. */
function section<T extends z.ZodType>(schema: T): z.ZodPreprocess<T> {
  return z.preprocess((value) => value ?? {}, schema);
}

/** A misspelt key would otherwise be a setting that silently does nothing. */
function keys<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const unknown = `unknown key; the keys here are ${Object.keys(shape).join(', ')}`;
  return z.strictObject(shape, { error: ({ code }) => (code === 'unrecognized_keys' ? unknown : undefined) });
}

const positive = z.number().positive('must be more than 0');
const notNegative = z.number().min(0, 'must be 0 or more');

function atLeast(least: number): z.ZodInt {
  const error = `must be a whole number, ${least} or more`;
  return z.int({ error }).min(least, { error });
}

const none = z.literal(['none', null]).transform(() => Infinity);
const limit = z.union([atLeast(1), none], { error: 'must be a whole number, 1 or more, or none' });
const threshold = z.union([positive, none], { error: 'must be more than 0, or none' });

const timeZone = z
  .string()
  .refine((name) => IANAZone.isValidZone(name), 'must be an IANA time zone, such as America/New_York');

const country = z
  .string()
  .refine((text) => countryCode(text) !== undefined, 'must be a two-letter ISO country code, such as US')
  .transform(countryCode);

const language = z
  .string()
  .regex(/^[a-z]{2,3}(?:[-_]\w+)?$/i, 'must be a language code, such as en')
  .transform((tag) => tag.toLowerCase().replace(/[-_].*/, ''));

export interface Weights {
  same: number;
  close: number;
  different: number;
}

function weights(same: number, close: number, different: number): z.ZodType<Weights> {
  return section(
    keys({
      same: z.number().default(same),
      close: z.number().default(close),
      different: z.number().default(different),
    }),
  );
}

/** The bearers, in 100,000 people, from which a name is common. */
export type CommonFrom = Record<'first_name' | 'last_name', number>;

function commonFrom(first: number, last: number): z.ZodType<CommonFrom> {
  return section(keys({ first_name: limit.default(first), last_name: limit.default(last) }));
}

// Tuned with `kindred evaluate`, while keeping the cases in test/identity/similar.test.ts on their sides.
const similar = keys({
  threshold: positive.default(14),
  crowd_limit: atLeast(2).max(1000, 'must be 1000 or less').default(50),
  common_name_penalty: notNegative.default(2),
  common_from: commonFrom(200, 50),
  weights: section(
    keys({
      first_name: weights(5, 4.5, -1),
      last_name: weights(7, 6.5, -2),
      house_number: weights(4, 1, -3),
      street: weights(5, 4.5, -2.5),
      unit: weights(1, 0, -4),
      postcode: weights(3, 2.5, -4),
    }),
  ),
});

/** A clue's weight when the two sightings are recent, within the window of `address`, and beyond it. */
export type Bands = [recent: number, within: number, beyond: number];

function bands(...defaults: Bands): z.ZodType<Bands> {
  const same = notNegative.transform((weight): Bands => [weight, weight, weight]);
  const error = 'must be a weight of 0 or more, or three of them, such as [5, 3, 1]';
  return z.union([same, z.tuple([notNegative, notNegative, notNegative])], { error }).default(defaults);
}

// policies/default.yaml says where each value came from.
const clueWeights = keys({
  same_home: bands(10, 10, 4),
  unit_missing: bands(5, 3, 1),
  other_flat: bands(3, 1, 1),
  whole_building: bands(4, 2, 0),
  near_street: bands(4, 2, 0),
  name: bands(10, 10, 10),
  common_name: bands(6, 6, 6),
  surname: bands(8, 7, 3),
  common_surname: bands(5, 4, 2),
  mailbox_stem: bands(7, 7, 6),
  mail_domain: bands(7, 7, 2),
  both_disposable: bands(6, 6, 2),
  disposable: bands(2, 2, 0),
  ip: bands(3, 3, 2),
  card_digits: bands(3, 3, 3),
  card_first_6: bands(2, 2, 1),
  expired: bands(4, 4, 4),
  burst: bands(3, 0, 0),
});

export type Clue = keyof z.output<typeof clueWeights>;

const clues = keys({
  enabled: z.boolean().default(true),
  link: threshold.default(10),
  review: threshold.default(7),
  recent_days: atLeast(0).default(35),
  neighbours: atLeast(1).max(200, 'must be 200 or less').default(25),
  burst_from: atLeast(1).default(2),
  crowded_from: limit.default(12),
  chance_factor: notNegative.max(1, 'must be 1 or less').default(0.5),
  common_from: commonFrom(50, 20),
  weights: section(clueWeights),
});

const type = keys({
  links: z.union([z.boolean(), z.literal('review')], { error: 'must be true, false or review' }).optional(),
  hub_limit: limit.optional(),
  expires_after_days: limit.optional(),
});

const payments = keys({
  watermark_minutes: notNegative.default(60),
  late: z.enum(['mark', 'reject'], 'must be mark or reject').default('mark'),
  time_zone: timeZone.default('UTC'),
  card_same_day: atLeast(1).default(1),
  card_same_hour: atLeast(1).default(1),
  card_two_regions_hours: positive.default(24),
});

export const policySchema = section(
  keys({
    hub_limit: limit.default(50),
    homes_by_surname: z.boolean().default(true),
    types: section(
      z.record(
        z.string().regex(IDENTIFIER_TYPE, 'a type is lower-case letters, digits and _'),
        section(type),
      ),
    ),
    business_units: section(
      z.record(
        z.string().regex(BUSINESS_UNIT, 'a business unit is letters and digits'),
        section(
          keys({
            country: country.optional(),
            language: language.optional(),
            time_zone: timeZone.optional(),
          }),
        ),
      ),
    ),
    blocked: z.preprocess(
      (value) => value ?? [],
      z.array(z.string({ error: 'must be text, such as "email:orders@example.com"' })),
    ),
    similar: section(similar),
    clues: section(clues),
    payments: section(payments),
    erasure: section(keys({ keep_hashes_days: atLeast(0).max(36_500, 'must be 36500 or less').default(0) })),
    ring_size: z
      .union([atLeast(2), none], { error: 'must be a whole number, 2 or more, or none' })
      .default(10),
  }),
);

export type PolicyFile = z.output<typeof policySchema>;
