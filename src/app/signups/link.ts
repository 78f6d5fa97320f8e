import { isIdleHub, linksBetween } from '../../domain/clusters/cluster.js';
import type { Member } from '../../domain/clusters/cluster.js';
import { blockKeys, kindOf, mayBeAliased, toWeigh } from '../../domain/evidence/blocks.js';
import type { Candidate } from '../../domain/evidence/person.js';
import type { Findings } from '../../domain/evidence/weighing.js';
import type { CustomerRecord } from '../../domain/identity/customer.js';
import { MATCHING_VERSION } from '../../domain/identity/derive.js';
import { typeOf } from '../../domain/identity/ids.js';
import { type Blocks, readBlocks } from '../../store/blocks.js';
import { type CustomerWrite, isEmptyWrite } from '../../store/customers.js';
import { writeFindings } from '../../store/findings.js';
import { PENDING_PER_WALK, pendingRecord, readPendingIdentifiers } from '../../store/pending-identifiers.js';
import { walk } from '../../store/walk.js';
import type { Walked } from '../../store/walk.js';
import type { Context } from '../contract/context.js';
import { planWrite } from '../customers/plan.js';
import { weighBlocks } from '../customers/weigh.js';
import type { CustomerInput } from './input.js';

/** A customer's neighbourhood and blocks, and what their earlier payments said of them. */
export async function lookAround(
  { graph, policy, settings }: Context,
  input: CustomerInput,
): Promise<{ seen: Walked; pending: CustomerRecord }> {
  const { id } = input;
  const seen = await walk(graph, policy, {
    from: [id],
    limit: settings.walkLimit,
    pendingOf: id,
    near: input,
  });
  const entries =
    seen.pending.length < PENDING_PER_WALK
      ? seen.pending
      : ((await readPendingIdentifiers(graph, [id], settings.identifierLimit)).get(id) ?? []);
  return { seen, pending: pendingRecord(id, entries) };
}

/** Adds the blocks of the customer's hub mailboxes, and the customer to each block that might have left them out. */
export async function completeBlocks(
  { graph, policy }: Context,
  id: string,
  { blocks, mailboxes: read }: Pick<Walked, 'blocks' | 'mailboxes'>,
  hubs: readonly string[],
): Promise<Blocks> {
  const unread = hubs.filter((hub) => mayBeAliased(policy, hub) && !read.has(hub));
  const mailboxes = [
    ...[...read].filter(([key]) => hubs.includes(key)),
    ...(await readBlocks(graph, policy, unread)),
  ];
  return new Map([...blocks, ...mailboxes].map(([key, entries]) => [key, including(id, key, entries)]));
}

/** A sample may have left the customer out, and they are not filed under a former key. */
function including(id: string, key: string, entries: string[]): string[] {
  return kindOf(key) === 'building' ? entries : [...entries, id];
}

/**
 * The neighbourhood of a customer who has just been written, once they hold the identifiers of their earlier payments,
 * and their links and doubts. Identifiers past a limit are added to the input's warnings.
 */
export async function linkAndWalk(context: Context, input: CustomerInput): Promise<Walked> {
  const { graph, policy, settings } = context;
  const { id } = input;
  const request = { from: [id], limit: settings.walkLimit };
  const first = await lookAround(context, input);
  let { seen } = first;
  const member = seen.members.find((each) => each.id === id);
  if (!member) return seen;

  const pending = planPending(context, input, member, first.pending);
  let findings = await weigh(context, seen, id, pending);
  if (pending) {
    // Written together, since an earlier payment seldom brings clues of its own. The next walk shows whether it did.
    await writeFindings(graph, findings, { writer: id, pending });
    const held = [...member.identifiers, ...pending.holdings.map(({ identifier }) => identifier)];
    const near = { ...input, blockKeys: blockKeys(policy, input.blockKeys, held) };
    seen = await walk(graph, policy, { ...request, near });
    findings = await weigh(context, seen, id);
  }
  if (findings.links.length + findings.doubts.length === 0) return seen;
  // Committed before the cluster is read, like the signup itself. A write that walked would lock all that it met.
  await writeFindings(graph, findings, { writer: id });
  return walk(graph, policy, request);
}

/** The links and doubts that a customer lacks, or will once `pending` is written. */
async function weigh(context: Context, seen: Walked, id: string, pending?: CustomerWrite): Promise<Findings> {
  const member = seen.members.find((each) => each.id === id);
  if (!member) return { links: [], doubts: [] };
  const hubs = member.identifiers.filter((each) => isIdleHub(seen, each));
  const open = { blocks: withoutProved(context, seen, member), mailboxes: seen.mailboxes };
  return weighBlocks(context, await completeBlocks(context, id, open, hubs), {
    isFresh: (each) => each === id,
    writer: id,
    hubs,
    prefetched: seen.candidates,
    asWritten: pending && ((stored) => stored && withPending(stored, pending)),
  });
}

function withPending(stored: Candidate, { holdings, seen = [] }: CustomerWrite): Candidate {
  return {
    ...stored,
    identifiers: [...stored.identifiers, ...holdings.map(({ identifier }) => identifier)],
    seen: [...(stored.seen ?? []), ...seen],
  };
}

/** What a customer's earlier payments add to them, if anything. */
function planPending(
  context: Context,
  input: CustomerInput,
  member: Member,
  pending: CustomerRecord,
): CustomerWrite | undefined {
  if (pending.holdings.length === 0) return undefined;
  const stored = {
    member,
    details: {},
    sightings: [],
    lookups: [...input.blockKeys],
    matchingVersion: MATCHING_VERSION,
  };
  const { write, skipped } = planWrite(context, stored, pending, { movesInLine: true });
  const [skip] = skipped.values();
  if (skip)
    input.warnings.push({
      field: 'payments',
      ...skip,
      message: `An identifier of an earlier payment ${skip.message}`,
    });
  const added = { ...write, lookups: [] };
  return isEmptyWrite(added) ? undefined : added;
}

/** Clues add nothing to an identifier that links two customers, so a plain duplicate is spared a read. */
function withoutProved({ policy }: Context, seen: Walked, subject: Member): Blocks {
  const members = new Map(seen.members.map((member) => [member.id, member]));
  const types = (id: string): string[] => {
    const other = members.get(id);
    return other ? linksBetween(seen, subject, other).map(typeOf) : [];
  };
  const isOpen = (key: string, id: string): boolean =>
    id !== subject.id &&
    !types(id).some((type) => (kindOf(key) === 'candidate' ? type === 'name_address' : type !== 'similar'));
  return new Map(
    [...seen.blocks].filter(([key, entries]) =>
      toWeigh(policy, key, including(subject.id, key, entries), (id) => id === subject.id).some((id) =>
        isOpen(key, id),
      ),
    ),
  );
}
