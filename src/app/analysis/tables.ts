import { editionOf, groupingsOf, REPORT_NAMES } from './reports/catalog.js';

/** Each is a folder of the destination. */
export const TABLES = [
  'customer_identifiers',
  'connected_components',
  'graph_customers',
  'graph_clusters',
  'neptune',
  'accounts',
  'canonical_edges',
  'reports',
] as const;

/** What can be asked for: a folder, or one report. */
export const TABLE_NAMES = [...TABLES, ...REPORT_NAMES] as const;
export type TableName = (typeof TABLE_NAMES)[number];

/** The folder of each table that is written in the chosen format. */
export const TABLE_FOLDERS = [
  ...TABLES.filter((table) => table !== 'neptune' && table !== 'reports'),
  ...REPORT_NAMES.flatMap((name) => groupingsOf(name).map((by) => `reports/${editionOf(name, by)}`)),
];
