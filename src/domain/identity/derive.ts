import { parseAddress } from './address/parse.js';
import { cardDigitsIdentifier, normalizeCardDigits } from './card.js';
import type { DetailField, Details, Warning } from './customer.js';
import { homeIdentifier, nameAddressIdentifier, namesAHouse } from './household.js';
import { IDENTIFIER_TYPE } from './ids.js';
import { normalizeIp } from './ip.js';
import { type Name, parseName } from './names.js';
import { isPlaceholder, PLACEHOLDER, type Unusable } from './placeholders.js';
import type { Policy } from '../policy/policy.js';
import { visible } from './text.js';
import { normalizeValue } from './values.js';

/** Goes up whenever the same details would give other identifiers. For other candidate keys, see `search_version`. */
export const MATCHING_VERSION = 2;

const PLAIN_FIELDS: [DetailField, type: string][] = [
  ['account_email', 'email'],
  ['shopper_email', 'email'],
  ['phone', 'phone'],
  ['card_fingerprint', 'card'],
  ['device_id', 'device'],
];

const PROBLEMS = {
  type: { code: 'invalid_type', message: 'needs a type of lower-case letters, digits and _' },
  similar: { code: 'reserved_type', message: 'has the type similar, which only Kindred makes' },
  cardDigits: { code: 'incomplete_card_digits', message: 'is needed for the other card digits to link' },
  cardName: { code: 'incomplete_card_digits', message: 'links only together with a first and a last name' },
  street: {
    code: 'incomplete_address',
    message: "needs a street and a house number, or a house's name, to link a household",
  },
  pickupPoint: { code: 'incomplete_address', message: 'is a pick-up point, so it links no household' },
  postcode: { code: 'incomplete_address', message: 'is needed for the address to link a household' },
} satisfies Record<string, Unusable>;

/** One identifier that a caller or a file names. A blank value gives neither an identifier nor a problem. */
export function normalizeIdentifier(
  policy: Policy,
  businessUnit: string | undefined,
  type: string,
  value: string,
): { identifier?: string; problem?: Unusable } {
  if (!IDENTIFIER_TYPE.test(type)) return { problem: PROBLEMS.type };
  if (type === 'similar') return { problem: PROBLEMS.similar };
  if (!isGiven(value)) return {};
  const country = businessUnit === undefined ? undefined : policy.businessUnit(businessUnit).country;
  const result = normalizeValue(type, value, country);
  return typeof result === 'string' ? { identifier: `${type}:${result}` } : { problem: result };
}

/** Every identifier but `similar`, each once, and a warning for each field that was given in vain. */
export function deriveIdentifiers(
  policy: Policy,
  businessUnit: string,
  details: Details,
  extra: readonly { type: string; value: string }[] = [],
): { identifiers: string[]; warnings: Warning[] } {
  const found = new Findings();
  const add = (field: string, type: string, value: string | undefined): void => {
    if (value === undefined) return;
    const { identifier, problem } = normalizeIdentifier(policy, businessUnit, type, value);
    found.add(identifier);
    if (problem) found.warn(field, problem);
  };
  for (const [field, type] of PLAIN_FIELDS) add(field, type, details[field]);

  const name = parseName(details);
  deriveCardDigits(found, details, name);
  if (isGiven(details.address) || isGiven(details.address_2)) {
    const address = parseAddress(details, policy.businessUnit(businessUnit));
    found.add(homeIdentifier(policy, name, address));
    found.add(nameAddressIdentifier(name, address));
    const isStandIn = isPlaceholder(details.address ?? details.address_2 ?? '');
    if (address.isPickupPoint) found.warn('address', PROBLEMS.pickupPoint);
    else if (!namesAHouse(address)) found.warn('address', isStandIn ? PLACEHOLDER : PROBLEMS.street);
    else if (!address.postcode)
      found.warn('postcode', isGiven(details.postcode) ? PLACEHOLDER : PROBLEMS.postcode);
  }
  const ip = found.read('ip', details.ip, normalizeIp);
  if (ip) found.add(`ip:${ip}`);

  extra.forEach(({ type, value }, i) => add(`identifiers[${i}]`, type, value));
  return { identifiers: found.identifiers, warnings: found.warnings };
}

function deriveCardDigits(found: Findings, details: Details, name: Name): void {
  const first6 = found.read('card_first_6', details.card_first_6, (typed) => normalizeCardDigits(typed, 6));
  const last2 = found.read('card_last_2', details.card_last_2, (typed) => normalizeCardDigits(typed, 2));
  if (first6 && last2) {
    const identifier = cardDigitsIdentifier(first6, last2, name);
    found.add(identifier);
    if (!identifier) found.warn('card_first_6', PROBLEMS.cardName);
  } else if (first6 ?? last2) {
    const lacking = first6 ? 'card_last_2' : 'card_first_6';
    if (!isGiven(details[lacking])) found.warn(lacking, PROBLEMS.cardDigits);
  }
}

function isGiven(value: string | undefined): value is string {
  return value !== undefined && visible(value) !== '';
}

class Findings {
  readonly identifiers: string[] = [];
  readonly warnings: Warning[] = [];

  add(identifier: string | undefined): void {
    if (identifier !== undefined && !this.identifiers.includes(identifier)) this.identifiers.push(identifier);
  }

  warn(field: string, { code, message }: Unusable): void {
    this.warnings.push({ field, code, message: `${field} ${message}` });
  }

  /** The field's normal form, or nothing if it is blank or, with a warning, unusable. */
  read(
    field: string,
    typed: string | undefined,
    normalize: (typed: string) => string | Unusable,
  ): string | undefined {
    if (!isGiven(typed)) return undefined;
    const result = normalize(typed);
    if (typeof result === 'string') return result;
    this.warn(field, result);
    return undefined;
  }
}
