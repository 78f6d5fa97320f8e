// Made-up customers. Each follows from its number alone, so any size can be streamed, and checked, without a list.
import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';

/** Each block starts with a chain, then has rings, and then customers who share no identifier. */
export const BLOCK = 2000;
export const CHAIN = 120;
export const RING = 5;
export const RINGS = 80;
const FIRST_LONE = CHAIN + RINGS * RING;
/** The first of those come in pairs, of whom the second has the first's name and address, misspelt. */
const TWINS = 200;
/** Every so-manyth lone customer uses one kiosk, which is a hub at every size. */
const KIOSK_EVERY = 20;
const START = Date.UTC(2025, 0, 1);
const SYLLABLES = 'ba ker do lin mar ven to sha ri gor pel na wick zu fen ho quin dra jo mit'.split(' ');

export type Customer = ReturnType<typeof plainCustomer> & Partial<ReturnType<typeof household>>;

export const idOf = (n: number): string => `US_${n}`;

/** A well-mixed 32-bit number. */
export function scramble(n: number, salt: number): number {
  let x = Math.imul(n + 1, 0x9e3779b1) ^ Math.imul(salt + 1, 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return (x ^ (x >>> 16)) >>> 0;
}

function word(n: number, salt: number, syllables: number): string {
  let text = '';
  for (let at = 0; at < syllables; at++) text += SYLLABLES[scramble(n, salt * 10 + at) % SYLLABLES.length];
  return text.charAt(0).toUpperCase() + text.slice(1);
}

const isTwin = (n: number): boolean => n % BLOCK >= FIRST_LONE && n % BLOCK < FIRST_LONE + TWINS;

/** The first customer of n's cluster, and its size. Its members are numbered in a row. Only a comparison finds twins. */
export function clusterOf(n: number, withTwins = false): { first: number; size: number } {
  const at = n % BLOCK;
  if (withTwins && isTwin(n)) return { first: n - (n % 2), size: 2 };
  if (at < CHAIN) return { first: n - at, size: CHAIN };
  return at < FIRST_LONE ? { first: n - ((at - CHAIN) % RING), size: RING } : { first: n, size: 1 };
}

/** The k-th pick, among `size` customers, of someone in a cluster of this kind. */
export function pick(kind: 'chain' | 'ring' | 'lone', k: number, size: number): number {
  const [from, to] = { chain: [0, CHAIN], ring: [CHAIN, FIRST_LONE], lone: [FIRST_LONE, BLOCK] }[kind] as [
    number,
    number,
  ];
  return (scramble(k, 1) % (size / BLOCK)) * BLOCK + from + (scramble(k, 2) % (to - from));
}

/** With five identifiers, and no name or address. */
export function plainCustomer(n: number) {
  const at = n % BLOCK;
  // A chain's neighbours share a card and a device in turn.
  const card = at < CHAIN ? n - (at % 2) : clusterOf(n).first;
  const device = at < CHAIN && at > 0 ? n - ((at + 1) % 2) : n;
  const network = Math.floor(n / 3);
  return {
    business_unit: 'US',
    customer_id: String(n),
    created_at: new Date(START + n * 1000).toISOString(),
    checkout_success: true,
    account_email: `${word(n, 1, 3).toLowerCase()}${n}@mail${n % 7}.net`,
    phone: `+1${[212, 312, 415, 617, 713][n % 5]}${2_300_000 + Math.floor(n / 5)}`,
    card_fingerprint: `fp${scramble(card, 3).toString(36)}x${card}`,
    device_id:
      at >= FIRST_LONE && at % KIOSK_EVERY === 0
        ? 'kiosk-7'
        : `dv${scramble(device, 4).toString(36)}x${device}`,
    ip: `73.${network >> 16}.${(network >> 8) & 255}.${network & 255}`,
  };
}

function household(n: number) {
  const { first } = isTwin(n) ? clusterOf(n, true) : { first: n };
  const spelt = (text: string): string => (n === first ? text : `${text}s`);
  const street = `${spelt(word(first, 8, 3))} ${['Street', 'Avenue', 'Road'][first % 3]}`;
  return {
    first_name: word(first, 5, 3),
    last_name: spelt(word(first, 6, 4)),
    address: `${1 + (scramble(first, 7) % 900)} ${street}`,
    postcode: String(10_001 + (scramble(first, 9) % 80_000)),
    card_first_6: String(400_100 + (scramble(n, 10) % 9000)),
    card_last_2: String(10 + (scramble(n, 11) % 90)),
    voucher_code: 'WELCOME',
  };
}

export const fullCustomer = (n: number): Customer => ({ ...plainCustomer(n), ...household(n) });

/** As Spark would have written them. */
function plainIdentifiers(n: number): string[] {
  const { account_email, phone, card_fingerprint, device_id, ip } = plainCustomer(n);
  return [
    `email:${account_email}`,
    `phone:${phone}`,
    `card:${card_fingerprint}`,
    `device:${device_id}`,
    `ip:${ip}`,
  ];
}

/** `rows` gives each customer's lines. No made-up value needs quoting. */
async function writeLines(
  file: string,
  header: string,
  [from, to]: [number, number],
  rows: (n: number) => string[],
): Promise<void> {
  function* chunks(): Generator<string> {
    if (header) yield `${header}\n`;
    for (let start = from; start < to; start += BLOCK) {
      let text = '';
      for (let n = start; n < start + BLOCK; n++) for (const row of rows(n)) text += `${row}\n`;
      yield text;
    }
  }
  await mkdir(dirname(file), { recursive: true });
  await pipeline(chunks, createWriteStream(file));
}

export async function writeDetails(folder: string, from: number, to: number): Promise<string> {
  const header = Object.keys(fullCustomer(0)).join();
  await writeLines(join(folder, 'details.csv'), header, [from, to], (n) => [
    Object.values(fullCustomer(n)).join(),
  ]);
  return folder;
}

/** Neptune's vertex and edge files. */
export async function writeBackfill(folder: string, size: number): Promise<string> {
  const vertices = join(folder, 'vertices', 'part-0.csv');
  await writeLines(vertices, '~id,~label,created_at,checkout_success', [0, size], (n) => [
    `${idOf(n)},customer,${plainCustomer(n).created_at.replace('Z', '+00:00')},True`,
  ]);
  await writeLines(join(folder, 'edges', 'part-0.csv'), '~id,~from,~to,~label', [0, size], (n) =>
    plainIdentifiers(n).map(
      (identifier, at) => `${n}-${at},${idOf(n)},${identifier},${identifier.split(':')[0]}`,
    ),
  );
  return folder;
}
