// A person does not say what they typed, nor for which country, so every reading is tried.
import { parseAddress } from '../../domain/identity/address/parse.js';
import { normalizePostcode } from '../../domain/identity/address/postcode.js';
import type { BusinessUnit } from '../../domain/identity/countries.js';
import type { Details } from '../../domain/identity/customer.js';
import { normalizeIdentifier } from '../../domain/identity/derive.js';
import {
  businessUnitOf,
  customerId,
  isIdentifier,
  parseCustomerId,
  typeOf,
  valueOf,
} from '../../domain/identity/ids.js';
import { nameKey, parseName } from '../../domain/identity/names.js';
import { fold, foldUmlauts, visible, wordsOf } from '../../domain/identity/text.js';
import type { Policy } from '../../domain/policy/policy.js';
import {
  fitName,
  mainWords,
  pairKey,
  pairsOf,
  surnameKeys,
  typosOf,
  withPrefixesJoined,
  wordsOfName,
} from '../../domain/search/names.js';
import { fitAddress, guessStreetKeys, splitPostcodes, streetKey } from '../../domain/search/places.js';
import type { Split } from '../../domain/search/places.js';
import { foldCode } from '../../domain/vouchers/campaign.js';
import { nameLookup, postcodeLookup } from '../../store/format.js';
import { codeLookup, namePairLookup, streetLookup, surnameLookup } from '../../store/search.js';
import type { Found, Where } from '../../store/search.js';

/** `matchedBy` is a function where the buckets only propose customers. It gives undefined for one who does not fit. */
export interface Reading {
  where: Where;
  matchedBy: string | ((found: Found) => string | undefined);
  /** Whether `where` already leaves some out. */
  isCut?: boolean;
}

const MAX_WORDS = 24;
const MAX_NAME_WORDS = 8;
const MAX_SPLITS = 16;

const wordsIn = (text: string): string[] => wordsOf(fold(text).replaceAll("'", ''));
const nameIn = (text: string): string[] => wordsOfName(parseName({ first_name: text }));
const givenBy = ({ details, sightings }: Found): Details[] => [details, ...sightings];
const best = <Fit>(order: Fit[], fits: (Fit | undefined)[]): Fit | undefined =>
  order.find((fit) => fits.includes(fit));

/** A name of two words is filed whole, in either order. */
const pairLookups = ([one, other]: [string, string]): string[] => [
  namePairLookup(pairKey(one, other)),
  ...[one + other, other + one].map((whole) => nameLookup(foldUmlauts(whole))),
];
const surnameLookups = (words: string[]): string[] => words.map((word) => surnameLookup(foldUmlauts(word)));

function fitAnyName(words: string[], found: Found): string | undefined {
  const fits = givenBy(found).map((details) => fitName(words, parseName(details)));
  return best(['name_part', 'similar_name'], fits);
}

function partsOfName(name: string[]): Reading[] {
  const matchedBy = (found: Found): string | undefined => fitAnyName(name, found);
  const pairs = pairsOf(name);
  // Of three words or more, some pair lacks the typo.
  const typos = (pairs.length === 1 ? pairs : []).flatMap(([one, other]) => [
    ...typosOf(one).map((typo): [string, string] => [typo, other]),
    ...typosOf(other).map((typo): [string, string] => [one, typo]),
  ]);
  const isSurname = mainWords(name, 1).length === 1;
  return [
    { matchedBy, where: { buckets: isSurname ? surnameKeys(name).map(surnameLookup) : [] } },
    { matchedBy, where: { buckets: pairs.flatMap(pairLookups) } },
    { matchedBy, where: { buckets: typos.flatMap(pairLookups) } },
  ];
}

export class Query {
  private readonly countries: BusinessUnit[];
  /** Whether it could be a name or an address. */
  private readonly isProse: boolean;
  /** Empty unless it could be a name and nothing more. */
  private readonly name: string[];
  private readonly splits: Split[];

  constructor(
    private readonly policy: Policy,
    private readonly text: string,
    private readonly businessUnits: string[],
  ) {
    const units = businessUnits.map((unit) => policy.businessUnit(unit));
    this.countries = [...new Map(units.map((unit) => [`${unit.country} ${unit.language}`, unit])).values()];
    const words = wordsIn(text);
    this.isProse = words.length <= MAX_WORDS && !/[@_]|^\w+:\S/.test(text);
    this.name = this.isProse && words.length <= MAX_NAME_WORDS && !/\d/.test(text) ? nameIn(text) : [];
    const countries = this.countries.map(({ country }) => country);
    this.splits = this.isProse ? splitPostcodes(visible(text), countries).slice(-MAX_SPLITS) : [];
  }

  /** Readings that few customers fit, the surest first. */
  narrow(): Reading[] {
    const { text, name, splits } = this;
    const joined = withPrefixesJoined(name);
    const postcodes = splits
      .filter(({ rest }) => rest === '')
      .map(({ postcode }) => postcodeLookup(postcode));
    const ids = [
      parseCustomerId(text) ?? [],
      this.businessUnits.map((unit) => customerId(unit, text)),
    ].flat();
    const identifiers = this.identifiers();
    return [
      { matchedBy: 'id', where: { ids } },
      ...[...new Set(identifiers.map(typeOf))].map((type) => ({
        matchedBy: type,
        where: { identifiers: identifiers.filter((each) => typeOf(each) === type) },
      })),
      { matchedBy: 'name', where: { buckets: this.wholeNames().map(nameLookup) } },
      { matchedBy: 'voucher_code', where: { buckets: [codeLookup(foldCode(text))] } },
      { matchedBy: 'postcode', where: { buckets: postcodes } },
      this.inPostcodes(splits.flatMap((split) => this.lookupsBeside(split))),
      ...partsOfName(name),
      ...(joined.length < name.length ? partsOfName(joined) : []),
    ];
  }

  /** For when those find no one: buckets that many share, of which some are read and compared. */
  wide(): Reading[] {
    const { name, text } = this;
    const main = mainWords(name, 1);
    const [only = ''] = main;
    const streets = this.isProse ? this.streetLookups(text, '') : [];
    const surnames = main.length === 1 ? surnameLookups(typosOf(only)) : surnameLookups(main);
    return [
      this.inPostcodes(),
      { where: { buckets: streets }, matchedBy: (found) => this.fitHome(text, found) },
      { where: { buckets: surnames }, matchedBy: (found) => fitAnyName(name, found) },
    ];
  }

  private identifiers(): string[] {
    const { policy, text } = this;
    const normalized = (type: string, value: string): string[] =>
      (type === 'phone' ? [undefined, ...this.businessUnits] : [undefined]).flatMap(
        (unit) => normalizeIdentifier(policy, unit, type, value).identifier ?? [],
      );
    const identifiers = [
      ...(text.includes('@')
        ? [...normalized('email', text), `email:${text}`, `email:${text.toLowerCase()}`]
        : []),
      ...(/\d/.test(text) ? [...normalized('phone', text), `phone:${text}`, ...normalized('ip', text)] : []),
      ...(isIdentifier(text) ? [text, ...normalized(typeOf(text), valueOf(text))] : []),
      `card:${text}`,
      `device:${text}`,
    ];
    return [...new Set(identifiers)];
  }

  private wholeNames(): string[] {
    const [first = '', ...rest] = this.text.split(/\s+/);
    return [this.text, [...rest, first].join(' ')].flatMap((name) => nameKey(name) ?? []);
  }

  private streetLookups(address: string, postcode: string): string[] {
    const parsed = this.countries.flatMap(
      (unit) => streetKey(parseAddress({ address, postcode }, unit)) ?? [],
    );
    return [...parsed, ...guessStreetKeys(wordsIn(address))].map(streetLookup);
  }

  /** Where the words beside a postcode would be filed, as an address or as a name. */
  private lookupsBeside({ rest, postcode }: Split): string[] {
    if (rest === '') return [];
    const name = /\d/.test(rest) ? [] : nameIn(rest);
    const typos = name.length <= 3 ? name.flatMap(typosOf) : [];
    return [...this.streetLookups(rest, postcode), ...surnameLookups([...name, name.join(''), ...typos])];
  }

  private inPostcodes(andBuckets?: string[]): Reading {
    const splits = this.splits.filter(({ rest }) => rest !== '');
    const buckets = splits.map(({ postcode }) => postcodeLookup(postcode));
    return {
      where: andBuckets ? { buckets, andBuckets } : { buckets },
      matchedBy: (found) => {
        const fits = splits.map(({ rest, postcode }) => {
          const homes = givenBy(found).filter((details) => this.postcodeOf(found, details) === postcode);
          if (homes.length === 0) return undefined;
          const named = /\d/.test(rest) ? undefined : fitAnyName(nameIn(rest), found);
          return named === 'name_part'
            ? 'name_postcode'
            : (this.fitHome(rest, found, homes, postcode) ?? named);
        });
        return best(['name_postcode', 'name_address', 'address', 'similar_name', 'building'], fits);
      },
    };
  }

  private fitHome(text: string, found: Found, homes = givenBy(found), postcode?: string): string | undefined {
    const unit = this.unitOf(found);
    const fits = homes.map((details) => {
      const placed = new Set(wordsIn([details.address, details.address_2, details.city].join(' ')));
      const named = new Set(wordsIn([details.first_name, details.last_name].join(' ')));
      const isName = (word: string): boolean => word.length > 1 && named.has(word) && !placed.has(word);
      const address = text.replace(/[^\s,]+/g, (typed) => (wordsIn(typed).some(isName) ? '' : typed));
      const words = wordsIn(address);
      const fit =
        words.length > 0 && words.every((word) => placed.has(word))
          ? 'address'
          : fitAddress(parseAddress({ address, postcode }, unit), parseAddress(details, unit));
      return fit && address !== text ? 'name_address' : fit;
    });
    return best(['name_address', 'address', 'building'], fits);
  }

  private postcodeOf(found: Found, details: Details): string {
    const unit = this.unitOf(found);
    return normalizePostcode(details.postcode, unit.country) || parseAddress(details, unit).postcode;
  }

  private unitOf({ member }: Found): BusinessUnit {
    return this.policy.businessUnit(businessUnitOf(member.id));
  }
}
