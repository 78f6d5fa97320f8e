import { z } from 'zod';
import { text, time } from '../contract/schemas.js';

export const FORMATS = ['csv', 'parquet', 'delta'] as const;
export type Format = (typeof FORMATS)[number];

export const CLUSTER_SORTS = ['size', 'growth'] as const;
export type ClusterSort = (typeof CLUSTER_SORTS)[number];

export const analysisRequest = z
  .strictObject({
    destination: text(2048).min(1).nullish().meta({
      description:
        'A folder or S3 prefix within `KINDRED_LOCATIONS`: empty, or for `delta` one that an analysis wrote. Without one, only the reports and the lists of clusters are renewed.',
      example: 's3://analyses/2025-02-05/',
    }),
    format: z.enum(FORMATS).nullish().meta({ description: 'Default `csv`. `neptune/` is always CSV.' }),
  })
  .meta({ id: 'AnalysisRequest' });

export type AnalysisRequest = z.output<typeof analysisRequest>;

export const latestAnalysis = z
  .object({ job: z.string(), started_at: time })
  .nullable()
  .meta({ description: 'The analysis that this comes from. Null until one has succeeded.' });

export const clusterSummary = z
  .object({
    root_in_cluster: z.string(),
    cluster_size: z.int(),
    business_units: z.array(z.string()),
    duplicates: z.int().meta({ description: 'Members that follow another of their business unit.' }),
    joined_last_7_days: z.int().meta({ description: "Counted back from the graph's latest signup." }),
    joined_last_30_days: z.int(),
    first_created_at: time.nullable(),
    last_created_at: time.nullable(),
  })
  .meta({ id: 'ClusterSummary' });

export type ClusterSummary = z.output<typeof clusterSummary>;
