import { SetupError } from '../domain/common/problem.js';
import type { Hop } from '../domain/clusters/cluster.js';
import type { Warning } from '../domain/identity/customer.js';
import { citedBy } from '../domain/decisions/decision.js';
import type { Outcome } from '../domain/decisions/decision.js';
import { addAll } from './chain.js';
import { FORMAT, LOOKUP } from './format.js';
import { put, texts } from './gremlin.js';
import type { Properties, Traversal } from './gremlin.js';
import { mentionLookup } from './records.js';

/** A signup's first answer. */
export interface StoredDecision extends Outcome {
  at: number;
  policyVersion: string;
  clusterSize: number;
  root: string;
  voucherUses: number;
  warnings: Warning[];
}

export function toStoredDecision(properties: Properties): StoredDecision | undefined {
  const [[signup], [personal = '[]']] = [texts(properties, 'signup'), texts(properties, 'personal')];
  if (signup === undefined) return undefined;
  const { format, ...stored } = JSON.parse(signup) as StoredDecision & { format: number };
  if (format > FORMAT) {
    throw new SetupError('This graph was written by a later release of Kindred. Upgrade this instance.');
  }
  const paths = JSON.parse(personal) as Hop[][];
  stored.reasons = stored.reasons.map((reason, i) =>
    'path' in reason ? { ...reason, path: paths[i] ?? [] } : reason,
  );
  return stored;
}

export function withDecision(customer: Traversal, decision: StoredDecision): Traversal {
  // Paths hold other people's identifiers, so they are kept apart, where erasing one of those people finds them.
  const paths = decision.reasons.map((reason) => ('path' in reason ? reason.path : []));
  const reasons = decision.reasons.map((reason) => ('path' in reason ? { ...reason, path: [] } : reason));
  const others = new Set(paths.flat().map(({ to }) => to));
  const cited = citedBy(decision);
  put(customer, 'signup', JSON.stringify({ format: FORMAT, ...decision, reasons }));
  if (cited !== undefined) put(customer, 'cites', cited);
  if (others.size > 0) put(customer, 'personal', JSON.stringify(paths));
  return addAll(customer, LOOKUP, [...others].map(mentionLookup));
}
