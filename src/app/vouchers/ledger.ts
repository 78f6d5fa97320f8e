// Redemptions as the graph holds them.
import { chunks } from '../../domain/common/chunks.js';
import { type Answer, expired, hasLapsed, isUse, type Redemption } from '../../domain/vouchers/redemption.js';
import { addMonths, type Months, shareOf } from '../../domain/vouchers/tally.js';
import { digest } from '../../store/format.js';
import type { Graph } from '../../store/graph.js';
import { findRevised, readRevised, type Revised, swapRecords } from '../../store/revisions.js';
import { erasedAmong } from '../../store/scan.js';
import type { Context } from '../contract/context.js';
import type { VoucherReason } from './schemas.js';
import { emptyTally, TALLY, type Tally } from './tallies.js';

export const REDEMPTION = 'redemption';
/** Its reasons name other customers' identifiers, so they go when any of those is erased. */
export type Entry = Revised<Redemption, VoucherReason[]>;
export type Change = [stored: Entry, next: Entry];

/** With its tags, and a tally of its own. */
const RECORDS_PER_ENTRY = 40;

export const entriesPerWrite = (graph: Graph): number =>
  Math.floor(graph.recordsPerWrite / RECORDS_PER_ENTRY);

export const tags = {
  order: (orderId: string): string => `order/${orderId}`,
  of: (customer: string): string => `of/${customer}`,
  /** Uses and claims. */
  live: (customer: string): string => `live/${customer}`,
  /** With no business unit, in any. One that was `tried` has an answer, and is no use. */
  code: (state: 'use' | 'held' | 'claim' | 'tried', code: string, businessUnit = ''): string =>
    `${state}/${businessUnit}/${code}`,
  heldIn: (tally: string): string => `held-in/${tally}`,
};

/** The one redemption of this order and code, as it is before anything is stored. */
export function blankEntry(businessUnit: string, orderId: string, code: string): Entry {
  const id = digest(businessUnit, orderId, code);
  return { kind: REDEMPTION, id, at: 0, body: { id, businessUnit, orderId, code } };
}

export function withAnswer(entry: Entry, answer: Answer): Entry {
  return { ...entry, body: { ...entry.body, answer } };
}

/** With the tags and the time that follow from its body. A hold's time is its end, so that lapsed ones can be found. */
function filed(entry: Entry): Entry {
  const { id, businessUnit, orderId, code, answer, claim } = entry.body;
  const ofCode = (state: Parameters<typeof tags.code>[0]): string[] => [
    tags.code(state, code),
    tags.code(state, code, businessUnit),
  ];
  const all = [
    tags.order(orderId),
    ...[answer, claim].flatMap((ask) => (ask?.customer ? tags.of(ask.customer) : [])),
    ...[isUse(answer) ? answer : undefined, claim].flatMap((ask) =>
      ask?.customer ? tags.live(ask.customer) : [],
    ),
    ...(isUse(answer) ? ofCode('use') : answer ? [tags.code('tried', code)] : []),
    ...(answer?.status === 'held' ? [...ofCode('held'), tags.heldIn(answer.tally)] : []),
    ...(claim ? ofCode('claim') : []),
  ];
  const at = answer?.status === 'held' ? answer.expiresAt : answer?.decidedAt;
  return {
    ...entry,
    at: at ?? 0,
    tags: [...new Set(all)],
    buckets: { [REDEMPTION]: id.slice(0, 1) + String(id.charCodeAt(1) % 16) },
  };
}

export function readEntries(graph: Graph, ids: readonly string[]): Promise<Entry[]> {
  return readRevised(graph, REDEMPTION, ids);
}

export function findEntries(
  graph: Graph,
  anyOf: readonly string[],
  limit: number,
  before?: number,
): Promise<Entry[]> {
  return findRevised(graph, REDEMPTION, anyOf, limit, before);
}

/**
 * Stores the changes with their tallies, in one transaction. Resolves to the entries as stored, or to undefined if one
 * of them has changed since it was read, or `counted` has, or one of `customers` has been erased.
 */
export async function commit(
  { graph, locks }: Context,
  changes: readonly Change[],
  { customers = [], counted }: { customers?: readonly string[]; counted?: Tally } = {},
): Promise<Entry[] | undefined> {
  const shares = new Map<string, Months[]>();
  for (const [stored, next] of changes) {
    const [before, after] = [stored.body.answer, next.body.answer];
    if (
      before &&
      after &&
      before.tally === after.tally &&
      JSON.stringify(shareOf(before, 1)) === JSON.stringify(shareOf(after, 1))
    )
      continue;
    for (const [answer, sign] of [
      [before, -1],
      [after, 1],
    ] as const)
      if (answer) shares.set(answer.tally, [...(shares.get(answer.tally) ?? []), shareOf(answer, sign)]);
  }
  const entries = changes.map(([{ revision }, next]) => ({ ...filed(next), revision }));
  const ids = [...shares.keys()];

  const isCurrent = async (): Promise<boolean> => {
    const now = await readEntries(
      graph,
      entries.map(({ id }) => id),
    );
    const isSame = entries.every(
      ({ id, revision }) => now.find((each) => each.id === id)?.revision === revision,
    );
    return isSame && (await erasedAmong(graph, customers)).length === 0;
  };
  return locks.hold(
    ids.map((id) => `${TALLY}/${id}`),
    graph.deadline,
    async () => {
      do {
        const stored = [
          ...(counted ? [counted] : []),
          ...(await readRevised<Months>(
            graph,
            TALLY,
            ids.filter((id) => id !== counted?.id),
          )),
        ];
        const tallies = [...shares].map(([id, own]) => {
          const tally = stored.find((each) => each.id === id) ?? emptyTally(id);
          return { ...tally, body: addMonths([tally.body, ...own]) };
        });
        const revision = await swapRecords(graph, [...entries, ...tallies], { customers });
        if (revision !== undefined) return entries.map((entry) => ({ ...entry, revision }));
        // If only a tally had changed, another instance was counting too.
      } while (ids.length > 0 && !counted && (await isCurrent()));
      return undefined;
    },
  );
}

/**
 * Marks those that have lapsed. Whoever takes a lapsed hold's place does this first, so that no clock decides a race
 * with its confirmation. Resolves to whether there were any.
 */
export async function expireLapsed(context: Context, entries: readonly Entry[]): Promise<boolean> {
  const now = Date.now();
  const lapsed = entries.filter(({ body }) => hasLapsed(body.answer, now));
  for (const some of chunks(lapsed, entriesPerWrite(context.graph)))
    await commit(
      context,
      some.map((entry) => [entry, withAnswer(entry, expired(entry.body.answer as Answer))]),
    );
  return lapsed.length > 0;
}

/** The same for some of the holds that have any of these tags. */
export async function expireTagged(
  context: Context,
  anyOf: readonly string[],
  most = entriesPerWrite(context.graph),
): Promise<boolean> {
  return expireLapsed(context, await findEntries(context.graph, anyOf, most, Date.now()));
}
