import { mayLink } from '../../domain/clusters/links.js';
import { seenIn } from '../../domain/clusters/seen.js';
import { sighted, sightingsOf } from '../../domain/evidence/profile.js';
import { type CustomerRecord, type Holding, mergeRecords } from '../../domain/identity/customer.js';
import { deriveIdentifiers, MATCHING_VERSION } from '../../domain/identity/derive.js';
import { businessUnitOf, typeOf, valueOf } from '../../domain/identity/ids.js';
import { deriveV1 } from '../../domain/identity/v1/derive.js';
import { isPlaceholderIdentifier } from '../../domain/identity/values.js';
import { mayBeCustomer, type Payment, senderOf } from '../../domain/payments/payment.js';
import type { Policy } from '../../domain/policy/policy.js';
import { isUse } from '../../domain/vouchers/redemption.js';
import { type Existing, readExisting } from '../../store/bulk.js';
import { followUp } from '../../store/follow-ups.js';
import { dropFormerKey, readFormerKeys, readHolders } from '../../store/former-keys.js';
import { createRecords } from '../../store/records.js';
import { codeLookup } from '../../store/search.js';
import type { Context } from '../contract/context.js';
import { writePlanned } from '../customers/batch.js';
import { formerKeysOf, withFormerKeys } from '../customers/former-keys.js';
import { keysOf, voucherLookups } from '../customers/keys.js';
import { planWrite, toBeWeighed } from '../customers/plan.js';
import { linkStored } from '../customers/store.js';
import { createRule } from '../reviews/rules.js';
import { findEntries, tags } from '../vouchers/ledger.js';

const MAX_REDEMPTIONS_PER_CUSTOMER = 100;

/** Gives customers the days of their completed payments, which count once their identifiers have days too. */
export async function datePayments(context: Context, payments: readonly Payment[]): Promise<void> {
  const senders = mergeRecords(payments.filter(({ sender }) => mayBeCustomer(sender)).map(senderOf));
  const { existing } = await readExisting(
    context.graph,
    senders.map(({ id }) => id),
  );
  const writes = senders
    .filter(({ id, paymentTimes }) => existing.has(id) && paymentTimes)
    .map(({ id, paymentTimes }) => {
      const seen = seenIn(context.policy, { holdings: [], paymentTimes });
      return { id, details: {}, holdings: [], lookups: [], changes: [], seen };
    });
  await writePlanned(context, writes);
}

/** Adds today's keys, and a day for each identifier whose time is known. Resolves to how many customers needed it. */
export async function deriveAgain(context: Context, ids: readonly string[]): Promise<number> {
  const { graph, policy } = context;
  const { existing } = await readExisting(graph, ids);
  const older = [...existing.values()].filter(
    ({ matchingVersion = 1 }) => matchingVersion < MATCHING_VERSION,
  );
  const dummies = older
    .flatMap(({ member }) => member.identifiers)
    .filter((each) => isPlaceholderIdentifier(each) && mayLink(policy, each));
  for (const identifier of new Set(dummies))
    await createRule(
      context,
      { identifier, action: 'ignore' },
      'A placeholder, which strangers share.',
      'upgrade',
    );

  const records = await withFormerKeys(
    context,
    older.map((customer) => recordOf(policy, customer)),
  );
  const writes = records.map((record) => ({
    ...planWrite(context, existing.get(record.id), record, { movesInLine: false }).write,
    matchingVersion: MATCHING_VERSION,
  }));
  await writePlanned(context, writes);
  return older.length;
}

/** A new key was seen when the old one that it stands for was. */
function recordOf(policy: Policy, { member: { id, createdAt }, details, edges }: Existing): CustomerRecord {
  const unit = businessUnitOf(id);
  // Only details that once gave identifiers give new ones. Those beside another tool's identifiers never did.
  const former = deriveV1(policy, unit, details);
  const isDerived = former.length === 0 || former.some((key) => edges.has(key));
  const timeOf = (type: string): number | undefined =>
    edges.get(former.find((key) => typeOf(key) === type) ?? '')?.firstSeen ?? createdAt;
  const derived = isDerived ? deriveIdentifiers(policy, unit, details).identifiers : [];
  const holdings = [...edges].flatMap(([identifier, { firstSeen }]): Holding[] => {
    const held = {
      identifier,
      firstSeen: firstSeen ?? (former.includes(identifier) ? createdAt : undefined),
    };
    // A mailbox's key is text enough to fold it further.
    const typed = { account_email: valueOf(identifier) };
    if (typeOf(identifier) !== 'email' || !deriveV1(policy, unit, typed).includes(identifier)) return [held];
    return [
      held,
      ...deriveIdentifiers(policy, unit, typed).identifiers.map((each) => ({ ...held, identifier: each })),
    ];
  });
  for (const identifier of derived) holdings.push({ identifier, firstSeen: timeOf(typeOf(identifier)) });
  return mergeRecords([
    { id, details, holdings, sightings: sighted(details, timeOf('address')) },
  ])[0] as CustomerRecord;
}

/** Drops the old keys that today's have replaced, and weighs the customers. */
export async function weighAgain(context: Context, ids: readonly string[]): Promise<undefined> {
  const { graph, policy } = context;
  const customers = [...(await readExisting(graph, ids)).existing.values()];
  const held = customers.flatMap(({ member: { id }, details, edges }) =>
    formerKeysOf(policy, id, details).filter((key) => edges.has(key)),
  );
  for (const [key, { hasRule, cut }] of await readFormerKeys(graph, [...new Set(held)]))
    if (!hasRule && cut.length === 0 && !policy.blocked.has(key)) await dropIfReplaced(context, key);
  await linkStored(
    context,
    customers.map(({ member: { id, identifiers }, lookups }) => ({
      ...toBeWeighed(policy, id, lookups, identifiers),
      needsPlacing: false,
    })),
  );
}

/** If one holder no longer has its text, as when they have moved, the key is their only link to the rest, and stays. */
async function dropIfReplaced({ graph, policy }: Context, key: string): Promise<void> {
  const holders = await readHolders(graph, key);
  if (!holders?.every(({ id, details }) => deriveV1(policy, businessUnitOf(id), details).includes(key)))
    return;
  const replaced = holders.filter(({ id, details }) => formerKeysOf(policy, id, details).includes(key));
  await dropFormerKey(
    graph,
    key,
    replaced.map(({ id }) => id),
  );
}

/** Lets search find the customers, and has their rings' alerts raised. Resolves to how many search had lacked. */
export async function fileForReviewers(context: Context, ids: readonly string[]): Promise<number> {
  const unfiled = await fileForSearch(context, ids);
  if (ids.length > 0)
    await createRecords(context.graph, [followUp({ customers: [...ids], isBackfill: true })]);
  return unfiled;
}

/** Adds today's buckets, with those of the codes that were asked for. Resolves to how many lacked one. */
async function fileForSearch(context: Context, ids: readonly string[]): Promise<number> {
  const { graph, policy } = context;
  const { existing } = await readExisting(graph, ids);
  const redemptions = await findEntries(graph, ids.map(tags.of), ids.length * MAX_REDEMPTIONS_PER_CUSTOMER);
  // The ledger has always been able to find a code's uses.
  const tried = redemptions.filter(({ body }) => !isUse(body.answer));
  const writes = [...existing].flatMap(([id, { member, details, sightings, lookups: held }]) => {
    const wanted = new Set([
      ...keysOf(policy, { id, details, sightings: sightingsOf({ ...member, details, sightings }) }).lookups,
      ...voucherLookups(member.vouchers ?? []),
      ...tried.filter(({ body }) => body.answer?.customer === id).map(({ body }) => codeLookup(body.code)),
    ]);
    const lookups = [...wanted].filter((lookup) => !held.includes(lookup));
    return lookups.length > 0 ? { id, details: {}, holdings: [], changes: [], lookups } : [];
  });
  await writePlanned(context, writes);
  return writes.length;
}
