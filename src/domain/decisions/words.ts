// A reason in words that support can repeat to the customer. They name no value.
import { JOINED } from '../clusters/rules.js';
import type { Clue } from '../policy/schema.js';
import type { Ground } from './decision.js';

const TYPE_WORDS = new Map([
  ['name_address', 'name and address'],
  ['card_digits', 'card digits and name'],
]);

const CLUE_WORDS: Record<Clue, string> = {
  same_home: 'the same home',
  unit_missing: 'the same building',
  other_flat: 'another flat in the same building',
  whole_building: 'the same building',
  near_street: 'nearly the same address',
  name: 'the same name',
  common_name: 'the same name',
  surname: 'the same surname',
  common_surname: 'a like surname',
  mailbox_stem: 'nearly the same email address',
  mail_domain: 'the same private mail domain',
  both_disposable: 'a disposable mailbox on both accounts',
  disposable: 'a disposable mailbox on the later account',
  ip: 'the same IP address',
  card_digits: 'the same card digits',
  card_first_6: 'a card from the same issuer',
  expired: 'a phone, device or other identifier that both have used',
  burst: 'several such signups there in a short time',
};

const list = new Intl.ListFormat('en-GB');
const date = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });

export function typeInWords(type: string): string {
  return TYPE_WORDS.get(type) ?? type.replaceAll('_', ' ');
}

/** What follows "has": `the same address (seen on …), and a similar name and address`. */
export function groundsInWords(grounds: readonly Ground[]): string {
  if (grounds.some(({ type }) => type === JOINED)) return 'been found by a reviewer to be the same household';
  const byDates = new Map<string, Set<string>>();
  for (const { type, seen } of grounds.filter(({ type }) => type !== 'similar'))
    byDates.set(when(seen), (byDates.get(when(seen)) ?? new Set<string>()).add(typeInWords(type)));
  const same = [...byDates].map(([dates, types]) => `the same ${list.format(types)}${dates}`);
  const similar = grounds
    .filter(({ type }) => type === 'similar')
    .map(({ clues, seen }) => cluesInWords(clues) + when(seen));
  return [...same, ...new Set(similar)].join(', and ');
}

function cluesInWords(clues: readonly string[] = []): string {
  if (clues.includes('email')) return 'an alias of the same mailbox';
  const words = clues.flatMap((clue) => (Object.hasOwn(CLUE_WORDS, clue) ? CLUE_WORDS[clue as Clue] : []));
  return words.length > 0 ? list.format(new Set(words)) : 'a similar name and address';
}

function when(seen: Ground['seen']): string {
  if (!seen) return '';
  const [own, other] = seen.map((day) => date.format(new Date(day)));
  return own === other ? ` (both seen on ${own})` : ` (seen on ${other}, and with this account on ${own})`;
}
