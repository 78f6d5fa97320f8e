import { randomBytes } from 'node:crypto';
import { mapYielding } from '../../adapters/runtime/event-loop.js';
import { SetupError } from '../../domain/common/problem.js';
import { GraphError } from '../../store/connection/types.js';
import { FORMAT } from '../../store/format.js';
import type { Graph } from '../../store/graph.js';
import { readForChange, writePayments } from '../../store/payments/store.js';
import type { Swap } from '../../store/swap.js';
import { utcDayOf } from './calendar.js';
import { keyOf, toPayment, toSwap } from './stored.js';
import type { Revised, StoredPayment } from './stored.js';
import { toRevise } from './totals.js';

export const MAX_ATTEMPTS = 100;
/** A revision goes on with the few before it, so that a writer can find its own after others have followed. */
const REVISION_LENGTH = 80;

export interface Change<Result> {
  /** As they are to be. Those that are so already are not written. */
  payments: StoredPayment[];
  result: Result;
}

/**
 * Compare and set, in one transaction: `plan` runs again if another writer came between, or one of the
 * `accounts` was erased. So of any number of writers, on any instance, one alone sees a payment as new.
 */
export async function changePayments<Result>(
  graph: Graph,
  { ids, accounts }: { ids: readonly string[]; accounts: readonly string[] },
  plan: (
    stored: ReadonlyMap<string, StoredPayment>,
    erased: ReadonlySet<string>,
  ) => Change<Result> | Promise<Change<Result>>,
): Promise<Result> {
  const keys = ids.map(keyOf);
  let tried: { token: string; result: Result } | undefined;
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const { vertices, erased } = await readForChange(graph, keys, accounts);
    const mine = tried;
    // A write whose reply was lost is sent again, and then fails against itself.
    if (mine && vertices.some(({ revision }) => revision.includes(mine.token))) return mine.result;
    if (vertices.some(({ format }) => format > FORMAT)) {
      throw new SetupError('This graph was written by a later release of Kindred. Upgrade this instance.');
    }
    const known = new Map<string, Revised & { document: string }>();
    await mapYielding(vertices, ({ revision, document }) => {
      const payment = toPayment(document);
      known.set(payment.id, { payment, revision, document });
    });

    const stored = new Map([...known].map(([id, { payment }]) => [id, payment]));
    const { payments, result } = await plan(stored, erased);
    const isChanged = await mapYielding(
      payments,
      (each) => !known.has(each.id) || known.get(each.id)?.document !== JSON.stringify(each),
    );
    const changed = payments.filter((_, i) => isChanged[i]);
    if (changed.length === 0) return result;

    const token = randomBytes(9).toString('base64url');
    const swaps: Swap[] = [];
    for (const [i, payment] of changed.entries()) {
      const before = known.get(payment.id);
      const revision = before ? `${token}.${i} ${before.revision}` : `${token}.${i}`;
      swaps.push(await toSwap(payment, revision.slice(0, REVISION_LENGTH), before));
    }
    const days = [...new Set(changed.map(({ eventTime }) => utcDayOf(eventTime)))];
    const left = changed
      .flatMap(({ id }) => stored.get(id) ?? [])
      .map(({ eventTime }) => utcDayOf(eventTime));
    const guards = {
      accounts: accounts.filter((account) => !erased.has(account)),
      days,
      revised: toRevise([...days, ...left]),
    };
    if (await writePayments(graph, swaps, guards)) return result;
    tried = { token, result };
  }
  throw new GraphError('overloaded', 'Too many writers are changing the same payments.');
}
