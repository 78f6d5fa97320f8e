// Finding a name from part of it, or with a typo.
import type { Name } from '../identity/names.js';
import { withinEdits } from '../identity/spelling.js';
import { SURNAME_PARTICLES } from '../identity/tables/surnames.js';
import { foldUmlauts, wordSet, wordsOf } from '../identity/text.js';

export type NameFit = 'name_part' | 'similar_name';

const PARTICLES = wordSet(SURNAME_PARTICLES);
const INITIAL = /^\p{Ll}$/u;
const ALPHABETS = [
  'abcdefghijklmnopqrstuvwxyz',
  'абвгґдеєжзиіїйклмнопрстуфхцчшщъыьэюя',
  'αβγδεζηθικλμνξοπρστυφχψω',
];
/** A change to a shorter word makes another name. */
const MIN_TYPO_LENGTH = 3;
const MAX_TYPO_LENGTH = 20;

export const wordsOfName = ({ first, last }: Name): string[] => [...first, ...last];

/** Without initials and the likes of `van`, unless `least` would not be left: Le and Ben are names too. */
export function mainWords(words: readonly string[], least: number): string[] {
  const long = words.filter((word) => !INITIAL.test(word));
  const main = long.filter((word, i) => !PARTICLES.has(word) || (least > 1 && i === 0));
  return main.length >= least ? main : long;
}

/** O Neil and Mc Kay, as one word. */
export function withPrefixesJoined(words: readonly string[]): string[] {
  return wordsOf(words.join(' ').replace(/(?<=^| )(o|d|mc|mac) /g, '$1'));
}

export function pairKey(one: string, other: string): string {
  return [one, other].map(foldUmlauts).sort().join('|');
}

/** Any two of a name's main words. Of a long name, those at its ends, so there are six at most. */
export function pairsOf(words: readonly string[]): [string, string][] {
  const main = mainWords(words, 2);
  const kept = main.length > 4 ? [...main.slice(0, 2), ...main.slice(-2)] : main;
  return kept.flatMap((one, i) => kept.slice(i + 1).map((other): [string, string] => [one, other]));
}

/** Each main word, and `vanderberg` beside `berg`. */
export function surnameKeys(words: readonly string[]): string[] {
  const main = mainWords(words, 1).slice(-3);
  return [...new Set([...main, ...(main.length === 1 ? [words.join('')] : [])].map(foldUmlauts))];
}

/** All that one letter added, lost, changed or swapped makes of a word. Reading these spares each signup an index of typos. */
export function typosOf(word: string): string[] {
  const letters = [...word];
  if (letters.length < MIN_TYPO_LENGTH || letters.length > MAX_TYPO_LENGTH || /\d/.test(word)) return [];
  const alphabet = [...(ALPHABETS.find((each) => each.includes(word.charAt(0))) ?? '')];
  const edit = (at: number, lost: number, ...added: string[]): string =>
    letters.toSpliced(at, lost, ...added).join('');
  const typos = [...letters, ''].flatMap((letter, at) => [
    edit(at, 1),
    edit(at, 2, letters[at + 1] ?? '', letter),
    ...alphabet.flatMap((other) => [edit(at, 0, other), edit(at, 1, other)]),
  ]);
  return [...new Set(typos)].filter((typo) => typo !== word);
}

const isSame = (a: string, b: string): boolean => foldUmlauts(a) === foldUmlauts(b);
const isTypo = (a: string, b: string): boolean =>
  Math.max(a.length, b.length) >= MIN_TYPO_LENGTH &&
  (withinEdits(a, b, 1) || withinEdits(foldUmlauts(a), foldUmlauts(b), 1));

/** Takes from `left` a word for each of `words` that has one, and gives back those that had none. */
function take(words: readonly string[], left: string[], fits: (a: string, b: string) => boolean): string[] {
  return words.filter((word) => {
    const at = left.findIndex((other) => fits(word, other));
    return at < 0 || left.splice(at, 1).length === 0;
  });
}

/** Whether the typed words are some of a name's, or begin them, or are all of them and more. One may have a typo. */
export function fitName(typed: readonly string[], name: Name): NameFit | undefined {
  const own = wordsOfName(name);
  if (typed.length === 0 || own.length === 0) return undefined;
  const whole = typed.join('');
  if (isSame(whole, name.last.join(''))) return 'name_part';

  const left = [...own];
  const inexact = take(typed, left, isSame);
  const hasWholeWord = inexact.length < typed.length;
  const unfound = hasWholeWord ? take(inexact, left, (word, other) => other.startsWith(word)) : inexact;
  const isEnough = (strays: readonly string[]): boolean =>
    strays.length === 0 ||
    (own.length - left.length >= 2 &&
      (left.length === 0 || strays.every((word) => INITIAL.test(word) || PARTICLES.has(word))));
  if (isEnough(unfound)) return 'name_part';

  const slip = unfound.findIndex((word) => take([word], left, isTypo).length === 0);
  const isSimilar = slip >= 0 && isEnough(unfound.toSpliced(slip, 1));
  return isSimilar || isTypo(whole, name.last.join('')) ? 'similar_name' : undefined;
}
