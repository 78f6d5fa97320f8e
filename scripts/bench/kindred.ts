import assert from 'node:assert/strict';
import { mkdtemp, readFile, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { cacheDir } from '../../src/adapters/local-server/install.js';
import { findJava } from '../../src/adapters/local-server/toolchain.js';
import { packagePath } from '../../src/adapters/runtime/package.js';
import type { Job } from '../../src/app/jobs/schemas.js';
import { call } from './measure.js';
import { run, serve } from './processes.js';
import type { Server } from './processes.js';

/** A Kindred that is ready to run. */
export interface Build {
  name: string;
  main: string;
}

export type Kindred = Server & { dataDir: string };

export const CURRENT: Build = { name: 'Kindred', main: packagePath('dist/cli/main.js') };

async function packagesOf(folder: string): Promise<Record<string, string>> {
  const { dependencies, devDependencies } = JSON.parse(await readFile(join(folder, 'package.json'), 'utf8'));
  return { ...dependencies, ...devDependencies };
}

/** Builds a commit of this repository. It borrows the installed packages, if they are the ones that it pins. */
export async function buildCommit(scratch: string, commit: string): Promise<Build> {
  const folder = await mkdtemp(join(scratch, 'commit-'));
  const archive = `${folder}.tar`;
  await run('git', ['archive', '--output', archive, '--end-of-options', commit], { cwd: packagePath('.') });
  await run('tar', ['-xf', archive], { cwd: folder });
  const [ours, theirs] = await Promise.all([packagesOf(packagePath('.')), packagesOf(folder)]);
  if (Object.entries(theirs).every(([name, version]) => ours[name] === version))
    await symlink(packagePath('node_modules'), join(folder, 'node_modules'));
  else await run('npm', ['ci', '--include=dev', '--ignore-scripts'], { cwd: folder });
  await run(process.execPath, ['scripts/build.js'], { cwd: folder });
  return { name: commit, main: join(folder, 'dist/cli/main.js') };
}

/** All that a command needs to use a data folder. It inherits no settings, so it reaches no other graph. */
export function environment(dataDir: string): NodeJS.ProcessEnv {
  const { PATH, HOME, JAVA_HOME } = process.env;
  return { PATH, HOME, JAVA_HOME, KINDRED_CACHE_DIR: cacheDir(), KINDRED_DATA_DIR: dataDir };
}

export async function startKindred(scratch: string, { main } = CURRENT, folder?: string): Promise<Kindred> {
  const dataDir = folder ?? (await mkdtemp(join(scratch, 'graph-')));
  const env = { ...environment(dataDir), KINDRED_LOCATIONS: pathToFileURL(scratch).href };
  return { ...(await serve([main, 'serve'], env)), dataDir };
}

async function runJob(kindred: Server, path: string, request: object): Promise<Job> {
  let job = await call<Job>(kindred, path, request);
  while (job.status === 'queued' || job.status === 'running') {
    await sleep(100);
    job = await call<Job>(kindred, `/v1/jobs/${job.id}`);
  }
  if (job.status !== 'succeeded') throw new Error(`A job did not succeed: ${JSON.stringify(job)}`);
  return job;
}

export async function load(kindred: Server, folder: string): Promise<void> {
  const { counts } = await runJob(kindred, '/v1/loads', { source: pathToFileURL(folder).href });
  assert.equal(counts.rows_loaded, counts.rows_read);
}

export async function analyse(kindred: Server): Promise<void> {
  await runJob(kindred, '/v1/analyses', {});
}

/** What the local server's heap holds after a full collection. */
export async function liveHeapMegabytes({ pid }: Server): Promise<number> {
  const { command } = await findJava();
  const server = (await run('pgrep', ['-P', String(pid), 'java'])).output.trim();
  const { output } = await run(command, ['-m', 'jdk.jcmd/sun.tools.jcmd.JCmd', server, 'GC.class_histogram']);
  return Number(/^Total\s+\d+\s+(\d+)/m.exec(output)?.[1]) / 2 ** 20;
}
