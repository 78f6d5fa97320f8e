import { shouldYield, yieldToEventLoop } from '../../adapters/runtime/event-loop.js';
import type { Details, Sighting } from '../../domain/identity/customer.js';
import { deriveIdentifiers } from '../../domain/identity/derive.js';
import { deriveV1 } from '../../domain/identity/v1/derive.js';
import { businessUnitOf, typeOf, valueOf } from '../../domain/identity/ids.js';
import { nameKey } from '../../domain/identity/names.js';
import { fold, foldUmlauts, wordsOf } from '../../domain/identity/text.js';
import type { Policy } from '../../domain/policy/policy.js';

/** What is known of someone. Of details that a change overwrote, only sightings, identifiers and name keys are left. */
export interface Person {
  id: string;
  details: Details;
  sightings?: readonly Sighting[];
  held: readonly string[];
  /** Those of `held` that go with them. */
  own: readonly string[];
  nameKeys: readonly string[];
}

/** One name, phone or address of the person's, or their emails. Normalising is slow, so few runs get that far. */
interface Detail {
  /** Whether a word may be part of it. */
  isHinted(word: Word): boolean;
  /** Asked only of runs of words that include a hinted one. */
  isSpelt(text: string, words: readonly Word[]): boolean;
}

interface Word {
  text: string;
  /** Its runs of letters and digits, folded. */
  parts: string[];
  /** Its runs of digits. */
  numbers: string[];
  hints: Detail[];
}

const ERASED = '[erased]';
/** Shorter text, such as two card digits, would blank out what has nothing to do with anyone. */
const MIN_PHRASE_LENGTH = 3;
/** A name key does not say where the first name ends, and shorter ends of one are often ordinary words. */
const MIN_NAME_END_LENGTH = 4;
/** Every spelling of a phone number has its last digits, and of a street's name its first letters. */
const HINT_LENGTH = 4;
const MAX_WORDS = 8;
const MAX_REMEMBERED_WORDS = 20_000;
const WORD = /[+(#]?[\p{L}\p{N}](?:[^\s,;:<>"]*[\p{L}\p{N}\p{M}])?(?<!['’]s)/gu;

/** Takes a person's details out of a text: as they typed them, and any that they ever gave in any spelling. */
export function redactor(policy: Policy, person: Person): (text: string) => Promise<string> {
  const pattern = asTyped(person);
  const details = [...namesOf(person), ...identifiersOf(policy, person)];
  const known = new Map<string, Word>();
  const read = (text: string): Word => {
    if (known.size >= MAX_REMEMBERED_WORDS) known.clear();
    const folded = fold(text).replace(/['`]/g, '');
    const word: Word = { text, parts: wordsOf(folded), numbers: folded.match(/\d+/g) ?? [], hints: [] };
    word.hints = details.filter((detail) => detail.isHinted(word));
    known.set(text, word);
    return word;
  };
  return async (text) => {
    const [words, starts]: [Word[], number[]] = [[], []];
    if (shouldYield()) await yieldToEventLoop();
    for (const { 0: typed, index } of text.matchAll(WORD)) {
      if (!known.has(typed) && shouldYield()) await yieldToEventLoop();
      words.push(known.get(typed) ?? read(typed));
      starts.push(index);
    }
    const rest = await withoutRuns(text, words, starts);
    return pattern ? rest.replace(pattern, ERASED) : rest;
  };
}

function asTyped({ details, sightings = [], own }: Person): RegExp | undefined {
  const { voucher_code, subscribed_at_local, ...personal } = details;
  const phrases = [
    ...[personal, ...sightings.map((each) => each.details)].flatMap((each) => Object.values(each)),
    ...own.map(valueOf),
  ]
    .map((phrase) => phrase.trim())
    .filter((phrase) => phrase.length >= MIN_PHRASE_LENGTH)
    .sort((a, b) => b.length - a.length)
    .map((phrase) => phrase.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&'));
  if (phrases.length === 0) return undefined;
  return new RegExp(`(?<![\\p{L}\\p{N}])(?:${phrases.join('|')})(?![\\p{L}\\p{N}])`, 'giu');
}

function namesOf({ details, nameKeys }: Person): Detail[] {
  const present = nameKey(`${details.first_name ?? ''} ${details.last_name ?? ''}`);
  return nameKeys.map((name) => {
    const detail: Detail = {
      // The key of Ida Eriksen has lost that E, as if it spelt an umlaut.
      isHinted: ({ parts }) => parts.some((part) => name.includes(foldUmlauts(part).replace(/^e+/, ''))),
      isSpelt(text, words) {
        if (!words[0]?.hints.includes(detail) || !words.at(-1)?.hints.includes(detail)) return false;
        const key = nameKey(text) ?? '';
        const isEnd = key.length >= MIN_NAME_END_LENGTH && (name.startsWith(key) || name.endsWith(key));
        return key === name || (isEnd && name !== present);
      },
    };
    return detail;
  });
}

function identifiersOf(policy: Policy, { id, held }: Person): Detail[] {
  const derive = (typed: Details): string[] => [
    ...deriveIdentifiers(policy, businessUnitOf(id), typed).identifiers,
    ...deriveV1(policy, businessUnitOf(id), typed),
  ];
  const ofType = (type: string): string[] => held.filter((each) => typeOf(each) === type);
  const emails: Detail = {
    isHinted: ({ text }) => text.includes('@'),
    isSpelt: (text) => derive({ account_email: text }).some((each) => held.includes(each)),
  };
  const phones = ofType('phone').map((phone): Detail => {
    const end = phone.slice(-HINT_LENGTH);
    return {
      isHinted: ({ numbers }) =>
        numbers.join('').includes(end) || numbers.some((digits) => end.endsWith(digits)),
      isSpelt: (text) => text.replace(/\D/g, '').includes(end) && derive({ phone: text }).includes(phone),
    };
  });
  const addresses = ofType('address').map((address): Detail => {
    const [number = '', street = '', , postcode] = valueOf(address).split('|');
    // Text that names the building gives no surname.
    const building = address.replace(/@[^|@]*(?=\|[^|]*$)/, '');
    const house = Number(/\d+/.exec(number)?.[0]);
    const isInKey = (part: string): boolean =>
      part.length >= HINT_LENGTH && (number + street).includes(foldUmlauts(part).slice(0, HINT_LENGTH));
    return {
      isHinted: ({ parts, numbers }) =>
        numbers.some((digits) => Number(digits) === house) || parts.some(isInKey),
      isSpelt: (text) => derive({ address: text, postcode }).includes(building),
    };
  });
  return [emails, ...phones, ...addresses];
}

/** Normalisers drop stray words, so the shortest runs that are recognised go first, and spare their neighbours. */
async function withoutRuns(text: string, words: readonly Word[], starts: readonly number[]): Promise<string> {
  const hinted = words.flatMap(({ hints }, at) => (hints.length > 0 ? [at] : [])).reverse();
  const isTaken = words.map(
    (word, at) => text.startsWith(ERASED, (starts[at] ?? 0) - 1) && word.text === 'erased',
  );
  const spans: [start: number, end: number][] = [];
  for (let length = 1; length <= MAX_WORDS; length++) {
    let at = words.length - length;
    for (const hint of hinted) {
      for (at = Math.min(at, hint); at >= 0 && at > hint - length; at--) {
        if (isTaken.slice(at, at + length).includes(true)) continue;
        const run = words.slice(at, at + length);
        const [start, end] = [
          starts[at] ?? 0,
          (starts[at + length - 1] ?? 0) + (run.at(-1)?.text.length ?? 0),
        ];
        const details = new Set<Detail>();
        for (const { hints } of run) for (const detail of hints) details.add(detail);
        for (const detail of details) {
          if (shouldYield()) await yieldToEventLoop();
          if (!detail.isSpelt(text.slice(start, end), run)) continue;
          isTaken.fill(true, at, at + length);
          spans.push([start, end]);
          break;
        }
      }
    }
  }
  return spans
    .sort(([a], [b]) => b - a)
    .reduce((rest, [start, end]) => rest.slice(0, start) + ERASED + rest.slice(end), text);
}
