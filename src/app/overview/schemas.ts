import { z } from 'zod';
import { time } from '../contract/schemas.js';
import { sumSchema } from '../vouchers/schemas.js';

const sums = { refused: sumSchema, lost: sumSchema };
const rulings = { reviewed: z.int(), overturned: z.int() };
const waiting = {
  open: z.int(),
  unassigned: z.int(),
  over_1_day: z.int(),
  over_7_days: z.int(),
  median_hours: z.number().nullable(),
  oldest_hours: z.number().nullable(),
};

export const overviewSchema = z
  .object({
    money: z
      .object({
        ...sums,
        months: z.array(z.object({ month: z.string().meta({ example: '2025-02' }), ...sums })),
        counted_at: time.nullable().meta({ description: 'Of the latest recount. Null before the first.' }),
      })
      .meta({
        description:
          '`refused`: redemptions refused as a repeat, a self-referral or fraud. `lost`: uses that were granted, and that later links show to be repeats.',
      }),
    decisions: z
      .object({
        days: z.int(),
        ...rulings,
        evidence: z.array(z.object({ kind: z.string(), ...rulings })),
        truncated: z.boolean(),
      })
      .meta({
        description:
          'Customers at `duplicate` or `review` on whom a reviewer ruled. Each counts under every kind of evidence against them.',
      }),
    queue: z.object({
      ...waiting,
      kinds: z.array(z.object({ kind: z.string(), ...waiting })),
      truncated: z.boolean(),
    }),
  })
  .meta({ id: 'Overview' });

export type Overview = z.infer<typeof overviewSchema>;
