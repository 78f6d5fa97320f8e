import { rmSync } from 'node:fs';
import { mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';

export interface DuckDb {
  connection: DuckDBConnection;
  /** Private scratch space, which goes when the database is closed. */
  folder: string;
  close(): Promise<void>;
}

export interface DuckDbOptions {
  /** Past this, tables and sorts spill into `folder`. */
  memoryLimitMb?: number;
  /** Defaults to one a core. */
  threads?: number;
  /** Interrupts the running query. */
  signal?: AbortSignal;
}

const SCRATCH = /^kindred-scratch-(\d+)-/;
const JOB_SCRATCH = 'kindred-job-';
/** Its job has ended on another machine by then. */
const JOB_SCRATCH_KEPT_MS = 86_400_000;

/** An empty, temporary database that never downloads an extension. */
export async function openDuckDb({
  memoryLimitMb = 512,
  threads,
  signal,
}: DuckDbOptions = {}): Promise<DuckDb> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const scratch = await openScratch();
  const { folder } = scratch;
  const instance = await DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    temp_directory: path.join(folder, 'spill'),
    memory_limit: `${memoryLimitMb}MB`,
    ...(threads !== undefined && { threads: String(threads) }),
  });
  const connection = await instance.connect();
  const interrupt = (): void => connection.interrupt();
  signal?.addEventListener('abort', interrupt);
  return {
    connection,
    folder,
    async close() {
      signal?.removeEventListener('abort', interrupt);
      connection.closeSync();
      instance.closeSync();
      await scratch.remove();
    },
  };
}

/** Text as a SQL literal, for the places where DuckDB takes no parameter. */
export function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** A private folder, which goes when the process ends if not before. */
export interface Scratch {
  folder: string;
  remove(): Promise<void>;
}

export async function openScratch(): Promise<Scratch> {
  await removeAbandonedScratch();
  const folder = await mkdtemp(path.join(tmpdir(), `kindred-scratch-${process.pid}-`));
  const removeNow = (): void => rmSync(folder, { recursive: true, force: true });
  process.once('exit', removeNow);
  return {
    folder,
    remove() {
      process.off('exit', removeNow);
      return rm(folder, { recursive: true, force: true });
    },
  };
}

/** Where a job keeps what must outlast its process. The job removes it. */
export function jobScratch(job: string): string {
  return path.join(tmpdir(), JOB_SCRATCH + job);
}

/** Scratch holds personal data, and a process that was killed could not remove its own. */
export async function removeAbandonedScratch(): Promise<void> {
  for (const name of await readdir(tmpdir()).catch(() => [])) {
    const folder = path.join(tmpdir(), name);
    const [, pid] = SCRATCH.exec(name) ?? [];
    if (pid !== undefined) await removeIfAbandoned(folder, Number(pid)).catch(() => undefined);
    else if (name.startsWith(JOB_SCRATCH)) await removeIfOld(folder).catch(() => undefined);
  }
}

async function removeIfOld(folder: string): Promise<void> {
  const times = await Promise.all(
    ['', ...(await readdir(folder))].map(async (name) => (await stat(path.join(folder, name))).mtimeMs),
  );
  if (Math.max(...times) < Date.now() - JOB_SCRATCH_KEPT_MS) await rm(folder, { recursive: true });
}

async function removeIfAbandoned(folder: string, pid: number): Promise<void> {
  // In a container, a restarted service has the process id of the one that was killed.
  const isAbandoned =
    pid === process.pid
      ? (await stat(folder)).mtimeMs < Date.now() - 1000 * process.uptime()
      : !isRunning(pid);
  if (isAbandoned) await rm(folder, { recursive: true, force: true });
}

export function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ESRCH';
  }
}
