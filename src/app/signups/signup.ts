import { preciseNow } from '../../adapters/runtime/clock.js';
import { clusterOf } from '../../domain/clusters/cluster.js';
import type { Cluster } from '../../domain/clusters/cluster.js';
import { Problem } from '../../domain/common/problem.js';
import { signupDecision } from '../../domain/decisions/decision.js';
import { placeInLine } from '../../domain/decisions/line.js';
import { voucherUses } from '../../domain/vouchers/history.js';
import { createCustomer, readCustomer, writeChange } from '../../store/customers.js';
import type { Customer } from '../../store/customers.js';
import type { StoredDecision } from '../../store/decisions.js';
import { storePlacement } from '../../store/line.js';
import { walk } from '../../store/walk.js';
import type { Context } from '../contract/context.js';
import { placementRecords } from '../customers/alerts.js';
import { placeCustomers } from '../customers/line.js';
import { withCustomerLock } from '../customers/lock.js';
import { parseSignup, planSignup } from './input.js';
import type { CustomerInput } from './input.js';
import { linkAndWalk } from './link.js';
import { presentSignup } from './present.js';
import type { Signup, SignupRequest } from './schemas.js';

export function erasedProblem(): Problem {
  return new Problem(410, 'customer_erased', 'This customer was erased, and their id cannot be used again.');
}

export function decide({ policy }: Context, cluster: Cluster, { warnings }: CustomerInput): StoredDecision {
  return {
    ...signupDecision(cluster),
    at: Date.now(),
    policyVersion: policy.version,
    clusterSize: cluster.members.length,
    root: cluster.root.id,
    voucherUses: voucherUses(cluster),
    warnings,
  };
}

export async function signUp(
  context: Context,
  request: SignupRequest,
  unknownFields: string[],
): Promise<{ isFirst: boolean; signup: Signup }> {
  const { graph, policy, settings } = context;
  // 1. Derive the identifiers.
  const input = await parseSignup(context, request, unknownFields);
  const { id } = input;

  return withCustomerLock(context, input, async () => {
    // 2. Write. It is committed before the neighbourhood is read, so of two racing signups at least one sees the other.
    let stored: Customer | undefined;
    const now = preciseNow();
    if (!(await createCustomer(graph, planSignup(context, input, undefined, now), now))) {
      const found = await readCustomer(graph, id);
      if (typeof found !== 'object') throw erasedProblem();
      await writeChange(graph, planSignup(context, input, (stored = found), now));
    }

    // 3. Read the neighbourhood.
    let seen = await linkAndWalk(context, input);
    while (!stored?.signup) {
      // 4. Decide.
      const placement = placeInLine(seen, [id]);
      const cluster = clusterOf(placement.after, id);
      if (!cluster) throw erasedProblem();
      const decision = decide(context, cluster, input);

      // 5. Store the decision. That fails if a racing writer came first, so we read what they stored.
      const records = placementRecords(policy, placement, decision.decision === 'review' ? [id] : []);
      if (await storePlacement(graph, placement.moves, records, { id, decision })) {
        context.events.emit('decision', decision.decision);
        return { isFirst: true, signup: presentSignup(cluster, decision) };
      }
      seen = await walk(graph, policy, { from: [id], limit: settings.walkLimit, customer: id });
      stored = seen.customer;
    }

    // A repeat gets the first answer, but what it adds counts as a change.
    const cluster = clusterOf(await placeCustomers(context, [id], seen), id);
    if (!cluster) throw erasedProblem();
    return { isFirst: false, signup: presentSignup(cluster, stored.signup) };
  });
}
