import type { z } from 'zod';
import type { Context } from '../contract/context.js';
import { digest } from '../../store/format.js';
import { readIdentifiers } from '../../store/identifiers.js';
import type { IdentifierState } from '../../store/identifiers.js';
import type { Member } from '../../domain/clusters/cluster.js';
import { areInWindow, datesSeen } from '../../domain/clusters/seen.js';
import { labelOf } from '../../domain/identity/label.js';
import { DETAIL_FIELDS } from '../../domain/identity/customer.js';
import type { DetailField } from '../../domain/identity/customer.js';
import { businessUnitOf, compareCodePoints, localIdOf, typeOf } from '../../domain/identity/ids.js';
import { presentDecisions } from '../signups/present.js';
import { findCustomer } from '../customers/find.js';
import { presentSummary } from './present.js';
import type { customerSchema, heldSchema } from './schemas.js';

export async function describeCustomer(
  context: Context,
  id: string,
): Promise<z.infer<typeof customerSchema>> {
  const { customer, cluster } = await findCustomer(context, id);
  const { member, details } = customer;
  const states = await readIdentifiers(
    context.graph,
    context.policy,
    member.identifiers,
    context.settings.walkLimit,
  );
  const { customer: _, ...decisions } = presentDecisions(cluster, customer.signup);
  return {
    ...presentSummary(member),
    customer_id: localIdOf(member.id),
    checkout_success: member.checkoutSuccess ?? null,
    ...(Object.fromEntries(DETAIL_FIELDS.map((field) => [field, details[field] ?? null])) as Record<
      DetailField,
      string | null
    >),
    ...decisions,
    cluster_size: cluster.members.length,
    root_in_cluster: cluster.root.id,
    hops_to_fraud: cluster.nearestFraud()?.hops ?? null,
    review: member.review ?? null,
    matching_version: customer.matchingVersion ?? null,
    identifiers: states
      .sort((a, b) => compareCodePoints(a.identifier, b.identifier))
      .map((state) => presentHeld(context.policy, member, state)),
  };
}

function presentHeld(
  policy: Context['policy'],
  member: Member,
  state: IdentifierState,
): z.infer<typeof heldSchema> {
  const { id, cut } = member;
  const { identifier, holders, isWhole } = state;
  const others = holders.filter((holder) => holder.id !== id);
  const isExpired =
    isWhole &&
    others.length > 0 &&
    !others.some((other) => areInWindow(policy.windows, member, other, identifier));
  const parent = (first: Member | undefined): string | null =>
    isWhole && first && first.id !== id ? first.id : null;
  return {
    identifier,
    type: typeOf(identifier),
    label: labelOf(policy, identifier, [member, ...holders]),
    key: digest(identifier),
    links: state.links && !cut.includes(identifier) && !isExpired,
    hub: state.isHub,
    ignored: state.isIgnored,
    cut: cut.includes(identifier),
    count_connections: isWhole ? holders.length : null,
    direct_parent: parent(holders[0]),
    direct_parent_in_business_unit: parent(
      holders.find((holder) => businessUnitOf(holder.id) === businessUnitOf(id)),
    ),
    seen: datesSeen(member, identifier),
    comparison: state.comparison,
  };
}
