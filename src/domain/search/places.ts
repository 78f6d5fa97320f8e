// Finding a postcode or an address in what someone typed.
import { compareStreets, compareUnits } from '../identity/address/compare.js';
import type { Address } from '../identity/address/parse.js';
import { normalizePostcode } from '../identity/address/postcode.js';
import { houseAndUnit } from '../identity/household.js';
import { compact, fold, foldUmlauts, wordsOf } from '../identity/text.js';

/** A way to read a text: as this postcode, and the rest. */
export interface Split {
  postcode: string;
  rest: string;
}

/** Enough to keep a bucket small, and few enough that a slip or a town after the street seldom changes the key. */
const STREET_LETTERS = 4;
const MAX_POSTCODE_LENGTH = 10;
/** With fewer digits, a number is a house's, and no postcode that lost its zeros. */
const MIN_UNPADDED_LENGTH = 4;

const keyOf = (number: string, street: string): string => `${number}|${street.slice(0, STREET_LETTERS)}`;
const lettersOf = (text: string): string => text.replace(/\P{L}/gu, '');

/** A house number and the start of its street, or else a house's name. It has no postcode, so that none need be typed. */
export function streetKey({ number, street, buildings }: Address): string | undefined {
  if (number) return street.key ? keyOf(number, street.names.join('') || street.key) : undefined;
  return buildings.length > 0 ? compact(buildings.join(' ')) : undefined;
}

/** For a text that is more than an address: each of its numbers with each of its words. */
export function guessStreetKeys(words: readonly string[]): string[] {
  const numbers = words.flatMap((word) => /^\d{1,5}(?=\p{L}?$)/u.exec(word) ?? []);
  const names = words.filter((word) => !/\d/.test(word)).map(foldUmlauts);
  return numbers.flatMap((number) => names.map((name) => keyOf(number, name)));
}

/** Each word with a digit, alone or with the next, that could be a postcode in one of these countries. */
export function splitPostcodes(text: string, countries: readonly (string | undefined)[]): Split[] {
  const words = [...text.matchAll(/[\p{L}\p{N}]+/gu)];
  const splits = new Map<string, Split>();
  for (const [i, first] of words.entries()) {
    for (const last of words.slice(i, i + 2)) {
      const end = last.index + last[0].length;
      const typed = text.slice(first.index, end);
      const bare = wordsOf(fold(typed)).join('');
      if (!/\d/.test(bare) || bare.length < 3 || bare.length > MAX_POSTCODE_LENGTH) continue;
      const rest = [text.slice(0, first.index), text.slice(end)]
        .map((part) => part.replace(/^[\s,]+|[\s,]+$/g, ''))
        .filter(Boolean)
        .join(', ');
      for (const postcode of countries.map((country) => normalizePostcode(typed, country))) {
        // The normaliser drops a town, which here may be a surname.
        const isWhole = postcode !== '' && lettersOf(postcode) === lettersOf(bare);
        if (isWhole && (postcode === bare || bare.length >= MIN_UNPADDED_LENGTH))
          splits.set(`${postcode} ${rest}`, { postcode, rest });
      }
    }
  }
  return [...splits.values()];
}

/** `building` if the flat differs. A street alone fits every house in it. */
export function fitAddress(typed: Address, own: Address): 'address' | 'building' | undefined {
  const [[house], [ownHouse]] = [houseAndUnit(typed), houseAndUnit(own)];
  const street = compareStreets(typed.street, own.street);
  const isStreet = street === 'same' || street === 'close';
  const isHouse =
    house === '' ? isStreet : house === ownHouse && (isStreet || (!typed.number && street === 'missing'));
  if (!isHouse) return undefined;
  return typed.unit === '' || ['same', 'close'].includes(compareUnits(typed.unit, own.unit))
    ? 'address'
    : 'building';
}
