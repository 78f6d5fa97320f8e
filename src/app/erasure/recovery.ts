import { setTimeout as sleep } from 'node:timers/promises';
import { describeFault } from '../../adapters/runtime/log.js';
import { GraphError } from '../../store/connection/types.js';
import {
  beginErasure,
  findPendingErasures,
  findUntracked,
  usingReserve,
  writeTombstones,
} from '../../store/erasure.js';
import type { Context } from '../contract/context.js';
import { finishErasure } from './erasure.js';

/** How often to look, and how long an erasure is left to the instance that began it. */
const CHECK_EVERY_MS = 10_000;
const FORGET_EVERY_MS = 3_600_000;
const RETRY_MS = 1000;
const MAX_HEAD_START_MS = 3000;
const TIMEOUT_MS = 60_000;
/** In the audit trail, for an erasure that an earlier release began without saying who asked. */
const UNKNOWN_ACTOR = 'unknown';

/**
 * Finishes the erasures that a crash or an outage cut short, on this instance or another. A service waits for
 * `headStart` before it listens, so that it does not show such a customer again unless the work is long. `forget` deletes
 * what erasures have retained for long enough.
 */
export function startErasureRecovery(
  outer: Context,
  forget: (context: Context) => Promise<void>,
): { headStart: Promise<unknown>; stop(): void } {
  const context = { ...outer, graph: outer.graph.allowingEach(TIMEOUT_MS) };
  const startedAt = Date.now();
  const stopping = new AbortController();
  const { signal } = stopping;
  const rest = (ms: number): Promise<unknown> => sleep(ms, undefined, { signal }).catch(() => undefined);
  let isTracked = false;
  let forgottenAt = 0;

  /** Whether it worked. While the graph is away, requests and /readyz say so. */
  const attempt = (work: Promise<unknown>): Promise<boolean> =>
    work.then(
      () => true,
      (error: unknown) => {
        if (!(error instanceof GraphError))
          context.log.error(describeFault(error), 'erasure recovery failed');
        return false;
      },
    );

  async function finishPending(): Promise<void> {
    for (const erasure of await findPendingErasures(context.graph)) {
      if (signal.aborted) return;
      if (erasure.at > Math.max(startedAt, Date.now() - CHECK_EVERY_MS)) continue;
      if (await attempt(finishErasure(context, erasure))) context.log.info('interrupted erasure finished');
      else if (!signal.aborted) context.log.warn('interrupted erasure could not be finished yet');
    }
  }

  async function check(): Promise<boolean> {
    if (!(await attempt(finishPending()))) return false;
    isTracked ||= await attempt(finishUntracked(context));
    if (Date.now() - forgottenAt > FORGET_EVERY_MS && (await attempt(forget(context))))
      forgottenAt = Date.now();
    return true;
  }

  async function loop(first: Promise<boolean>): Promise<void> {
    for (let checked = first; ; checked = check()) {
      await rest((await checked) ? CHECK_EVERY_MS : RETRY_MS);
      if (signal.aborted) return;
    }
  }

  const first = check();
  void loop(first);
  // Work under way is not waited for: it ends with the connection, and is on record.
  return { headStart: Promise.race([first, rest(MAX_HEAD_START_MS)]), stop: () => stopping.abort() };
}

/** Each tombstone of an earlier release is looked at once: writing it again marks it. */
async function finishUntracked(context: Context): Promise<void> {
  const graph = usingReserve(context.graph);
  for (;;) {
    const { erased, living } = await findUntracked(graph);
    if (erased.length === 0) return;
    for (const id of living) await finishErasure(context, await beginErasure(graph, id, UNKNOWN_ACTOR));
    await writeTombstones(graph, erased);
  }
}
