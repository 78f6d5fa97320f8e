// Who is compared with whom. A block is the customers who share a key: a candidate key, a building, or an identifier.
import { isOnlyAClue, mayLink } from '../clusters/links.js';
import { buildingKey, homeKeys } from '../identity/address/building.js';
import type { Address } from '../identity/address/parse.js';
import { shortHash } from '../identity/hash.js';
import { houseAndUnit } from '../identity/household.js';
import { typeOf } from '../identity/ids.js';
import type { Policy } from '../policy/policy.js';
import type { Person, Visit } from './person.js';
import type { Profile } from './profile.js';

const CANDIDATE = 'candidate/';
const BUILDING = 'building/';

/** Of one customer's keys and identifiers, so that a thousand devices make no thousand reads. */
const MAX_FILED = 120;
const MAX_WEIGHED = 50;

/** Any other text counts as an identifier. */
export function kindOf(key: string): 'candidate' | 'building' | 'identifier' {
  return key.startsWith(CANDIDATE) ? 'candidate' : key.startsWith(BUILDING) ? 'building' : 'identifier';
}

/**
 * Up to ten opaque keys. Customers who share one are worth comparing. Each leaves out some fields, so that a
 * change in those does not hide the pair, and keeps enough to be shared by few among millions.
 */
function candidateKeys({ first, last, address, home }: Profile): string[] {
  const { street, postcode } = address;
  const [number] = houseAndUnit(address);
  // Sorted, so that swapping the names changes nothing.
  const sounds = (length: number): string[] =>
    [first, last].map(({ sound }) => sound.loose.slice(0, length)).sort();
  const start = street.stem.slice(0, 3);
  const keys = [
    ['any street', ...sounds(1), number, postcode],
    ['any number', last.sound.loose.slice(0, 1), start, postcode],
    ['any street or postcode', ...sounds(3), number],
    ['any number or postcode', ...sounds(2), street.stem.slice(0, 4)],
    ...sounds(3).map((sound) => ['one name and house', sound, number, start]),
    ['any house', ...sounds(2), postcode],
    ...(home ? homeKeys(address).map((parts) => ['any name', ...parts]) : []),
  ];
  const whole = keys.filter((parts) => !parts.includes(''));
  return [...new Set(whole.map((parts) => CANDIDATE + shortHash(parts.join('|'), 16)))];
}

/** A house number and a postcode, with an initial of the street: one key for each word, as any may be junk. */
function buildingKeys(address: Address): string[] {
  const building = buildingKey(address);
  if (building === undefined) return [];
  const { number, street, postcodeCovers } = address;
  const words = street.names.length > 0 ? street.names.slice(0, 3) : [street.key];
  const initials = number && postcodeCovers === 'district' ? words.map((word) => word.charAt(0)) : [''];
  return [...new Set(initials)].map((initial) => BUILDING + shortHash(`${building}|${initial}`, 16));
}

/** The keys that a customer is filed under, so that others find them. */
export function filingKeys({ visits }: Person): string[] {
  return [...new Set(visits.flatMap((visit) => [...candidateKeys(visit), ...buildingKeys(visit.address)]))];
}

/** Whether sharing it can be a clue or a doubt, so that its holders are a block. A home's are one by their building. */
function isWeighed(policy: Policy, identifier: string): boolean {
  const type = typeOf(identifier);
  if (policy.blocked.has(identifier)) return false;
  if (policy.reviews(type)) return true;
  if (!policy.clues.enabled || !policy.links('similar') || !policy.links(type)) return false;
  return (policy.windows.has(type) && type !== 'address') || isOnlyAClue(policy, identifier);
}

/** The blocks in which a customer is weighed, given the keys that they are filed under and their identifiers. */
export function blockKeys(policy: Policy, filed: Iterable<string>, identifiers: Iterable<string>): string[] {
  const isUsed = (key: string): boolean =>
    policy.links('similar') &&
    (kindOf(key) === 'candidate' || (kindOf(key) === 'building' && policy.clues.enabled));
  const weighed = [...identifiers].filter((each) => isWeighed(policy, each));
  return [...new Set([...[...filed].filter(isUsed).slice(-MAX_FILED), ...weighed.slice(-MAX_WEIGHED)])];
}

/** Whether, as a hub, it may be one person's mailbox under many aliases. */
export function mayBeAliased(policy: Policy, identifier: string): boolean {
  return (
    policy.clues.enabled &&
    policy.links('similar') &&
    typeOf(identifier) === 'email' &&
    mayLink(policy, identifier)
  );
}

/** The most holders of a hub mailbox that are read. */
export const ALIAS_SAMPLE = 100;
/** The most sightings in one building that are put in order. */
const MAX_ARRIVALS = 10_000;

/** The most entries of a block that count: ids, or a building's arrivals. Reading one more shows that there are more. */
export function blockLimit(policy: Policy, key: string): number {
  const kind = kindOf(key);
  if (kind === 'building') return MAX_ARRIVALS;
  return kind === 'identifier' && mayBeAliased(policy, key) ? ALIAS_SAMPLE : policy.similar.crowdLimit;
}

/** Whom of a block there is need to read and weigh, now that some of them are fresh. */
export function toWeigh(
  policy: Policy,
  key: string,
  entries: readonly string[],
  isFresh: (id: string) => boolean,
): string[] {
  const kind = kindOf(key);
  const ids = new Set(kind === 'building' ? arrivalsNear(policy, entries, isFresh).map(whoArrived) : entries);
  const isSampled = kind === 'identifier' && (policy.reviews(typeOf(key)) || mayBeAliased(policy, key));
  return ids.size > 1 && (kind === 'building' || isSampled || ids.size <= blockLimit(policy, key))
    ? [...ids]
    : [];
}

const TIME_DIGITS = 15;
/** Keeps times before 1970 positive. */
const TIME_OFFSET = 1e14;

/** `<building key> <time> <id>`, which sorts by time, the undated first. */
function arrivalOf(key: string, { id, at }: Visit): string {
  return `${key} ${String(at === undefined ? 0 : at + TIME_OFFSET).padStart(TIME_DIGITS, '0')} ${id}`;
}

function whoArrived(arrival: string): string {
  return arrival.slice(arrival.indexOf(' ') + TIME_DIGITS + 2);
}

export function keyOfArrival(arrival: string): string {
  return arrival.slice(0, arrival.indexOf(' '));
}

/** A customer's sightings in a building, or in any. */
export function arrivalsOf({ visits }: Person, only?: string): string[] {
  return visits.flatMap((visit) =>
    buildingKeys(visit.address)
      .filter((key) => only === undefined || key === only)
      .map((key) => arrivalOf(key, visit)),
  );
}

/** Of one building's arrivals, those near enough in line to a fresh one to be compared with it. */
function arrivalsNear(
  policy: Policy,
  arrivals: Iterable<string>,
  isFresh: (id: string) => boolean,
): string[] {
  const { neighbours } = policy.clues;
  const ordered = [...new Set(arrivals)].sort();
  const near: string[] = [];
  let end = 0;
  ordered.forEach((arrival, i) => {
    if (!isFresh(whoArrived(arrival))) return;
    near.push(...ordered.slice(Math.max(end, i - neighbours), i + neighbours + 1));
    end = i + neighbours + 1;
  });
  return near;
}
