import { preciseNow } from '../../adapters/runtime/clock.js';
import { clusterOf, isIdleHub, linksBetween } from '../../domain/clusters/cluster.js';
import type { Cluster, Member } from '../../domain/clusters/cluster.js';
import { linkState } from '../../domain/clusters/links.js';
import { areInWindow } from '../../domain/clusters/seen.js';
import { keyOfArrival } from '../../domain/evidence/blocks.js';
import { parseSighting } from '../../domain/evidence/profile.js';
import { notFound } from '../../domain/common/problem.js';
import { mergeRecords, type Warning } from '../../domain/identity/customer.js';
import { PAID, placeInLine, SIGNED_UP } from '../../domain/decisions/line.js';
import { readCustomer } from '../../store/customers.js';
import type { Customer, CustomerWrite } from '../../store/customers.js';
import { readIdentifiers } from '../../store/identifiers.js';
import { walk } from '../../store/walk.js';
import type { Context } from '../contract/context.js';
import { weighBlocks } from '../customers/weigh.js';
import { type CustomerInput, parseChange, parseSignup, planInput, planSignup } from './input.js';
import { completeBlocks, lookAround } from './link.js';
import { presentSignup } from './present.js';
import type { ChangeRequest, Signup, SignupRequest } from './schemas.js';
import { decide, erasedProblem } from './signup.js';

/** The answer that a signup would get now, worked out without writing. */
export async function previewSignup(
  context: Context,
  request: SignupRequest,
  unknownFields: string[],
): Promise<Signup> {
  const input = await parseSignup(context, request, unknownFields, { dryRun: true });
  const stored = await readCustomer(context.graph, input.id);
  if (stored === 'erased') throw erasedProblem();
  const cluster = await clusterAfter(context, input, stored, (whole, now) =>
    planSignup(context, whole, stored, now),
  );
  return presentSignup(cluster, stored?.signup ?? decide(context, cluster, input));
}

/** The cluster that a change would leave, worked out without writing. */
export async function previewChange(
  context: Context,
  id: string,
  request: ChangeRequest,
): Promise<{ cluster: Cluster; warnings: Warning[] }> {
  const stored = await readCustomer(context.graph, id);
  if (typeof stored !== 'object') throw notFound('customer');
  const input = await parseChange(context, stored, request, [], { dryRun: true });
  return {
    cluster: await clusterAfter(context, input, stored, (whole) => planInput(context, whole, stored)),
    warnings: input.warnings,
  };
}

async function clusterAfter(
  context: Context,
  input: CustomerInput,
  stored: Customer | undefined,
  plan: (input: CustomerInput, now: number) => CustomerWrite,
): Promise<Cluster> {
  const { graph, policy, settings } = context;
  const { id } = input;
  const around = await lookAround(context, input);
  const now = preciseNow();
  const [whole] = mergeRecords([input, around.pending]);
  const write = plan({ ...input, ...whole }, now);
  const subject = asWritten(stored?.member, write, now);

  const from = new Set([id]);
  const [linking, hubs, ignored]: [string[], string[], string[]] = [[], [], []];
  const fresh = write.holdings.map(({ identifier }) => identifier);
  for (const { facts, holders } of await readIdentifiers(graph, policy, fresh, settings.walkLimit)) {
    const { identifier, holderCount } = facts;
    const { links, needsReview, isIgnored } = linkState(policy, { ...facts, holderCount: holderCount + 1 });
    if (needsReview) hubs.push(identifier);
    if (isIgnored) ignored.push(identifier);
    if (!links) continue;
    linking.push(identifier);
    for (const holder of holders)
      if (!holder.cut.includes(identifier) && areInWindow(policy.windows, subject, holder, identifier))
        from.add(holder.id);
  }
  // A new day can bring back a link of theirs that had expired.
  for (const other of around.seen.outsiders ?? [])
    if (linksBetween(around.seen, subject, other).length > 0) from.add(other.id);
  const avoid = hubs.filter((hub) => !linking.includes(hub));

  const known = subject.identifiers.filter((each) => isIdleHub(around.seen, each));
  const blocks = await completeBlocks(context, id, around.seen, [...avoid, ...known]);
  for (const arrival of write.arrivals ?? []) blocks.get(keyOfArrival(arrival))?.push(arrival);
  const { links, doubts } = await weighBlocks(context, blocks, {
    isFresh: (each) => each === id,
    writer: id,
    hubs: [...avoid, ...known],
    prefetched: around.seen.candidates,
    asWritten: (before) => ({
      ...before,
      ...subject,
      details: { ...stored?.details, ...write.details },
      sightings: [...(stored?.sightings ?? []), ...(write.sightings ?? []).map(parseSighting)],
      ignored: [...(before?.ignored ?? []), ...ignored],
    }),
  });
  for (const { comparison } of links) for (const each of comparison.customers) from.add(each);
  const seen = await walk(graph, policy, {
    from: [...from],
    limit: settings.walkLimit - (stored ? 0 : 1),
    avoid,
  });

  const members = [subject, ...seen.members.filter((member) => member.id !== id)];
  subject.doubts = [
    ...(subject.doubts ?? []),
    ...doubts.flatMap(([doubted, doubt]) => (doubted === id ? doubt : [])),
  ];
  for (const { identifier, comparison } of links) {
    linking.push(identifier);
    if (comparison.customers.includes(id)) subject.unplaced.push(identifier);
    for (const member of members)
      if (comparison.customers.includes(member.id)) member.identifiers.push(identifier);
  }
  const { after } = placeInLine(
    {
      ...seen,
      members,
      linking: new Set([...seen.linking, ...linking]),
      hubs: new Set([...seen.hubs, ...hubs]),
      comparisons: new Map([
        ...(around.seen.comparisons ?? []),
        ...links.map((link) => [link.identifier, link.comparison] as const),
      ]),
    },
    [id],
  );
  return clusterOf(after, id) as Cluster;
}

/** The customer as a walk would read them after the write. */
function asWritten(
  before: Member | undefined,
  write: CustomerWrite,
  now: number,
): Member & { unplaced: string[] } {
  const { id, createdAt, checkoutSuccess, details, holdings, changes, isOverLimit } = write;
  const pays = before?.checkoutSuccess === false && checkoutSuccess;
  return {
    cut: [],
    ...before,
    id,
    createdAt: createdAt ?? before?.createdAt,
    checkoutSuccess: checkoutSuccess ?? before?.checkoutSuccess,
    inLineAt: !before || pays ? now : before.inLineAt,
    loadedCreatedAt: before?.loadedCreatedAt ?? write.loadedCreatedAt,
    voucherCode: details.voucher_code ?? before?.voucherCode,
    isOverLimit: isOverLimit ?? before?.isOverLimit,
    identifiers: [...(before?.identifiers ?? []), ...holdings.map(({ identifier }) => identifier)],
    seen: [...(before?.seen ?? []), ...(write.seen ?? [])],
    unplaced: [...(before ? (before.unplaced ?? []) : [SIGNED_UP]), ...changes, ...(pays ? [PAID] : [])],
  };
}
