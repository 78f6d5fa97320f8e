import damerau from 'damerau-levenshtein';
import { doubleMetaphone } from 'double-metaphone';
import { distance } from 'fastest-levenshtein';
import { foldUmlauts } from './text.js';

/** Counting swaps takes time by the square of the length, and no name or street is longer than this. */
const MAX_LENGTH_WITH_SWAPS = 64;

/** Whether so few letters were added, lost, changed or swapped with their neighbour. */
export function withinEdits(a: string, b: string, edits: number): boolean {
  if (Math.abs(a.length - b.length) > edits) return false;
  const plain = distance(a, b);
  if (plain <= edits) return true;
  return plain <= 2 * edits && a.length <= MAX_LENGTH_WITH_SWAPS && damerau(a, b).steps <= edits;
}

export function isTransposed(a: string, b: string): boolean {
  return a.length === b.length && distance(a, b) === 2 && withinEdits(a, b, 1);
}

export interface Sound {
  /** The consonants, which is all that Double Metaphone keeps. John, Jane and Juan share theirs. */
  loose: string;
  /** With the vowels too: Jon is John and Smyth is Smith, but neither is anyone else. */
  strict: string;
}

// Names repeat, and the sound is the dearest part of reading one.
const sounds = new Map<string, Sound>();
const MAX_REMEMBERED = 50_000;

/** Of one folded word. A word with digits or in another script is kept as written. */
export function soundOf(word: string): Sound {
  let sound = sounds.get(word);
  if (!sound) {
    if (!/^[a-z]{1,40}$/.test(word)) return { loose: word, strict: word };
    const spelt = foldUmlauts(word);
    const loose = doubleMetaphone(spelt)[0].toLowerCase();
    const vowels = spelt
      .replaceAll('y', 'i')
      .replace(/(.)\1+/g, '$1')
      .replace(/[^aeiou]/g, '');
    // Sound alone would make one name of Dan and Tan, or of Bo and Po.
    const strict =
      word.length <= 3 && loose.length < 2 ? word : `${initialOf(spelt)}${loose.slice(1)}.${vowels}`;
    if (sounds.size >= MAX_REMEMBERED) sounds.clear();
    sounds.set(word, (sound = { loose: loose || word, strict }));
  }
  return sound;
}

function initialOf(word: string): string {
  return word
    .replace(/^ph/, 'f')
    .replace(/^c(?![eiy]|h[^r])/, 'k')
    .charAt(0);
}
