import type { EventEmitter } from 'node:events';
import type { Logger } from 'pino';
import type { Storage } from '../../adapters/files/storage.js';
import type { Graph } from '../../store/graph.js';
import type { Payment } from '../../domain/payments/payment.js';
import type { Policy } from '../../domain/policy/policy.js';
import type { KeyedLocks } from '../../adapters/runtime/locks.js';
import type { Priority } from '../../store/connection/priority.js';
import type { Settings } from './settings.js';

/** Hints within one instance, for metrics and wake-ups. Nothing depends on one being heard. */
export interface Events {
  request: [{ method: string; route: string; status: number; seconds: number }];
  decision: [decision: string];
  webhook_sent: [{ webhook: string; outcome: 'delivered' | 'failed' }];
  job_queued: [];
  job_started: [{ kind: string }];
  job_ended: [{ kind: string; status: string }];
}

/** Removes what a capability keeps of a customer. `identifiers` are those that only they held. Repeatable. */
export type Eraser = (context: Context, erased: { customer: string; identifiers: string[] }) => Promise<void>;

/** Told of payments as they stand once stored, repeats too. Repeatable. */
export type PaymentListener = (
  context: Context,
  payments: readonly (Payment & { receivedAt: number })[],
) => Promise<void>;

/** What routes and jobs work with. Built once, in cli/wire.ts. */
export interface Context {
  graph: Graph;
  policy: Policy;
  settings: Settings;
  storage: Storage;
  locks: KeyedLocks;
  priority: Priority;
  log: Logger;
  events: EventEmitter<Events>;
  metrics: { read(): Promise<string> };
  erasers: Eraser[];
  paymentListeners: PaymentListener[];
}
