import { z } from 'zod';

export const GROUPINGS = ['account', 'person'] as const;
export type Grouping = (typeof GROUPINGS)[number];

const money = z.string().meta({ description: 'Decimal text.', example: '1234.5' });
const customer = z.string().meta({ description: "An account, or by person their cluster's root." });
const warning = z.enum(['fraud', 'ring']).optional().meta({
  description:
    'For the first 200 buyers: their cluster has a member marked fraud now, or is as large as a ring.',
});

/** Each report's row. Its query is the SQL file of the same name. */
export const REPORT_ROWS = {
  duplicates: z
    .object({
      business_unit: z.string(),
      month: z.string().nullable().meta({ description: 'Null for customers with no date.' }),
      signups: z.int(),
      duplicates: z.int(),
      repeated_voucher_uses: z.int(),
    })
    .meta({ id: 'DuplicatesRow' }),
  top_customers: z
    .object({
      store_id: z.string(),
      currency: z.string(),
      rank: z.int(),
      customer,
      name: z.string().nullable(),
      spent: money,
      warning,
    })
    .meta({ id: 'TopCustomersRow' }),
  cohort_retention: z
    .object({
      cohort: z.string().meta({ example: '2025-01' }),
      months_since: z.int(),
      buyers: z.int(),
      retention: z.number().meta({ description: 'Percent of month 0.' }),
    })
    .meta({ id: 'CohortRetentionRow' }),
  lifetime_value: z
    .object({
      customer,
      currency: z.string().nullable(),
      revenue: money,
      orders: z.int(),
      average_order: money,
      lifespan_years: z.number(),
      projected: money,
      warning,
    })
    .meta({ id: 'LifetimeValueRow' }),
  daily_sales: z
    .object({
      day: z.string().meta({ example: '2025-01-31' }),
      currency: z.string(),
      revenue: money,
      orders: z.int(),
      buyers: z.int(),
      average_order: money,
      growth: z.number().nullable().meta({ description: 'Percent. Null after a day without revenue.' }),
      average_7_days: money,
      year_to_date: money,
    })
    .meta({ id: 'DailySalesRow' }),
  product_affinity: z
    .object({
      product_a: z.string(),
      product_b: z.string(),
      orders: z.int(),
      support: z.number(),
      confidence: z.number(),
      lift: z.number(),
    })
    .meta({ id: 'ProductAffinityRow' }),
  category_ranking: z
    .object({
      category: z.string().nullable(),
      currency: z.string(),
      category_revenue: money,
      rank: z.int(),
      product_id: z.string(),
      revenue: money,
      quantity: z.number(),
    })
    .meta({ id: 'CategoryRankingRow' }),
  data_quality: z.object({ check: z.string(), count: z.int() }).meta({ id: 'DataQualityRow' }),
};

export type ReportName = keyof typeof REPORT_ROWS;
export type ReportRow = z.output<(typeof REPORT_ROWS)[ReportName]>;

export const REPORT_NAMES = Object.keys(REPORT_ROWS) as [ReportName, ...ReportName[]];

/** The reports that count buyers. The others are the same by account and by person. */
const COUNT_BUYERS: readonly ReportName[] = [
  'top_customers',
  'cohort_retention',
  'lifetime_value',
  'daily_sales',
];

export function groupingsOf(report: ReportName): readonly Grouping[] {
  return COUNT_BUYERS.includes(report) ? GROUPINGS : ['account'];
}

/** Names the report's folder, and its rows in the graph. */
export function editionOf(report: ReportName, by: Grouping): string {
  return by === 'person' && COUNT_BUYERS.includes(report) ? `${report}_by_person` : report;
}
