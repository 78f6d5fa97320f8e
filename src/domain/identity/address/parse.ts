import type { BusinessUnit } from '../countries.js';
import type { Details } from '../customer.js';
import { isPlaceholder } from '../placeholders.js';
import { PICKUP_POINT } from '../tables/pickup-points.js';
import { fold, foldUmlauts, wordsOf } from '../text.js';
import { undisguised } from './disguises.js';
import { type Lexicon, lexiconFor } from './lexicon.js';
import { normalizePostcode, takePostcode } from './postcode.js';
import { readPremises } from './premises.js';
import { segmentsOf } from './segments.js';
import { plainStreet, readStreet, type Street } from './street.js';
import {
  CARE_OF_WORD,
  foldAddress,
  hasDigit,
  type Line,
  linesOf,
  mendWords,
  withoutLeadingZeros,
} from './tokens.js';
import { Unit, type UnitParts } from './unit.js';

/** Folded parts. One that is not there is empty. */
export interface Address {
  /** The names of the house or block, such as `maple house`. */
  buildings: string[];
  street: Street;
  /** The house's, without its letter. A box's number stands here too. */
  number: string;
  /** All of `unitParts` in one spelling, such as `floor 2 4`. */
  unit: string;
  unitParts: UnitParts;
  postcode: string;
  /** How much the postcode covers. */
  postcodeCovers: 'address' | 'street' | 'district';
  /** Other names before the street: the house's, a firm's or a person's. They can agree, but never differ. */
  labels: string[];
  /** What follows the street, then `city`. Empty in a large city, and where a postcode has one town. */
  towns: string[];
  /** The town, if it tells this street from a namesake in the same postcode. */
  village: string;
  /** Whether people in this country give their flat's number. If not, an address with no unit is a building. */
  numbersFlats: boolean;
  /** A carrier's shop or locker, which is no one's home. It has no other part but the postcode. */
  isPickupPoint: boolean;
}

const NOWHERE: Address = {
  buildings: [],
  street: plainStreet([], foldUmlauts),
  number: '',
  unit: '',
  unitParts: { letter: '', block: '', floor: '', door: '', box: '' },
  postcode: '',
  postcodeCovers: 'district',
  labels: [],
  towns: [],
  village: '',
  numbersFlats: true,
  isPickupPoint: false,
};

const FIELDS = ['address', 'address_2', 'city', 'postcode'] as const;
/** A customer's identifiers and keys ask for the same address in turn. */
let last: { typed: (string | undefined)[]; businessUnit: BusinessUnit; address: Address } | undefined;

export function parseAddress(details: Details, businessUnit: BusinessUnit): Address {
  const typed = FIELDS.map((field) => details[field]);
  if (last?.businessUnit !== businessUnit || last.typed.some((text, i) => text !== typed[i]))
    last = { typed, businessUnit, address: parseLines(details, businessUnit) };
  return last.address;
}

function parseLines(details: Details, businessUnit: BusinessUnit): Address {
  const [first = '', second] = [details.address, details.address_2].filter(isWritten);
  if (second === undefined || foldAddress(second) === foldAddress(first))
    return parse(first, details, businessUnit);
  const both = parse(`${first}, ${second}`, details, businessUnit);
  // Browsers fill the flat into both fields.
  const isRepeated = Object.values(both.unitParts).some((part: string) => /^(.+) \1$/.test(part));
  const alone = isRepeated ? parse(first, details, businessUnit) : both;
  return alone.unit === '' ? both : alone;
}

function isWritten(text: string | undefined): text is string {
  return text !== undefined && !isPlaceholder(text);
}

function parse(typed: string, details: Details, businessUnit: BusinessUnit): Address {
  const { country } = businessUnit;
  let folded = foldAddress(typed);
  const lexicon = lexiconFor(businessUnit, folded);
  const isPickupPoint = PICKUP_POINT.test(folded);
  if (lexicon && /[,;|]\p{L}/u.test(typed)) folded = foldAddress(mendWords(typed, lexicon));
  const [text, typedPostcode] = takePostcode(folded, country);
  const postcode = normalizePostcode(details.postcode, country) || typedPostcode;
  const numbersFlats = lexicon?.conventions.numbersFlats ?? true;
  const lines = isPickupPoint ? [] : linesOf(lexicon ? undisguised(text, lexicon) : text, lexicon);
  if (lines.length === 0) return { ...NOWHERE, postcode, numbersFlats, isPickupPoint };
  if (!lexicon) return { ...NOWHERE, ...foldPlainly(lines), postcode };

  const [only, isOneLine] = [[...(lines[0] ?? [])], lines.length === 1];
  const unit = new Unit(lexicon);
  const premises = readPremises(segmentsOf(lines, postcode, lexicon, unit), lexicon, unit);
  // Half an address makes no key, but can still be compared.
  const isStreetless = !premises.number && premises.street.length + premises.buildings.length === 0;
  const isUnread = isOneLine && isStreetless && !only.some(hasDigit);
  const isNumberAlone = isOneLine && isStreetless && /^\d+$/.test(only[0] ?? '');
  // Initials after a number, as in `3727 C.H. V`, are a unit only beside a street.
  const isInitials = isNumberAlone && only.length > 2 && only.slice(1).every((word) => word.length === 1);
  const street = readStreet(
    isUnread ? only : isInitials ? only.slice(1) : premises.street,
    lexicon,
    premises.isOpen,
  );
  const isFine = lexicon.conventions.finePostcode?.test(postcode) ?? false;
  const isBox = street.key === 'box';
  return {
    buildings: namesOf(premises.buildings, lexicon),
    street,
    number: premises.number || (isNumberAlone ? withoutLeadingZeros(only[0] ?? '') : ''),
    unit: isNumberAlone ? '' : unit.toString(),
    unitParts: isNumberAlone ? NOWHERE.unitParts : unit.parts(),
    postcode,
    postcodeCovers: isFine ? (country === 'IE' ? 'address' : 'street') : 'district',
    labels: namesOf(premises.labels, lexicon),
    ...(isFine || isBox
      ? { towns: [], village: '' }
      : readTowns(premises.towns, details.city, street, lexicon)),
    numbersFlats,
    isPickupPoint,
  };
}

/** With no tables to tell a unit from a street, every word but the first number stays in the street. */
function foldPlainly(lines: Line[]): Pick<Address, 'number' | 'street'> {
  const isHost = (line: Line): boolean => line[0] === CARE_OF_WORD && !line.some((word) => /\d/.test(word));
  const words = lines
    .filter((line) => !isHost(line))
    .flat()
    .filter((word) => word !== '#' && word !== CARE_OF_WORD);
  const at = words.findIndex((word) => /^\d/.test(word) && !/\d(?:st|nd|rd|th)$/.test(word));
  const [number = ''] = at < 0 ? [] : words.splice(at, 1);
  return { number: withoutLeadingZeros(number), street: plainStreet(words, foldUmlauts) };
}

function namesOf(lines: Line[], lexicon: Lexicon): string[] {
  const names = lines.map((line) => {
    // Bâtiment Iris is Immeuble Iris.
    const isOpened =
      line.length > 1 &&
      lexicon.announcers.get(line[0] ?? '') === 'building' &&
      lexicon.houseOpeners.has(line[0] ?? '');
    const words = line
      .slice(Number(isOpened))
      .map((word) => (/^(?:hse|ho|cott)$/.test(word) ? (lexicon.houses.get(word) ?? word) : word));
    return lexicon.respell(readStreet(words, lexicon).text);
  });
  return [...new Set(names)].filter(Boolean);
}

/**
 * Who writes a village into the address means something by it. Everyone fills in `city`, in many ways, so that counts
 * only for a street that every village has, and for a home with no street.
 */
function readTowns(
  written: Line[],
  city: string | undefined,
  street: Street,
  lexicon: Lexicon,
): Pick<Address, 'towns' | 'village'> {
  const { conventions, cities, regions, particles, words, commonStreets } = lexicon;
  if (conventions.cities === undefined) return { towns: [], village: '' };
  const spell = (line: Line): string =>
    foldUmlauts(
      line
        .filter((word) => word.length > 1 && !/\d/.test(word) && !regions.has(word) && !particles.has(word))
        .map((word) => words.get(word) ?? word)
        .join(' '),
    );
  const own = written.map(spell).filter((town) => town.length > 3);
  const towns = [...own, ...(isWritten(city) ? [spell(wordsOf(fold(city)))] : [])].filter(Boolean);
  if (towns.some((town) => town.split(' ').some((word) => cities.has(word))))
    return { towns: [], village: '' };
  const isCommon =
    street.key === '' || commonStreets.has(street.stem) || commonStreets.has(street.names.at(-1) ?? '');
  return { towns, village: (isCommon ? towns[0] : own[0]) ?? '' };
}
