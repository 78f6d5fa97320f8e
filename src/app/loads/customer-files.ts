import { z } from 'zod';
import type { Row } from '../../adapters/files/row.js';
import { sighted } from '../../domain/evidence/profile.js';
import type { CustomerRecord, Holding } from '../../domain/identity/customer.js';
import { businessUnitOf, IDENTIFIER_TYPE, isIdentifier, typeOf, valueOf } from '../../domain/identity/ids.js';
import { isPlaceholderId, type Unusable } from '../../domain/identity/placeholders.js';
import { localTimeToInstant } from '../../domain/identity/times.js';
import { normalizeValue } from '../../domain/identity/values.js';
import { CHECKOUT_FIELDS, CUSTOMER_COLUMNS, CUSTOMER_NEEDS } from './fields.js';
import { customerIn, customerOfRow, MAX_ID_LENGTH, shopCustomerIn } from './customer-ids.js';
import type { Checkout } from './derive-task.js';
import { furtherDetails, readCustomer, seenAtIn, takeListedEmails } from './details.js';
import type { FileKind, RowOptions } from './file-kind.js';

const MAX_IDENTIFIERS_LENGTH = 8000;
const MAX_SEEN_AGAIN_LENGTH = 120_000;

/** Types whose values only match when one tool folded them all. */
const FOLDED = /address|name|postcode|zip|card_|_card|^card$/;

const vertices: FileKind<CustomerRecord> = {
  name: 'Neptune vertices (~id, ~label)',
  recognise: (header) => header.has('~id') && !header.has('~from') && !header.has('~to'),
  // An export gives a `similar` identifier's comparison, which a load works out again.
  columns: ['~id', '~label', 'comparison', ...CUSTOMER_COLUMNS],
  read(row, options) {
    const labels = row
      .text('~label')
      ?.toLowerCase()
      .split(/ *(?:;|::) */) ?? ['vertex'];
    const label = ['customer', 'identifier', 'vertex'].find((each) => labels.includes(each));
    if (label === undefined)
      row.reject('~label', 'is neither customer nor identifier, the only vertices that Kindred keeps.');
    if (label === 'identifier' || (label === 'vertex' && isIdentifier(row.required('~id', MAX_ID_LENGTH)))) {
      // An identifier exists through its edges.
      identifierIn(row, '~id');
      return undefined;
    }
    return readCustomer(row, customerIn(row, '~id', options), options.policy);
  },
};

const edges: FileKind<CustomerRecord> = {
  name: 'Neptune edges (~from, ~to)',
  recognise: (header) => header.has('~from', '~to'),
  columns: ['~id', '~from', '~to', '~label', 'first_seen', 'seen_again'],
  read(row, options) {
    const id = customerIn(row, '~from', options);
    const seenAgain = seenAgainIn(row);
    const holdings = holdingsIn(row, ['~to', '~label'], id, options);
    return {
      id,
      details: {},
      holdings: seenAgain ? holdings.map((each) => ({ ...each, seenAgain })) : holdings,
    };
  },
};

const identifierTable: FileKind<CustomerRecord> = {
  name: 'an identifier table (src, dst)',
  recognise: (header) => header.has('src', 'dst'),
  columns: [
    ...['src', 'dst', 'identifier_source', 'first_seen', ...CUSTOMER_COLUMNS],
    // What an analysis adds to the table follows from the rest.
    ...['business_unit', 'customer_id', 'count_connections', 'direct_parent', 'has_direct_parent'],
    ...['direct_parent_in_business_unit', 'has_direct_parent_in_business_unit'],
  ],
  read(row, options) {
    const record = readCustomer(row, customerIn(row, 'src', options), options.policy);
    record.holdings = holdingsIn(
      row,
      ['dst', 'identifier_source'],
      record.id,
      options,
      seenAtIn(row, record.createdAt),
    );
    return record;
  },
};

const checkoutDetails: FileKind<CustomerRecord> = {
  name: 'checkout details (business_unit, customer_id)',
  recognise: (header) => header.has(...CUSTOMER_NEEDS),
  columns: CHECKOUT_FIELDS,
  read(row, options) {
    const id = options.knowsByEmail ? shopCustomerIn(row, options) : customerOfRow(row, options);
    if (id !== undefined) return readCheckout(row, id, options);
    return row.reject('customer_id', 'is blank, and so is the email that would stand for it. Fill one in.');
  },
};

/** In the order that they are tried. */
export const CUSTOMER_FILES: readonly FileKind<CustomerRecord>[] = [
  edges,
  vertices,
  identifierTable,
  checkoutDetails,
];

/** An order dates its customer by `orderedAt`. */
export function readCheckout(row: Row, id: string, { policy }: RowOptions, orderedAt?: number): Checkout {
  const record: Checkout = readCustomer(row, id, policy, orderedAt);
  const firstSeen = seenAtIn(row, record.createdAt);
  const details = furtherDetails(row, record.details, policy.businessUnit(businessUnitOf(id)).country);
  details.push(...takeListedEmails(record.details));
  for (const each of details) record.sightings?.push(...sighted(each, firstSeen));
  const identifiers = extraIdentifiersIn(row);
  const further = details.length + identifiers.length > 0 ? { details, identifiers } : undefined;
  record.toDerive = { line: row.line, firstSeen, further };
  return record;
}

function identifierIn(row: Row, column: string): string {
  const id = row.required(column, MAX_ID_LENGTH);
  if (!id.includes(':') || !IDENTIFIER_TYPE.test(typeOf(id)))
    row.reject(
      column,
      'is not an identifier. Write a lower-case type, a colon and the value, as in device:ab12.',
    );
  return id;
}

function holdingsIn(
  row: Row,
  columns: [identifier: string, type: string],
  customer: string,
  options: RowOptions,
  seenAt?: number,
): Holding[] {
  const [column] = columns;
  const count = row.header.isArray(column) ? row.count([column]) : 0;
  if (count < 2) return holdingIn(row, columns, customer, options, seenAt);
  return Array.from({ length: count }, (_, n) => row.nth(n))
    .filter((nth) => nth.text(column, MAX_ID_LENGTH) !== undefined)
    .flatMap((nth) => holdingIn(nth, columns, customer, options, seenAt));
}

function holdingIn(
  row: Row,
  [column, typeColumn]: [string, string],
  customer: string,
  { policy, normalize }: RowOptions,
  seenAt?: number,
): Holding[] {
  const written = identifierIn(row, column);
  const firstSeen = row.time('first_seen') ?? seenAt;
  const [type, value] = [typeOf(written), valueOf(written)];
  if (value === '') row.reject(column, 'has no value after its type. Fill it in, or remove the row.');
  const label = row.text(typeColumn)?.toLowerCase() ?? type;
  if (label !== type && label !== 'edge')
    row.warn(`${typeColumn} differs from the type at the start of ${column}, which was used instead.`);
  if (FOLDED.test(type) && (type !== 'card' || /^\d{6}(\D+\d\d|\d\d(\D|$))/.test(value))) {
    row.warn(
      'Address, name and card-digit identifiers are kept as they are. If another tool folded them, they match only each other and no signup: load the checkout details as well to cure that.',
      'folded_identifiers',
    );
  }
  if (!normalize) {
    if (isPlaceholderId(value) && !policy.blocked.has(written))
      row.warn(
        `${written} looks like a missing value, but was kept as it is and can link strangers. Add it to the policy's blocked, or ignore it with a rule.`,
      );
    return [{ identifier: written, firstSeen }];
  }
  const identifier = normalizeWritten(written, policy.businessUnit(businessUnitOf(customer)).country);
  if (typeof identifier === 'string') return [{ identifier, firstSeen }];
  row.warn(
    `The ${type} in ${column} ${identifier.message}. The customer was loaded without it; set normalize to false to keep such ids as they are.`,
  );
  return [];
}

/** As Kindred's own export writes it. */
function seenAgainIn(row: Row): number[] | undefined {
  return row
    .value('seen_again', MAX_SEEN_AGAIN_LENGTH)
    ?.split(/ +/)
    .map((day) => {
      const time = /^\d{4}-\d\d-\d\d$/.test(day) ? localTimeToInstant(day, 'UTC') : undefined;
      return (
        time ?? row.reject('seen_again', 'must be dates with spaces between, such as 2025-02-05 2025-03-01.')
      );
    });
}

/** An identifier that a file gives whole, as a signup would spell it. */
export function normalizeWritten(identifier: string, country: string | undefined): string | Unusable {
  const type = typeOf(identifier);
  const value = normalizeValue(type, valueOf(identifier), country, MAX_ID_LENGTH);
  if (typeof value === 'string') return `${type}:${value}`;
  // Pipelines often hash IPs, and the hashes still match each other.
  return value.code === 'invalid_ip' ? identifier : value;
}

const extraIdentifiers = z.array(
  z.object({ type: z.string(), value: z.union([z.string(), z.int().transform(String)]) }),
);

function extraIdentifiersIn(row: Row): z.output<typeof extraIdentifiers> {
  const json = row.value('identifiers', MAX_IDENTIFIERS_LENGTH);
  if (json === undefined) return [];
  try {
    const identifiers = extraIdentifiers.parse(JSON.parse(json));
    if (identifiers.every(({ value }) => !/[\0\p{Cs}]/u.test(value))) return identifiers;
  } catch {
    // A parser's message would quote the value.
  }
  return row.reject(
    'identifiers',
    'must be JSON such as [{"type": "loyalty", "value": "L-1"}], in well-formed text.',
  );
}
