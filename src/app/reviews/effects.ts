import { randomUUID } from 'node:crypto';
import { clusterOf } from '../../domain/clusters/cluster.js';
import { mayLink } from '../../domain/clusters/links.js';
import { cutsToPart } from '../../domain/clusters/parting.js';
import { JOINED, type Pair, type RuleEffect } from '../../domain/clusters/rules.js';
import { invalidRequest, notFound, Problem } from '../../domain/common/problem.js';
import { similarIdentifier } from '../../domain/evidence/similar.js';
import { normalizeIdentifier } from '../../domain/identity/derive.js';
import { businessUnitOf, typeOf, valueOf } from '../../domain/identity/ids.js';
import { readCustomer } from '../../store/customers.js';
import { readIdentifiers } from '../../store/identifiers.js';
import { walk } from '../../store/walk.js';
import type { Context } from '../contract/context.js';
import { toCustomerId } from '../customers/find.js';
import { notHeld } from '../lookups/holders.js';
import type { RuleRequest } from './schemas.js';

type Mark = Extract<RuleEffect, { action: 'ignore' | 'link' }>;

/** All are made in one transaction. */
const MAX_CUTS = 50;

async function resolveMark({ graph, policy }: Context, typed: Mark): Promise<RuleEffect> {
  const { action } = typed;
  const customer = typed.customer === undefined ? undefined : toCustomerId(typed.customer);
  const type = typeOf(typed.identifier);
  const normal = normalizeIdentifier(
    policy,
    customer && businessUnitOf(customer),
    type,
    valueOf(typed.identifier),
  ).identifier;
  const spellings = [typed.identifier, ...(normal ? [normal] : [])];
  const states = await readIdentifiers(graph, policy, spellings, 1);
  const identifier = spellings.find((each) => states.some((state) => state.identifier === each));
  if (identifier === undefined) throw notHeld();

  if (customer !== undefined) {
    const holder = await readCustomer(graph, customer);
    if (holder === undefined || holder === 'erased') throw notFound('customer');
    if (!holder.member.identifiers.includes(identifier)) {
      throw new Problem(404, 'identifier_not_held', 'This customer does not hold this identifier.');
    }
  }
  if (action === 'link' && !mayLink(policy, identifier)) {
    const why = policy.links(type) ? 'blocks this identifier' : `lets no ${type} link`;
    throw new Problem(422, 'cannot_link', `The policy ${why}, and a rule lifts only the hub limit.`);
  }
  return { identifier, customer, action };
}

async function resolvePair(
  { graph, policy, settings }: Context,
  action: 'join' | 'part',
  customers: Pair,
): Promise<RuleEffect> {
  const [one, other] = customers;
  if (one === other) throw invalidRequest({ field: 'customers', message: 'must be two different customers' });
  const seen = await walk(graph, policy, { from: customers, limit: settings.walkLimit });
  const cluster = clusterOf(seen, one);
  if (!cluster || !seen.members.some(({ id }) => id === other)) throw notFound('customer');
  if (action === 'join') return { action, customers, identifier: `${JOINED}:${randomUUID()}` };

  const cuts = cutsToPart(cluster, other);
  if (seen.truncated || cuts.length > MAX_CUTS) {
    const why = seen.truncated
      ? 'Their cluster is too large to be read whole'
      : `That takes ${cuts.length} cuts`;
    throw new Problem(422, 'cannot_part', `${why}. Ignore the identifiers that hold it together instead.`);
  }
  // So that comparing the two again neither links them nor sends one to review.
  const identifier = similarIdentifier(customers);
  for (const { id: customer, cut } of seen.members.filter(({ id }) => customers.includes(id))) {
    const isCut =
      cut.includes(identifier) ||
      cuts.some((each) => each.customer === customer && each.identifier === identifier);
    if (!isCut) cuts.push({ customer, identifier });
  }
  return { action, customers, cuts };
}

/** The effect as the graph spells it. A rule on an identifier that could change nothing is refused, as a likely slip. */
export function resolveEffect(context: Context, request: RuleRequest): Promise<RuleEffect> {
  if ('customers' in request)
    return resolvePair(context, request.action, request.customers.map(toCustomerId) as Pair);
  const { identifier, customer, action } = request;
  return resolveMark(context, { identifier, customer: customer ?? undefined, action });
}
