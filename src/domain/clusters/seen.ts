// When a customer was seen with what. Each entry is `<day> <identifier>` or `<day> paid`, so that the graph can hold
// them in a set, and a retry adds nothing. The analysis's SQL repeats these rules, and a property test holds it to them.
import type { CustomerRecord } from '../identity/customer.js';
import { typeOf } from '../identity/ids.js';
import { DEFAULT_WINDOWS, type Policy } from '../policy/policy.js';

export const DAY_MS = 86_400_000;
const PAYMENT = 'paid';

export type Windows = Policy['windows'];

export interface Seen {
  seen?: readonly string[];
}

/** Days since 1970, in UTC. */
export function dayOf(at: number): number {
  return Math.floor(at / DAY_MS);
}

export function dateOf(day: number): string {
  return new Date(day * DAY_MS).toISOString().slice(0, -14);
}

function seenEntry(at: number, identifier = PAYMENT): string {
  return `${dayOf(at)} ${identifier}`;
}

/** No identifier stands for a payment. */
export function parseSeen(entry: string): [day: number, identifier: string | undefined] {
  const space = entry.indexOf(' ');
  const what = entry.slice(space + 1);
  return [Number(entry.slice(0, space)), what === PAYMENT ? undefined : what];
}

export function hasPastDay(seen: readonly string[], now: number): boolean {
  return seen.some((entry) => parseSeen(entry)[0] < dayOf(now));
}

/** Days are kept for the built-in types whatever the policy says, so that a window can be set later. */
function keepsDays(policy: Policy, identifier: string): boolean {
  const type = typeOf(identifier);
  return policy.windows.has(type) || DEFAULT_WINDOWS.has(type);
}

export function seenIn(
  policy: Policy,
  { holdings, paymentTimes = [] }: Pick<CustomerRecord, 'holdings' | 'paymentTimes'>,
): string[] {
  const entries = new Set(paymentTimes.map((at) => seenEntry(at)));
  for (const { identifier, firstSeen, seenAgain = [] } of holdings) {
    if (firstSeen === undefined || !keepsDays(policy, identifier)) continue;
    for (const at of [firstSeen, ...seenAgain]) entries.add(seenEntry(at, identifier));
  }
  return [...entries];
}

const parsed = new WeakMap<readonly string[], Map<string, number[]>>();

/** In order. Empty if the time is unknown. */
export function daysSeen({ seen }: Seen, identifier: string): number[] {
  if (!seen) return [];
  let days = parsed.get(seen);
  if (!days) parsed.set(seen, (days = daysByIdentifier(seen)));
  return days.get(identifier) ?? [];
}

/** The first and the last date, for people to read. */
export function datesSeen(holder: Seen, identifier: string): string[] | undefined {
  const days = daysSeen(holder, identifier);
  return days.length > 0 ? [days[0] as number, days.at(-1) as number].map(dateOf) : undefined;
}

/** A payment sees again, of each type, what was seen last by that day. */
function daysByIdentifier(seen: readonly string[]): Map<string, number[]> {
  const days = new Map<string, number[]>();
  const latest = new Map<string, { day: number; identifiers: string[] }>();
  const entries = seen.map(parseSeen).sort(([a, one], [b, other]) => a - b || Number(!one) - Number(!other));
  for (const [day, identifier] of entries) {
    if (identifier) {
      const last = latest.get(typeOf(identifier));
      if (last?.day === day) last.identifiers.push(identifier);
      else latest.set(typeOf(identifier), { day, identifiers: [identifier] });
    }
    for (const each of identifier ? [identifier] : [...latest.values()].flatMap((last) => last.identifiers)) {
      if (!days.get(each)?.push(day)) days.set(each, [day]);
    }
  }
  return days;
}

/** The day of each that is nearest to one of the other's. Undefined if either's time is unknown. */
export function nearestDays(a: Seen, b: Seen, identifier: string): [number, number] | undefined {
  const [ones, others] = [daysSeen(a, identifier), daysSeen(b, identifier)];
  let nearest: [number, number] | undefined;
  for (let i = 0, j = 0; i < ones.length && j < others.length;) {
    const [one, other] = [ones[i], others[j]] as [number, number];
    if (!nearest || Math.abs(one - other) < Math.abs(nearest[0] - nearest[1])) nearest = [one, other];
    if (one < other) i++;
    else j++;
  }
  return nearest;
}

/** Whether two holders were seen with it near enough in time. An unknown time is within every window. */
export function areInWindow(windows: Windows, a: Seen, b: Seen, identifier: string): boolean {
  const window = windows.get(typeOf(identifier));
  if (window === undefined) return true;
  const days = nearestDays(a, b, identifier);
  return !days || Math.abs(days[0] - days[1]) <= window;
}
