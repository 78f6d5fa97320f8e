import { notFound } from '../../domain/common/problem.js';
import { typeOf } from '../../domain/identity/ids.js';
import { auditRecord } from '../../store/audit.js';
import { readCustomer } from '../../store/customers.js';
import type { Customer } from '../../store/customers.js';
import {
  beginErasure,
  dropCustomer,
  ERASURE,
  forgetMentions,
  readAnnotated,
  readOwnIdentifiers,
  usingReserve,
  writeTombstones,
} from '../../store/erasure.js';
import type { Erasure } from '../../store/erasure.js';
import { readIdentifiers } from '../../store/identifiers.js';
import { deleteRecords } from '../../store/records.js';
import { forgetDoubtsAbout } from '../../store/findings.js';
import { followUp } from '../../store/follow-ups.js';
import { walk } from '../../store/walk.js';
import type { Context } from '../contract/context.js';
import { withCustomerLock } from '../customers/lock.js';
import { redactRecord } from './notes.js';
import { redactor } from './redact.js';

/** Of an identifier whose type has no hub limit. */
const MAX_SHARERS = 100;

/** Once its first write is made, an erasure is on record, and is finished even if this call is not. */
export async function eraseCustomer(context: Context, id: string, actor: string): Promise<void> {
  const found = await readCustomer(context.graph, id);
  if (found === undefined) throw notFound('customer');
  const identifiers = found === 'erased' ? [] : found.member.identifiers;
  const erasure = await withCustomerLock(context, { id, identifiers }, () =>
    beginErasure(usingReserve(context.graph), id, actor),
  );
  await finishErasure(context, erasure);
}

/** Repeatable, and safe on several instances at once. It takes as long as it needs. */
export function finishErasure(outer: Context, erasure: Erasure): Promise<void> {
  const { id } = erasure;
  const graph = usingReserve(outer.graph.allowingEach(outer.graph.timeoutMs));
  const context = { ...outer, graph };
  return context.locks.hold([`${ERASURE}/${id}`], Infinity, async () => {
    const { customer, members } = await walk(graph, context.policy, {
      from: [id],
      limit: context.settings.walkLimit,
      customer: id,
    });
    if (customer) {
      await removeTraces(context, customer, members);
      await removeCustomer(context, erasure, customer.member.identifiers, members);
    }
    // A signup further off, or on another instance, may just have stored a path through them.
    await forgetMentions(graph, [id]);
    await forgetDoubtsAbout(graph, id);
    await deleteRecords(graph, ERASURE, [id]);
  });
}

/** The long part, which holds up no signup: the tombstone already keeps the customer from changing. */
async function removeTraces(
  context: Context,
  { member: { id, identifiers: held }, details, sightings, nameKeys }: Customer,
  cluster: readonly { id: string }[],
): Promise<void> {
  const { graph, policy } = context;
  const own = await readOwnIdentifiers(graph, id, held);
  for (const erase of context.erasers) await erase(context, { customer: id, identifiers: own });
  await forgetMentions(graph, [id, ...own]);

  // A note is likeliest to name them where a reviewer has cut the two apart.
  const sharers = (await readIdentifiers(graph, policy, held, MAX_SHARERS)).flatMap(({ holders }) => holders);
  const near = new Set([...cluster, ...sharers].map((member) => member.id));
  const redact = redactor(policy, { id, details, sightings, held, own, nameKeys });
  for await (const record of readAnnotated(graph, [...near, ...held]))
    await redactRecord(graph, record, redact);
}

/** Takes turns with signups, which may have come to share an identifier, or to be `similar`, meanwhile. */
function removeCustomer(
  context: Context,
  { id, body }: Erasure,
  held: readonly string[],
  cluster: readonly { id: string }[],
): Promise<void> {
  const { graph } = context;
  return withCustomerLock(context, { id, identifiers: held }, async () => {
    const own = await readOwnIdentifiers(graph, id, held);
    const similar = own.filter((each) => typeOf(each) === 'similar');
    await writeTombstones(graph, similar);
    await forgetMentions(graph, [id, ...own]);
    const audit = auditRecord({ actor: body.actor, action: 'customer.erased', subject: id });
    // What is left of their cluster may still be a ring, though its alert went with them.
    const customers = cluster.flatMap((member) => (member.id === id ? [] : member.id));
    const records = [
      { ...audit, id: body.audit_id },
      ...(customers.length > 0 ? [followUp({ customers })] : []),
    ];
    await dropCustomer(graph, id, held, records);
  });
}
