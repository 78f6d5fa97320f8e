import type { CustomerRecord } from '../../domain/identity/customer.js';
import type { RowError } from '../jobs/kind.js';
import { listed, unusedColumns } from './columns/explain.js';
import { CUSTOMER_COLUMNS } from './fields.js';
import type { ReadOptions } from './read-options.js';
import type { Rows } from './rows.js';

/** The signs so far that a source is being misread as a whole. Plain JSON, with no personal data. */
export interface Signs {
  /** The columns that the user mapped and some file has. */
  found: string[];
  /** The first file of customers, and whether it has more than their ids and times. */
  first?: { file: string; line: number; hasDetails: boolean };
  hasIdentifiers: boolean;
  hasRejections: boolean;
}

export const NO_SIGNS: Signs = { found: [], hasIdentifiers: false, hasRejections: false };

const PLAIN_FIELDS = ['business_unit', 'customer_id', ...CUSTOMER_COLUMNS.slice(0, 3)];
const MAX_MAILBOXES = 5;

const mappedColumns = ({ columns = {} }: ReadOptions): string[] =>
  Object.values(columns).flatMap((names) => names ?? []);

export function withSignsOf(
  signs: Signs,
  file: string,
  { layout, rejected }: Rows,
  records: readonly CustomerRecord[],
  options: ReadOptions,
): Signs {
  const next = {
    ...signs,
    found: mappedColumns(options).filter((name) => signs.found.includes(name) || layout?.header.covers(name)),
    hasIdentifiers: signs.hasIdentifiers || records.some(({ holdings }) => holdings.length > 0),
    hasRejections: signs.hasRejections || rejected.length > 0,
  };
  // Vertices have their identifiers in another file.
  if (next.first || records.length === 0 || !layout?.mapping) return next;
  const { header, mapping } = layout;
  if (mapping.origins.has('~id') && !mapping.origins.has('~to')) return next;
  const hasDetails =
    unusedColumns(header, mapping, options).length > 0 ||
    [...mapping.origins.keys()].some((field) => !PLAIN_FIELDS.includes(field));
  return { ...next, first: { file, line: header.line, hasDetails } };
}

/** What is wrong with a source that has been read to its end. It is a fault unless it ends as no success anyway. */
export function misreadsOf(
  { found, first, hasIdentifiers, hasRejections }: Signs,
  lastFile: string,
  options: ReadOptions,
): (RowError & { isFault: boolean })[] {
  const misreads = [];
  const absent = mappedColumns(options).filter((name) => !found.includes(name));
  if (absent.length > 0) {
    const message = `No file has the column ${listed(absent)}, which --map (columns) names. Check its spelling.`;
    misreads.push({ file: lastFile, line: 1, message, isFault: true });
  }
  if (first && !hasIdentifiers) {
    const message =
      'No row of the source gave an identifier, so none of its customers can be linked. Name the columns that hold emails, phones or addresses, as in --map account_email=COLUMN (in the API, columns).';
    misreads.push({
      file: first.file,
      line: first.line,
      message,
      isFault: first.hasDetails && !hasRejections,
    });
  }
  return misreads;
}

/** An id that looks like any other, but which neighbouring rows give to more mailboxes than one person has. */
export function crowdedIdIn(records: readonly CustomerRecord[]): string | undefined {
  const mailboxes = new Map<string, Set<string>>();
  for (const { id, details } of records) {
    if (details.account_email === undefined) continue;
    const own = (mailboxes.get(id) ?? new Set<string>()).add(details.account_email.toLowerCase());
    if (own.size > MAX_MAILBOXES) return id;
    mailboxes.set(id, own);
  }
  return undefined;
}
