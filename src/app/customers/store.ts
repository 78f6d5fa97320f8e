import { chunks } from '../../domain/common/chunks.js';
import { lateDuplicates } from '../../domain/decisions/decision.js';
import { kindOf, mayBeAliased } from '../../domain/evidence/blocks.js';
import type { SimilarLink } from '../../domain/evidence/similar.js';
import type { CustomerRecord } from '../../domain/identity/customer.js';
import { createRecords } from '../../store/records.js';
import { readBlocks } from '../../store/blocks.js';
import { writeFindings } from '../../store/findings.js';
import { followUp } from '../../store/follow-ups.js';
import { findShared } from '../../store/identifiers.js';
import { storePlacement } from '../../store/line.js';
import { pendingRecord, readPendingIdentifiers } from '../../store/pending-identifiers.js';
import { walk } from '../../store/walk.js';
import type { Context } from '../contract/context.js';
import { lateDuplicateRecords } from './alerts.js';
import { planRecords, writePlanned } from './batch.js';
import type { BatchOutcome, Planned } from './batch.js';
import { placeCustomers } from './line.js';
import { weighBlocks } from './weigh.js';

// Small, since a signup may have to wait for one traversal of a batch.
const CUSTOMERS_PER_BATCH = 125;
/** Fewer still, since each can bring dozens of candidates. */
const CUSTOMERS_PER_COMPARISON = 42;
/** Placing a customer takes this many steps, besides one for each change. */
const RECORDS_PER_PLACING = 5;

/** Merges a batch of customers into the graph, with their links and alerts. Storing them again changes nothing. */
export async function storeCustomers(
  context: Context,
  records: readonly CustomerRecord[],
  isLive = false,
): Promise<BatchOutcome> {
  // Batches that share a customer take turns, so that the first value of each detail stays.
  const keys = [...new Set(records.map(({ id }) => `batch/${id}`))];
  const plan = await context.locks.hold(keys, context.graph.deadline, async () => {
    const planned = await planRecords(context, records, isLive);
    planned.erased.push(...(await writePlanned(context, planned.writes)));
    return planned;
  });
  await linkStored(context, plan.customers);
  const { erased, failed, skipped } = plan;
  return { erased, failed, skipped };
}

/** What follows once a batch's writes are in the graph, by whichever path. Repeatable. */
export async function linkStored(context: Context, customers: readonly Planned[]): Promise<void> {
  const { graph, policy } = context;
  for (const some of chunks(customers, CUSTOMERS_PER_BATCH)) {
    const ids = some.map(({ id }) => id);
    const waiting = some.flatMap(({ id, hasNonePending }) => (hasNonePending ? [] : id));
    const all = [...some, ...(await takePendingIdentifiers(context, waiting))];
    const identifiers = all.flatMap((each) => [
      ...each.identifiers,
      ...(each.staysUnlessShared?.identifiers ?? []),
    ]);
    const { shared, hubs, signedUp } = await findShared(graph, policy, identifiers);
    const links: SimilarLink[] = [];
    for (const few of chunks(all, CUSTOMERS_PER_COMPARISON)) links.push(...(await weigh(context, few, hubs)));
    signedUp.push(
      ...(
        await findShared(
          graph,
          policy,
          links.map(({ identifier }) => identifier),
        )
      ).signedUp,
    );

    const near = new Set([...shared, ...links.flatMap(({ comparison }) => comparison.customers)]);
    await place(context, all, near);
    // They may have made a ring or a hub.
    const sharing = all.flatMap(({ id, identifiers }) =>
      [id, ...identifiers].some((each) => near.has(each)) ? id : [],
    );
    if (sharing.length > 0)
      await createRecords(graph, [followUp({ customers: sharing, hubs, isBackfill: true })]);
    await alertJoined(context, [...new Set(signedUp)], (id) => ids.includes(id));
  }
}

/** `near` has the identifiers that are shared, and the customers who have been given a link. */
async function place(
  context: Context,
  customers: readonly Planned[],
  near: ReadonlySet<string>,
): Promise<void> {
  const staying = customers.filter(
    ({ id, staysUnlessShared: own }) => own && ![id, ...own.identifiers].some((each) => near.has(each)),
  );
  const recordsIn = ({ staysUnlessShared }: Planned): number =>
    RECORDS_PER_PLACING + (staysUnlessShared?.changes.length ?? 0);
  const moving = new Set(customers.filter(({ needsPlacing }) => needsPlacing));
  for (const some of context.graph.batches(staying, recordsIn)) {
    const moves = some.map(({ id, staysUnlessShared }) => ({
      id,
      changes: staysUnlessShared?.changes ?? [],
    }));
    if (await storePlacement(context.graph, moves, [])) for (const each of some) moving.delete(each);
  }
  for (const some of context.graph.batches(moving, recordsIn))
    await placeCustomers(context, [...new Set(some.map(({ id }) => id))]);
}

/** Stores the customers' links and doubts, and resolves to the links. */
async function weigh(
  context: Context,
  customers: readonly Planned[],
  hubs: readonly string[],
): Promise<SimilarLink[]> {
  const { graph, policy } = context;
  const mailboxes = hubs.filter((hub) => mayBeAliased(policy, hub));
  const keysOf = ({ blockKeys, identifiers }: Planned): string[] => [
    ...blockKeys,
    ...mailboxes.filter((hub) => identifiers.includes(hub)),
  ];
  const blocks = await readBlocks(graph, policy, [...new Set(customers.flatMap(keysOf))]);
  // A crowded identifier's sample may have left them out.
  for (const customer of customers)
    for (const key of keysOf(customer)) if (kindOf(key) === 'identifier') blocks.get(key)?.push(customer.id);
  const fresh = new Set(customers.map(({ id }) => id));
  const findings = await weighBlocks(context, blocks, { isFresh: (id) => fresh.has(id), hubs });
  await writeFindings(graph, findings);
  return findings.links;
}

/** Gives customers what the payments that came before they did say of them. */
async function takePendingIdentifiers(context: Context, ids: readonly string[]): Promise<Planned[]> {
  const pending = await readPendingIdentifiers(context.graph, ids, context.settings.identifierLimit);
  const { writes, customers } = await planRecords(
    context,
    [...pending].map(([id, entries]) => pendingRecord(id, entries)),
  );
  await writePlanned(context, writes);
  return customers;
}

/** For customers who signed up and were each new, until loaded ones joined them. */
export async function alertJoined(
  { graph, policy, settings }: Context,
  signedUp: string[],
  isLoaded: (id: string) => boolean,
): Promise<void> {
  const after = await walk(graph, policy, { from: signedUp, limit: settings.walkLimit });
  const members = after.members.filter(({ id, inLineAt }) => inLineAt !== undefined || !isLoaded(id));
  if (members.length === after.members.length) return;
  // One who was refused at signup is no news, and would look new whenever their original was loaded again.
  const wereNew = new Set(
    members.flatMap(({ id, inLineAt, cites }) => (inLineAt !== undefined && !cites ? id : [])),
  );
  const late = lateDuplicates({ ...after, members }, after, new Set());
  await createRecords(
    graph,
    late.filter(({ customer }) => wereNew.has(customer)).flatMap(lateDuplicateRecords),
  );
}
