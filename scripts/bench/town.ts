// Made-up Americans whose names and streets are as common as real ones, unlike those of customers.ts.
import type { Details } from '../../src/domain/identity/customer.js';
import { GIVEN_NAME_BEARERS, SURNAME_BEARERS } from '../../src/domain/identity/tables/name-frequencies.js';
import { scramble } from './customers.js';

const COMMON_STREETS =
  'main oak park maple pine cedar elm washington lake hill walnut sunset lincoln jackson church river highland mill ridge spring';
const SHARE_OF_COMMON_STREETS = 0.15;
const POSTCODES = 20_000;
const HIGHEST_NUMBER = 3000;

const uniform = (n: number, salt: number): number => scramble(n, salt) / 2 ** 32;
/** From 1 to `most`, each about twice as likely as its double. */
const skewed = (n: number, salt: number, most: number): number => Math.floor(most ** uniform(n, salt));

function madeUp(seed: number): string {
  const letters = (at: number, from: string): string => from.charAt(scramble(seed, at) % from.length);
  const parts = Array.from({ length: 3 + (seed % 2) }, (_, i) => [
    letters(2 * i, 'bbcddfghjkllmmnnprrssttvw'),
    letters(2 * i + 1, 'aaeeiou'),
  ]);
  return parts.flat().join('');
}

/** A table has an entry for each of 100,000 people, as far as the census's list goes. The others' names are rare. */
function namer(bearers: string, rare: number): (n: number, salt: number) => string {
  const table = [...bearers.matchAll(/(\w+):(\d+)/g)].flatMap(([, name = '', count]) =>
    Array<string>(Number(count)).fill(name),
  );
  return (n, salt) => table[scramble(n, salt) % 100_000] ?? madeUp(scramble(n, salt + 1) % rare);
}

const [givenName, surname] = [namer(GIVEN_NAME_BEARERS, 5000), namer(SURNAME_BEARERS, 100_000)];
const streets = COMMON_STREETS.split(' ');

function partsOf(n: number) {
  const isCommon = uniform(n, 5) < SHARE_OF_COMMON_STREETS;
  return {
    first: givenName(n, 1),
    last: surname(n, 3),
    number: String(skewed(n, 6, HIGHEST_NUMBER)),
    street: isCommon ? (streets[skewed(n, 7, streets.length + 1) - 1] as string) : surname(n, 8),
    postcode: String(10_001 + 4 * Math.floor(POSTCODES * uniform(n, 10) ** 1.5)),
  };
}

type Parts = ReturnType<typeof partsOf>;

function detailsOf(n: number, { first, last, number, street, postcode }: Parts): Details {
  const type = ['Street', 'Avenue', 'Road', 'Drive', 'Lane'][scramble(n, 11) % 5];
  return { first_name: first, last_name: last, address: `${number} ${street} ${type}`, postcode };
}

export const resident = (n: number): Details => detailsOf(n, partsOf(n));

/** The same person again, with up to three fields misspelt or replaced, or with no postcode. */
export function disguised(n: number): Details {
  const [parts, stranger] = [partsOf(n), partsOf(-1 - n)];
  const fields = Object.keys(parts) as (keyof Parts)[];
  for (let fault = 0; fault <= n % 3; fault++) {
    const pick = (salt: number, among: number): number => scramble(n, 20 + 5 * fault + salt) % among;
    const field = fields[pick(0, fields.length)] as keyof Parts;
    const [text, other] = [parts[field], stranger[field]];
    const at = pick(1, Math.max(1, text.length));
    const misspelt = text.slice(0, at) + other.charAt(pick(2, other.length)) + text.slice(at + 1);
    parts[field] = [misspelt, misspelt, other, field === 'postcode' ? '' : other][pick(3, 4)] as string;
  }
  return detailsOf(n, parts);
}
