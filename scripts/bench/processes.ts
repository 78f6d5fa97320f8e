import { spawn } from 'node:child_process';
import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { packagePath } from '../../src/adapters/runtime/package.js';

export interface Server {
  port: number;
  pid: number;
  stop(): Promise<void>;
}

const children = new Set<ChildProcess>();

export function start(command: string, args: string[], options: SpawnOptions = {}): ChildProcess {
  const child = spawn(command, args, { stdio: ['ignore', 'ignore', 'inherit'], ...options });
  children.add(child);
  child.on('error', () => children.delete(child)).on('exit', () => children.delete(child));
  return child;
}

/** By SIGINT, which PostgreSQL takes as leave to drop its clients. */
export async function stop(child: ChildProcess): Promise<void> {
  if (children.has(child) && child.kill('SIGINT')) await once(child, 'exit');
}

export async function stopChildren(): Promise<void> {
  // The latest first, so that each goes before what it depends on.
  for (const child of [...children].reverse()) await stop(child);
}

/** The most memory that a process has held, where the system tells. */
export function peakMegabytes(pid: number | undefined): number | undefined {
  try {
    return (
      Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024 || undefined
    );
  } catch {
    return undefined;
  }
}

/** Runs a command to its end. Rejects with its last words if it fails. */
export async function run(
  command: string,
  args: string[],
  options: SpawnOptions = {},
): Promise<{ seconds: number; peakMb?: number; output: string }> {
  const started = performance.now();
  const child = start(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  let peakMb: number | undefined;
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (text) => (output += text));
  const watch = setInterval(() => (peakMb = peakMegabytes(child.pid) ?? peakMb), 50);
  const [status] = await once(child, 'close').finally(() => clearInterval(watch));
  if (status !== 0) throw new Error(`${command} failed: ${output.trim().split('\n').at(-1)}`);
  return { seconds: (performance.now() - started) / 1000, peakMb, output };
}

export async function untilReady(child: ChildProcess, probe: () => Promise<unknown>): Promise<void> {
  while (!(await probe().catch(() => false))) {
    if (!children.has(child)) throw new Error(`${child.spawnargs.join(' ')} ended before it was ready.`);
    await sleep(50);
  }
}

/** Starts a Node server that takes PORT and answers /readyz. It inherits no settings. */
export async function serve(args: string[], env: NodeJS.ProcessEnv): Promise<Server> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  const child = start(process.execPath, args, {
    cwd: packagePath('.'),
    env: { ...env, PORT: String(port), NODE_ENV: 'production' },
  });
  await untilReady(child, async () => (await fetch(`http://127.0.0.1:${port}/readyz`)).ok);
  return { port, pid: child.pid ?? 0, stop: () => stop(child) };
}

export function serveScript(name: string, env: Record<string, string>): Promise<Server> {
  return serve(['--import', 'tsx', packagePath(`scripts/bench/${name}`)], env);
}
