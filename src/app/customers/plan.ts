import { preciseNow } from '../../adapters/runtime/clock.js';
import { mayLink } from '../../domain/clusters/links.js';
import { parseSeen, seenIn } from '../../domain/clusters/seen.js';
import { blockKeys, kindOf } from '../../domain/evidence/blocks.js';
import { sightingsOf, sightingText } from '../../domain/evidence/profile.js';
import { UNDATED } from '../../domain/decisions/line.js';
import { correctUnusable } from '../../domain/identity/corrections.js';
import { addedBy } from '../../domain/identity/customer.js';
import type { CustomerRecord } from '../../domain/identity/customer.js';
import { MATCHING_VERSION } from '../../domain/identity/derive.js';
import { typeOf } from '../../domain/identity/ids.js';
import { pastIdentifierLimit } from '../../domain/identity/limits.js';
import { voucherEntries, vouchersToAdd } from '../../domain/vouchers/history.js';
import type { Customer, CustomerWrite } from '../../store/customers.js';
import type { Context } from '../contract/context.js';
import type { Refusals, Skip } from './directory.js';
import { keysOf, voucherLookups } from './keys.js';

/** Each name and address that a customer gives adds about ten, so this allows for some 200 of them. */
const MAX_LOOKUPS = 2000;
const MAX_SIGHTINGS = 200;
const MAX_VOUCHERS = 1000;
/** Enough for a payment from a device on every day of thirteen years. */
export const MAX_SEEN = 10_000;

export interface WriteOptions {
  refusals?: Refusals;
  /** Whether the record's details replace the stored ones, or only fill their gaps. */
  overwrites?: boolean;
  /** Whether the write can move the customer in line. A backfill's cannot move one who was only loaded. */
  movesInLine: boolean;
  /** The rows that the record was merged from, each of which may give its own voucher code. */
  rows?: readonly CustomerRecord[];
}

export interface PlannedWrite {
  /** Only what the graph lacks, so that no way of writing it can undo what is there. */
  write: CustomerWrite;
  /** By identifier. */
  skipped: Map<string, Skip>;
}

/** A record that only gives identifiers. */
export function recordOf(id: string, identifiers: readonly string[], firstSeen?: number): CustomerRecord {
  return { id, details: {}, holdings: identifiers.map((identifier) => ({ identifier, firstSeen })) };
}

/** What a signup, a change, a payment or a row adds to a customer, within the limits. */
export function planWrite(
  { policy, settings }: { policy: Context['policy']; settings: Pick<Context['settings'], 'identifierLimit'> },
  stored: Omit<Customer, 'nameKeys'> | undefined,
  record: CustomerRecord,
  { refusals, overwrites = false, movesInLine, rows = [record] }: WriteOptions,
): PlannedWrite {
  const held = stored?.member.identifiers ?? [];
  const added = addedBy(
    record,
    stored && { ...stored.member, ...recordOf(record.id, held), details: stored.details },
    overwrites,
    correctUnusable(policy),
  );

  const skipped = new Map<string, Skip>();
  const fresh = added.holdings.flatMap(({ identifier }) => {
    const refusal = refusals?.types.get(typeOf(identifier));
    if (refusal) skipped.set(identifier, refusal);
    return refusal ? [] : identifier;
  });
  const limit = settings.identifierLimit;
  const excess = pastIdentifierLimit(policy, limit, held, fresh);
  const message = `was skipped: the customer has reached the limit of ${limit} identifiers`;
  for (const identifier of excess) skipped.set(identifier, { code: 'too_many_identifiers', message });

  const filing = planFiling(policy, stored, record, added, overwrites);
  const hasRoomToFile =
    filing.lookups.length + filing.sightings.length === 0 ||
    ((stored?.lookups.length ?? 0) < MAX_LOOKUPS && (stored?.sightings.length ?? 0) < MAX_SIGHTINGS);
  const known = new Set(stored?.member.seen);
  const days = seenIn(policy, record).filter(
    (entry) => !known.has(entry) && !skipped.has(parseSeen(entry)[1] ?? ''),
  );
  const seen = days.slice(0, Math.max(0, MAX_SEEN - known.size));
  const missesLinks =
    !hasRoomToFile || seen.length < days.length || [...excess].some((each) => mayLink(policy, each));
  const isMoved = movesInLine && stored !== undefined;
  const backdatesLoaded = isMoved && stored.member.inLineAt === undefined && added.createdAt !== undefined;
  const write: CustomerWrite = {
    id: record.id,
    createdAt: added.createdAt,
    checkoutSuccess: added.checkoutSuccess,
    details: added.details,
    holdings: added.holdings.filter(({ identifier }) => !skipped.has(identifier)),
    ...(hasRoomToFile ? filing : { lookups: [] }),
    seen,
    vouchers: vouchersToAdd(
      stored?.member,
      rows.flatMap((row) => voucherEntries(row.details.voucher_code, row.checkoutSuccess)),
    ).slice(0, Math.max(0, MAX_VOUCHERS - (stored?.member.vouchers?.length ?? 0))),
    changes: isMoved ? [...fresh.filter((each) => !excess.has(each) && mayLink(policy, each)), ...seen] : [],
    paidAt: isMoved && added.checkoutSuccess ? preciseNow() : undefined,
    loadedCreatedAt: backdatesLoaded ? (stored.member.createdAt ?? UNDATED) : undefined,
    isOverLimit: (missesLinks && !stored?.member.isOverLimit) || undefined,
    matchingVersion: stored?.matchingVersion === undefined ? MATCHING_VERSION : undefined,
  };
  const codes = voucherLookups(write.vouchers ?? []).filter((lookup) => !stored?.lookups.includes(lookup));
  write.lookups = [...new Set([...write.lookups, ...codes])];
  return { write, skipped };
}

/** The sightings that a customer lacks, and the keys that follow from them and from their details. */
function planFiling(
  policy: Context['policy'],
  stored: Omit<Customer, 'nameKeys'> | undefined,
  record: CustomerRecord,
  added: CustomerRecord,
  overwrites: boolean,
): Required<Pick<CustomerWrite, 'lookups' | 'sightings' | 'arrivals'>> {
  const isFiled = stored !== undefined && stored.lookups.length > 0;
  if (isFiled && Object.keys(record.details).length === 0 && !record.sightings?.length)
    return { lookups: [], sightings: [], arrivals: [] };
  // Details that this write replaces may be all that is left of an earlier address.
  const before =
    stored && overwrites
      ? sightingsOf({ ...stored, createdAt: stored.member.createdAt })
      : (stored?.sightings ?? []);
  const details = { ...stored?.details, ...added.details };
  const createdAt = added.createdAt ?? stored?.member.createdAt;
  const held = new Set(stored?.sightings.map(sightingText));
  const sightings = sightingsOf({ createdAt, details, sightings: [...before, ...(record.sightings ?? [])] })
    .filter((each) => !held.has(sightingText(each)))
    .slice(-MAX_SIGHTINGS);
  const { lookups, arrivals } = keysOf(policy, { id: record.id, details, sightings });
  return {
    lookups: lookups.filter((lookup) => !stored?.lookups.includes(lookup)),
    sightings: sightings.map(sightingText),
    arrivals,
  };
}

/** With no address, clues cannot link a customer, and a backfill of identifiers alone is spared the reads. */
export function toBeWeighed(
  policy: Context['policy'],
  id: string,
  lookups: readonly string[],
  given: string[],
  held: readonly string[] = [],
): { id: string; identifiers: string[]; blockKeys: string[] } {
  const isFiled = lookups.some((key) => kindOf(key) !== 'identifier');
  const identifiers = isFiled ? [...new Set([...held, ...given])] : given;
  const weighed = isFiled ? identifiers : given.filter((each) => policy.reviews(typeOf(each)));
  return { id, identifiers, blockKeys: blockKeys(policy, lookups, weighed) };
}
