import { stringify } from 'csv-stringify/sync';
import type { RowError } from '../app/jobs/kind.js';

/** Up to this many rows with one cause get a line each. */
const ROWS_NAMED = 10;
const MAX_CAUSES = 1000;

/** Rejected rows by their cause, so that a fault which all of a file's rows have is told once. */
export class Rejections {
  private readonly causes = new Map<string, { first: [order: number, RowError][]; count: number }>();
  private total = 0;

  add(error: RowError): void {
    // A message may quote the date or the number at fault.
    const key = error.message.replace(/(?:\S*\d\S* ?)+/g, '');
    const cause = this.causes.get(key) ?? { first: [], count: 0 };
    if (this.causes.size < MAX_CAUSES) this.causes.set(key, cause);
    if (cause.count++ < ROWS_NAMED) cause.first.push([this.total, error]);
    this.total++;
  }

  /** In the order that they came. */
  lines(placeOf: (error: RowError) => string): string[] {
    const lines = [...this.causes.values()].flatMap(({ first, count }) => {
      const isMany = count > ROWS_NAMED;
      const rest = isMany ? ` (${count.toLocaleString('en-US')} rows in all; --errors FILE lists them)` : '';
      return first
        .slice(0, isMany ? 1 : count)
        .map(([order, error]) => ({ order, text: `${placeOf(error)}: ${error.message}${rest}` }));
    });
    return lines.sort((a, b) => a.order - b.order).map(({ text }) => text);
  }
}

export function errorsAsCsv(errors: RowError[], header: boolean): string {
  return stringify(errors, { columns: ['file', 'line', 'message'], header, escape_formulas: true });
}
