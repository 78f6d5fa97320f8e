import { setTimeout as sleep } from 'node:timers/promises';
import { describeFault } from '../../adapters/runtime/log.js';
import { GraphError } from '../../store/connection/types.js';
import type { Context } from '../contract/context.js';

/** Small work that every instance does, at its start and then again and again. It must bear doing twice at once. */
export interface PeriodicTask {
  name: string;
  /** The rest between one round and the next. */
  everyMs: number;
  /** `signal` aborts when the service stops. */
  run(context: Context, signal: AbortSignal): Promise<void>;
}

export const HOUR_MS = 3_600_000;
const TIMEOUT_MS = 10_000;
const MAX_RETRY_MS = 10_000;

export function startPeriodicTasks(
  outer: Context,
  tasks: readonly PeriodicTask[],
): { stop(): Promise<void> } {
  const context = { ...outer, graph: outer.graph.allowingEach(TIMEOUT_MS) };
  const stopping = new AbortController();
  const { signal } = stopping;

  async function loop(task: PeriodicTask): Promise<void> {
    while (!signal.aborted) {
      const restMs = await task.run(context, signal).then(
        () => task.everyMs,
        (error: unknown) => {
          // While the graph is away, requests and /readyz say so.
          if (!(error instanceof GraphError))
            context.log.error({ task: task.name, ...describeFault(error) }, 'periodic task failed');
          return Math.min(task.everyMs, MAX_RETRY_MS);
        },
      );
      await sleep(restMs, undefined, { signal }).catch(() => undefined);
    }
  }

  const running = Promise.all(tasks.map(loop));
  return {
    async stop() {
      stopping.abort();
      await running;
    },
  };
}
