import { shouldYield, yieldToEventLoop } from '../../adapters/runtime/event-loop.js';
import { chunks } from '../../domain/common/chunks.js';
import { hasPastDay } from '../../domain/clusters/seen.js';
import { blockKeys } from '../../domain/evidence/blocks.js';
import { correctUnusable } from '../../domain/identity/corrections.js';
import { mergeRecords } from '../../domain/identity/customer.js';
import type { CustomerRecord, Holding } from '../../domain/identity/customer.js';
import { businessUnitOf, typeOf } from '../../domain/identity/ids.js';
import { backdatedEdges, readExisting, writeBulk } from '../../store/bulk.js';
import type { BulkWrite } from '../../store/bulk.js';
import { changesLine, isEmptyWrite, recordsIn } from '../../store/customers.js';
import { erasedAmong } from '../../store/scan.js';
import type { Context } from '../contract/context.js';
import { admit, businessUnitRefusal } from './directory.js';
import type { Skip } from './directory.js';
import { withFormerKeys } from './former-keys.js';
import { planWrite, toBeWeighed } from './plan.js';

/** A customer of a batch, whether or not anything of theirs needs writing. */
export interface Planned {
  id: string;
  identifiers: string[];
  /** The blocks in which to weigh them. */
  blockKeys: string[];
  /** Whether they have changes to place in line, from this batch or from a try that failed. */
  needsPlacing: boolean;
  /** They were a customer already, so whoever wrote them has taken what earlier payments had left. */
  hasNonePending?: boolean;
  /** If no one else holds these identifiers, the changes move no one, and need no walk. */
  staysUnlessShared?: { changes: string[]; identifiers: string[] };
}

/** What became of a batch, by customer. */
export interface BatchOutcome {
  erased: string[];
  /** Those who were not stored, or not wholly, and why. */
  failed: Map<string, string>;
  /** Their identifiers that were past a limit. */
  skipped: Map<string, Map<string, Skip>>;
}

export interface Plan extends BatchOutcome {
  writes: BulkWrite[];
  customers: Planned[];
}

// Small, since a signup may have to wait for one traversal of a batch.
const CUSTOMERS_PER_READ = 125;

/** `isLive` says that the records tell what customers have just done, and are no backfill. */
export async function planRecords(
  context: Context,
  records: readonly CustomerRecord[],
  isLive = false,
): Promise<Plan> {
  const { graph, policy } = context;
  const plan: Plan = { writes: [], customers: [], erased: [], failed: new Map(), skipped: new Map() };
  const coded = new Map<string, CustomerRecord[]>();
  for (const row of records.filter(({ details }) => details.voucher_code))
    if (!coded.get(row.id)?.push(row)) coded.set(row.id, [row]);
  for (const given of chunks(mergeRecords(records, correctUnusable(policy)), CUSTOMERS_PER_READ)) {
    const some = await withFormerKeys(context, given);
    const ids = some.map(({ id }) => id);
    const identifiers = some.flatMap(({ holdings }) => holdings.map(({ identifier }) => identifier));
    const refusals = await admit(context, {
      types: identifiers.map(typeOf),
      businessUnits: ids.map(businessUnitOf),
    });
    // An export can name a `similar` identifier that went with its other customer.
    const similar = identifiers.filter((each) => typeOf(each) === 'similar');
    const { existing, erased } = await readExisting(graph, ids, similar);
    for (const record of some) {
      if (shouldYield()) await yieldToEventLoop();
      const { id } = record;
      const stored = existing.get(id);
      if (erased.has(id)) plan.erased.push(id);
      else if (!stored && refusals.businessUnits.has(businessUnitOf(id)))
        plan.failed.set(id, businessUnitRefusal(context));
      else {
        record.holdings = record.holdings.filter(({ identifier }) => !erased.has(identifier));
        const movesInLine = isLive || stored?.member.inLineAt !== undefined;
        const { write, skipped } = planWrite(context, stored, record, {
          refusals,
          movesInLine,
          rows: coded.get(id),
        });
        const backdated = backdatedEdges(record.holdings, stored?.edges);
        const corrected = Object.keys(write.details).filter((key) => stored && key in stored.details);
        if (!isEmptyWrite(write) || backdated.length > 0)
          plan.writes.push({ ...write, backdated, corrected });
        if (skipped.size > 0) plan.skipped.set(id, skipped);
        const identifiers = record.holdings.map(({ identifier }) => identifier);
        const isUnplaced = Boolean(stored?.member.unplaced?.length);
        const lookups = [...(stored?.lookups ?? []), ...write.lookups];
        const planned = toBeWeighed(policy, id, lookups, identifiers, stored?.member.identifiers);
        const timed = stored?.member.identifiers.filter((each) => policy.windows.has(typeOf(each))) ?? [];
        const mayStay = write.changes.length > 0 && write.paidAt === undefined && !isUnplaced;
        const isPlain = isLive && stored !== undefined && !isUnplaced && !bringsClues(policy, write);
        // What they had, and were not seen with on a new day, links them to no one new.
        const changed =
          isPlain && !write.seen?.length && backdated.length === 0
            ? write.holdings.map(({ identifier }) => identifier)
            : undefined;
        plan.customers.push({
          ...planned,
          ...(isPlain && { identifiers: changed ?? identifiers, blockKeys: [], hasNonePending: true }),
          needsPlacing: changesLine(write) || isUnplaced,
          staysUnlessShared: mayStay
            ? { changes: write.changes, identifiers: changed ?? [...identifiers, ...timed] }
            : undefined,
        });
      }
    }
  }
  return plan;
}

/** A new card, or being seen today, changes no pair's clues. Most payments bring no more. */
function bringsClues(policy: Context['policy'], { holdings, seen = [], lookups }: BulkWrite): boolean {
  const isPlain = ({ identifier }: Holding): boolean =>
    typeOf(identifier) === 'card' && blockKeys(policy, [], [identifier]).length === 0;
  return lookups.length > 0 || !holdings.every(isPlain) || hasPastDay(seen, Date.now());
}

/** Resolves to the customers who were erased after the plan was made, and so left out. */
export async function writePlanned({ graph }: Context, writes: readonly BulkWrite[]): Promise<string[]> {
  const left: string[] = [];
  for (let batch of graph.batches(writes, (write) => recordsIn(write) + (write.backdated?.length ?? 0))) {
    while (batch.length > 0 && !(await writeBulk(graph, batch))) {
      const erased = await erasedAmong(
        graph,
        batch.map(({ id }) => id),
      );
      left.push(...erased);
      batch = batch.filter(({ id }) => !erased.includes(id));
    }
  }
  return left;
}
