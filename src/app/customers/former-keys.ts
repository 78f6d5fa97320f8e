// On a graph that was first written under version 1 of the matching rules, a write also meets the keys that it made.
import { areInWindow, seenIn } from '../../domain/clusters/seen.js';
import type { CustomerRecord, Details } from '../../domain/identity/customer.js';
import { deriveIdentifiers } from '../../domain/identity/derive.js';
import { businessUnitOf, typeOf, valueOf } from '../../domain/identity/ids.js';
import { candidateKeysV1, deriveV1 } from '../../domain/identity/v1/derive.js';
import type { Policy } from '../../domain/policy/policy.js';
import { ageOf } from '../../store/directory.js';
import { readFormerKeys } from '../../store/former-keys.js';
import type { Context } from '../contract/context.js';

type Extra = Parameters<typeof deriveV1>[3];

/** What version 1 made of these details, and today's rules do not. */
export function formerKeysOf(policy: Policy, id: string, details: Details, extra?: Extra): string[] {
  const { identifiers } = deriveIdentifiers(policy, businessUnitOf(id), details, extra);
  return deriveV1(policy, businessUnitOf(id), details, extra).filter((key) => !identifiers.includes(key));
}

/**
 * Adds each former key that would link the record to a customer of that time. One that is blocked or has a rule takes
 * the place of today's key, so that the rule goes on holding.
 */
export async function withFormerKeys(
  { graph, policy }: Context,
  records: CustomerRecord[],
  extra?: Extra,
): Promise<CustomerRecord[]> {
  const hasBlocked = policy.blocked.size > 0;
  const isOld = (await ageOf(graph)) !== 'current';
  if (!isOld && !hasBlocked) return records;
  const keys = records.map(({ id, details, holdings }) =>
    holdings.length > 0 ? formerKeysOf(policy, id, details, extra) : [],
  );
  const stored = await readFormerKeys(graph, isOld ? [...new Set(keys.flat())] : []);
  return records.map((record, i) => {
    let { holdings } = record;
    for (const identifier of keys[i] ?? []) {
      const today = record.holdings.filter((each) => typeOf(each.identifier) === typeOf(identifier));
      if (today.length === 0) continue;
      const holding = { ...today[0], identifier };
      const seen = seenIn(policy, { holdings: [holding] });
      const { hasRule = false, cut = [], holders = [] } = stored.get(identifier) ?? {};
      if (hasRule || cut.includes(record.id) || policy.blocked.has(identifier)) {
        const replaced = replacedBy(policy, record, identifier);
        holdings = [...holdings.filter((each) => !replaced.includes(each.identifier)), holding];
      } else if (holders.some((holder) => areInWindow(policy.windows, holder, { seen }, identifier)))
        holdings = [...holdings, holding];
    }
    return { ...record, holdings };
  });
}

/** A customer has one home at a time, but can give two mailboxes. */
function replacedBy(policy: Policy, { id, details }: CustomerRecord, former: string): string[] {
  const source = typeOf(former) === 'email' ? { account_email: valueOf(former) } : details;
  return deriveIdentifiers(policy, businessUnitOf(id), source).identifiers.filter(
    (each) => typeOf(each) === typeOf(former),
  );
}

/** Until the upgrade has filed them again, older customers are found by these. */
export async function formerCandidateKeys(
  { graph, policy }: Context,
  id: string,
  details: Details,
): Promise<string[]> {
  return (await ageOf(graph)) === 'old' || !graph.learnt.isFiled ? candidateKeysV1(policy, id, details) : [];
}
