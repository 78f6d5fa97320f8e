import type { Storage } from '../../adapters/files/storage.js';
import { shouldYield, yieldToEventLoop } from '../../adapters/runtime/event-loop.js';
import { SetupError } from '../../domain/common/problem.js';
import type { Decision } from '../../domain/decisions/decision.js';
import { type CustomerRecord, earliest, mergeRecords } from '../../domain/identity/customer.js';
import { compareCodePoints } from '../../domain/identity/ids.js';
import { type Payment, senderOf } from '../../domain/payments/payment.js';
import type { Policy } from '../../domain/policy/policy.js';
import type { FileSource } from '../analysis/stage-files.js';
import { readSource } from '../loads/source.js';
import { paymentsFile } from '../payments/file.js';
import { REDEMPTIONS_BESIDE } from '../vouchers/file.js';
import { presentReason } from '../signups/present.js';
import { History } from './history.js';
import { LABELS_BESIDE } from './labels.js';

export interface Replayed {
  id: string;
  decision: Decision;
  reason: string;
  isPaid: boolean;
}

export interface Replay {
  /** In the order of their signups. */
  signups: Replayed[];
  rowsRejected: number;
  warnings: string[];
}

/** All that a customer did at one time. */
interface Step {
  at: number;
  record: CustomerRecord;
}

/** Decides every signup in a source, in order of time, as the service would have. */
export async function replay(storage: Storage, request: FileSource): Promise<Replay> {
  const [rows, payments]: [CustomerRecord[], CustomerRecord[]] = [[], []];
  const read = { rowsRejected: 0, warnings: [] as string[] };
  const options = {
    ...request,
    otherKinds: [LABELS_BESIDE, paymentsFile, REDEMPTIONS_BESIDE],
    mutedWarnings: ['folded_identifiers'] as const,
  };
  for await (const { records, other, rejected, warnings } of readSource(storage, request.source, options)) {
    rows.push(...records);
    if (other?.kind === paymentsFile) payments.push(...(other.items as Payment[]).map(senderOf));
    for (const error of rejected) request.onRejected(error);
    Object.assign(read, { rowsRejected: read.rowsRejected + rejected.length, warnings });
  }
  request.onRead?.();
  if (rows.length === 0) throw new SetupError(`${request.source} has no customers.`);
  return { ...read, signups: await decideAll(request.policy, stepsOf(rows, payments), request.signal) };
}

async function decideAll(policy: Policy, steps: Step[], signal?: AbortSignal): Promise<Replayed[]> {
  const history = new History(policy);
  const signups = new Map<string, Replayed>();
  for (const { record } of steps) {
    if (shouldYield()) await yieldToEventLoop();
    signal?.throwIfAborted();
    const { id, checkoutSuccess } = record;
    const outcome = history.apply(record);
    if (outcome) {
      const reason = outcome.reasons.map((each) => presentReason(each).message).join(' ');
      signups.set(id, { id, decision: outcome.decision, reason, isPaid: checkoutSuccess !== false });
    } else if (checkoutSuccess) (signups.get(id) as Replayed).isPaid = true;
  }
  return [...signups.values()];
}

/**
 * A customer signs up at their `created_at`, or else when they were first seen, or else after everyone. The signup has
 * all that is undated or dated no later.
 */
function stepsOf(rows: readonly CustomerRecord[], payments: readonly CustomerRecord[]): Step[] {
  const [created, seen] = [new Map<string, number | undefined>(), new Map<string, number | undefined>()];
  for (const row of rows) {
    created.set(row.id, earliest(created.get(row.id), row.createdAt));
    seen.set(row.id, earliest(seen.get(row.id), seenAt(row)));
  }
  const steps = new Map<string, { at: number; id: string; records: CustomerRecord[] }>();
  for (const record of [...rows, ...payments.filter(({ id }) => created.has(id))]) {
    const { id } = record;
    const joined = created.get(id) ?? seen.get(id) ?? Number.MAX_SAFE_INTEGER;
    const at = Math.max(joined, seenAt(record) ?? record.createdAt ?? joined);
    if (!steps.get(`${at} ${id}`)?.records.push(record))
      steps.set(`${at} ${id}`, { at, id, records: [record] });
  }
  return [...steps.values()]
    .sort((a, b) => a.at - b.at || compareCodePoints(a.id, b.id))
    .map(({ at, records }) => ({ at, record: mergeRecords(records)[0] as CustomerRecord }));
}

function seenAt({ holdings, sightings, paymentTimes }: CustomerRecord): number | undefined {
  return holdings[0]?.firstSeen ?? sightings?.[0]?.at ?? paymentTimes?.[0];
}
