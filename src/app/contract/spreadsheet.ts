import { stringify } from 'csv-stringify/sync';

export const CSV = 'text/csv';

/** CSV for a spreadsheet: with a byte-order mark, and with no cell that it would run as a formula. */
export function spreadsheet(rows: readonly object[], columns?: readonly string[]): string {
  return stringify([...rows], {
    header: true,
    columns,
    bom: true,
    escape_formulas: true,
    cast: { boolean: String },
  });
}
