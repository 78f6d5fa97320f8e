import type { QuoteStyle } from '../../adapters/files/csv.js';
import type { DecimalMark } from '../../adapters/files/numbers.js';
import type { DateOrder } from '../../adapters/files/times.js';

/** What settles a source that does not speak for itself. */
export interface ReadOptions {
  dateOrder?: DateOrder;
  decimalMark?: DecimalMark;
  encoding?: string;
  quotes?: QuoteStyle;
  /** By field, the columns that hold it. */
  columns?: Record<string, string[] | undefined>;
  ignoreColumns?: string[];
  /** For rows that name none. */
  businessUnit?: string;
  currency?: string;
}
