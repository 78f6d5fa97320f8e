import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import { packPolicy, type Policy, unpackPolicy } from '../../domain/policy/policy.js';
import { yieldToEventLoop } from './event-loop.js';
import { shareOfMemoryMb, threadsWithin } from './memory.js';

/** A pure function that any thread can run. What goes in and comes out must survive `structuredClone`. */
export interface Task<Input, Output> {
  /** As a worker calls it. */
  (message: [policyText: string, input: Input]): Output;
  run: (policy: Policy, input: Input) => Output;
  location: { filename: string; name: string };
}

export interface WorkOptions {
  policy: Policy;
  signal?: AbortSignal;
  /** How long the work may take this thread before it counts as large. */
  inlineMs?: number;
}

/** About what it costs to start a worker. */
const INLINE_MS = 250;
/** One thread cannot feed more. */
const MAX_THREADS = 8;
const YOUNG_MB = 48;
const IDLE_MS = 5000;

let pool: Piscina | undefined;
let niceness = 0;
let parsed: { text: string; policy: Policy } | undefined;

/** The module at `url` must export the result as `name`. Each worker loads that module, so keep it light. */
export function task<Input, Output>(
  url: string,
  name: string,
  run: (policy: Policy, input: Input) => Output,
): Task<Input, Output> {
  const inWorker = ([text, input]: [string, Input]): Output => {
    if (parsed?.text !== text) parsed = { text, policy: unpackPolicy(text) };
    return run(parsed.policy, input);
  };
  return Object.assign(inWorker, { run, location: { filename: url, name } });
}

/** From now on workers take only the time that requests, and the graph beside them, leave over. */
export function keepWorkersInBackground(): void {
  niceness = 10;
}

/**
 * The task's result for each input, in order, reading only a few inputs ahead. Small work stays on this thread, so an
 * input should take some tens of milliseconds at most. One that is undefined has no work, and gives undefined.
 */
export async function* mapInWorkers<Input, Output, Given extends Input | undefined>(
  { run, location }: Task<Input, Output>,
  inputs: Iterable<Given> | AsyncIterable<Given>,
  { policy, signal, inlineMs = INLINE_MS }: WorkOptions,
): AsyncGenerator<Output | Extract<Given, undefined>> {
  type None = Extract<Given, undefined>;
  const text = packPolicy(policy);
  const running: Promise<Output | None>[] = [];
  const next = async (): Promise<Output | None> => {
    const output = await (running.shift() as Promise<Output | None>);
    signal?.throwIfAborted();
    return output;
  };
  let spentMs = 0;
  for await (const input of inputs) {
    signal?.throwIfAborted();
    const isSmall = spentMs < inlineMs && !pool?.threads.length;
    if (input === undefined) {
      running.push(Promise.resolve(input as None));
      yield await next();
    } else if (text === undefined || (isSmall && running.length === 0)) {
      await yieldToEventLoop();
      const start = performance.now();
      const output = run(policy, input);
      spentMs += performance.now() - start;
      yield output;
    } else {
      const workers = await openPool();
      const result = workers.run([text, input], location) as Promise<Output>;
      // It is awaited in its turn, unless the caller has stopped by then.
      result.catch(() => undefined);
      if (running.push(result) > 3 * workers.maxThreads) yield await next();
    }
  }
  while (running.length > 0) yield await next();
}

async function openPool(): Promise<Piscina> {
  const { Piscina } = await import('piscina');
  return (pool ??= new Piscina({
    minThreads: 0,
    maxThreads: threadsWithin(shareOfMemoryMb(1 / 4), Math.min(availableParallelism(), MAX_THREADS)),
    // The next input is there before a worker has finished the last.
    concurrentTasksPerWorker: 2,
    idleTimeout: IDLE_MS,
    niceIncrement: niceness,
    // Most of what a task makes is garbage by its end, and costs nothing if it dies young.
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_MB },
    // From source, as in tests: a worker inherits no loader of TypeScript.
    execArgv: import.meta.url.endsWith('.ts') ? ['--import', typeScriptLoader()] : [],
  }));
}

function typeScriptLoader(): string {
  const api = createRequire(import.meta.url)
    .resolve('tsx/esm/api')
    .replace(/\.cjs$/, '.mjs');
  return `data:text/javascript,${encodeURIComponent(`(await import(${JSON.stringify(`file://${api}`)})).register()`)}`;
}
