import { arrivalsOf, filingKeys } from '../../domain/evidence/blocks.js';
import { Person } from '../../domain/evidence/person.js';
import { normalizePostcode } from '../../domain/identity/address/postcode.js';
import type { CustomerRecord, Details } from '../../domain/identity/customer.js';
import { businessUnitOf } from '../../domain/identity/ids.js';
import { nameKey, parseName } from '../../domain/identity/names.js';
import type { Policy } from '../../domain/policy/policy.js';
import { pairKey, pairsOf, surnameKeys, wordsOfName } from '../../domain/search/names.js';
import { streetKey } from '../../domain/search/places.js';
import { foldCode } from '../../domain/vouchers/campaign.js';
import { customerBucketOf, nameLookup, postcodeLookup } from '../../store/format.js';
import { codeLookup, namePairLookup, streetLookup, surnameLookup } from '../../store/search.js';

type Customer = Pick<CustomerRecord, 'id' | 'details' | 'sightings'>;

/** How a customer is found other than by id or identifier. */
export interface Keys {
  /** Their bucket, those for search, and their candidate keys and buildings. */
  lookups: string[];
  arrivals: string[];
}

function nameLookups(details: Details): string[] {
  const whole = nameKey(`${details.first_name ?? ''} ${details.last_name ?? ''}`);
  const name = parseName(details);
  const words = wordsOfName(name);
  return [
    ...(whole ? [nameLookup(whole)] : []),
    ...surnameKeys(name.last).map(surnameLookup),
    // Of a name of two words, the whole is the only pair.
    ...(words.length > 2 ? pairsOf(words).map((pair) => namePairLookup(pairKey(...pair))) : []),
  ];
}

function searchLookups(policy: Policy, customer: Customer, person: Person): string[] {
  const { id, details, sightings = [] } = customer;
  const addresses = person.visits.map(({ address }) => address);
  const postcodes = [
    normalizePostcode(details.postcode, policy.businessUnit(businessUnitOf(id)).country),
    ...addresses.map(({ postcode }) => postcode),
  ];
  const isRenamed = ({ first_name, last_name }: Details): boolean =>
    first_name !== details.first_name || last_name !== details.last_name;
  const code = foldCode(details.voucher_code ?? '');
  const lookups = [
    ...[details, ...sightings.map((each) => each.details).filter(isRenamed)].flatMap(nameLookups),
    ...postcodes.filter(Boolean).map(postcodeLookup),
    ...addresses.flatMap((address) => streetKey(address) ?? []).map(streetLookup),
    ...(code ? [codeLookup(code)] : []),
  ];
  return [...new Set(lookups)];
}

/** For a customer's `vouchers`, each of which is a result and a code. */
export function voucherLookups(entries: readonly string[]): string[] {
  return entries.map((entry) => codeLookup(entry.slice(entry.indexOf(' ') + 1)));
}

export function keysOf(policy: Policy, customer: Customer): Keys {
  const person = new Person(policy, { ...customer, details: {}, identifiers: [] });
  const isFiled = policy.links('similar');
  const lookups = [
    customerBucketOf(customer.id),
    ...searchLookups(policy, customer, person),
    ...(isFiled ? filingKeys(person) : []),
  ];
  return { lookups, arrivals: isFiled ? arrivalsOf(person) : [] };
}
