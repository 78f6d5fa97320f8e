import type { Header } from '../../adapters/files/header.js';
import { DETAIL_FIELDS } from '../../domain/identity/customer.js';
import { CUSTOMER_FILES } from '../loads/customer-files.js';
import { GUEST_ID } from '../loads/customer-ids.js';
import type { FileKind } from '../loads/file-kind.js';
import { MAY_BE_PLACEHOLDER } from './normal-forms.js';

// A plain row is one that the usual reader would take as it stands, with nothing to trim, repair or say.
// These patterns may pass over a good row, which then takes the usual way. They must never accept another.
const CUSTOMER = String.raw`[A-Z0-9]{1,32}_[!-~]+`;
const ODD_CUSTOMER = String.raw`(?i)[^_]+_(?:${GUEST_ID}|.*\.0+)`;
const NO_SPACE = String.raw`[!-~\x{a1}-\x{167f}\x{3001}-\x{d7ff}]`;
const IDENTIFIER = String.raw`[a-z][a-z0-9_]{0,63}:(?:${NO_SPACE}[^\x00-\x1f\x{ffff}]*)?${NO_SPACE}`;
const CLOCK = String.raw`(?:19[89]\d|2\d{3})-\d\d-\d\d[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?`;
const TIME = String.raw`${CLOCK}(?:Z|[+-](?:0\d|1[0-4]):[0-5]\d)?`;
const CODE = String.raw`[\w-]+`;
const MAX_LENGTH = 256;

/** The details that a plain row may have: those of the Spark pipeline's tables. */
export const PLAIN_DETAILS = ['customer_uuid', 'subscribed_at_local'] as const;

/**
 * A query over `cells`, whose columns are c0, c1 and so on and last `overflow`, that reads each row and says
 * whether it `is_plain`. Undefined for a file that has no plain rows.
 */
export function plainRowsQuery(header: Header, kind: FileKind, cells: string): string | undefined {
  const isAboutCustomers = CUSTOMER_FILES.some((each) => each === kind);
  const isOdd = (name: string): boolean => name.trim() === '' || name.trimEnd().endsWith('[]');
  if (!isAboutCustomers || header.names.some(isOdd) || header.repeated(kind.columns).length > 0) {
    return undefined;
  }
  const isRead = (name: string): boolean => kind.columns.includes(name) && header.has(name);
  const cell = (name: string): string => (isRead(name) ? `c${header.indexOf(name)}` : "''");
  const matches = (name: string, pattern: string): string =>
    `(strlen(${cell(name)}) <= ${MAX_LENGTH} AND regexp_full_match(${cell(name)}, '${pattern}'))`;
  const blankOr = (name: string, test: string): string =>
    isRead(name) ? `(${cell(name)} = '' OR ${test})` : 'true';
  // A cast to TIMESTAMP drops the offset, but is far quicker than one that reads it.
  const time = (name: string): string => `epoch_us(CASE
    WHEN ends_with(${cell(name)}, '+00:00') OR ends_with(${cell(name)}, 'Z') OR NOT regexp_matches(${cell(name)}, '[+-]..:..$')
    THEN try_cast(${cell(name)} AS TIMESTAMP) ELSE try_cast(${cell(name)} AS TIMESTAMPTZ)::TIMESTAMP END) // 1000`;

  const isCustomer = (name: string): string =>
    `${matches(name, CUSTOMER)} AND NOT regexp_full_match(${cell(name)}, '${ODD_CUSTOMER}')`;
  const holding = ([customer, identifier, type]: [string, string, string]): [string, string, string] => [
    cell(customer),
    cell(identifier),
    `${isCustomer(customer)} AND ${matches(identifier, IDENTIFIER)}
      AND NOT regexp_full_match(${cell(identifier)}, '${MAY_BE_PLACEHOLDER}')
      AND ${blankOr(type, `starts_with(${cell(identifier)}, ${cell(type)}) AND strpos(${cell(identifier)}, ':') = strlen(${cell(type)}) + 1`)}`,
  ];
  let ends: [customer: string, identifier: string, test: string];
  if (isRead('~from')) ends = holding(['~from', '~to', '~label']);
  else if (isRead('src')) ends = holding(['src', 'dst', 'identifier_source']);
  else if (isRead('~id')) {
    const test = `CASE ${cell('~label')} WHEN 'customer' THEN ${isCustomer('~id')}
      WHEN 'identifier' THEN ${matches('~id', IDENTIFIER)} END`;
    ends = [`if(${cell('~label')} = 'customer', ${cell('~id')}, NULL)`, 'NULL::VARCHAR', test];
  } else return undefined;

  const columns = header.names.map((_, i) => `c${i}`);
  const tests = [
    `${columns.at(-1)} IS NOT NULL AND overflow IS NULL`,
    ...columns.map((column) => `NOT contains(${column}, '"')`),
    ends[2],
    blankOr('created_at', `${matches('created_at', TIME)} AND created_at IS NOT NULL`),
    blankOr('first_seen', `${matches('first_seen', TIME)} AND first_seen IS NOT NULL`),
    blankOr('seen_at', 'false'),
    blankOr('seen_again', 'false'),
    blankOr('checkout_success', `lower(${cell('checkout_success')}) IN ('true', 'false')`),
    blankOr('customer_uuid', matches('customer_uuid', CODE)),
    blankOr('subscribed_at_local', `${matches('subscribed_at_local', TIME)} AND created_at IS NOT NULL`),
    ...DETAIL_FIELDS.filter((field) => !PLAIN_DETAILS.some((plain) => plain === field)).map((field) =>
      blankOr(field, 'false'),
    ),
  ];
  return `
    SELECT customer, identifier, created_at, coalesce(first_seen, created_at) AS first_seen, checkout_success, ${PLAIN_DETAILS.join(', ')},
      coalesce(${tests.join(' AND ')}, false) AS is_plain
    FROM (
      SELECT *, ${ends[0]} AS customer, ${ends[1]} AS identifier,
        ${time('created_at')} AS created_at, ${time('first_seen')} AS first_seen,
        lower(nullif(${cell('checkout_success')}, '')) = 'true' AS checkout_success,
        ${PLAIN_DETAILS.map((field) => `nullif(${cell(field)}, '') AS ${field}`).join(', ')}
      FROM ${cells}
    )`;
}
