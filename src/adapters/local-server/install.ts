import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, readFile, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { SetupError } from '../../domain/common/problem.js';
import { packagePath } from '../runtime/package.js';
import { runJdkTool, runMaven } from './toolchain.js';
import type { Java } from './toolchain.js';

/** Kindred runs on 3.7. The others are those of Neptune's engines 1.4 and 1.5, for tests. */
const TINKERPOP = { '3.7': '3.7.4', '3.7.1': '3.7.1', '3.8': '3.8.1' };
export type Line = keyof typeof TINKERPOP;

export function cacheDir(): string {
  const { KINDRED_CACHE_DIR, XDG_CACHE_HOME } = process.env;
  return resolve(KINDRED_CACHE_DIR || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'kindred'));
}

async function fingerprint(files: string[], ...texts: string[]): Promise<string> {
  const hash = createHash('sha256').update(texts.join('\0'));
  for (const file of files) hash.update(await readFile(file));
  return hash.digest('hex').slice(0, 12);
}

/** Fills a folder aside and renames it, so that it is whole or absent, even when two processes start at once. */
async function makeOnce(folder: string, fill: (draft: string) => Promise<void>): Promise<void> {
  if (existsSync(folder)) return;
  const draft = await mkdir(dirname(folder), { recursive: true })
    .then(() => mkdtemp(`${folder}.draft-`))
    .catch(({ code }: NodeJS.ErrnoException) => {
      throw new SetupError(`${dirname(folder)} cannot be written (${code}). Set KINDRED_CACHE_DIR.`);
    });
  try {
    await fill(draft);
    await rename(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

async function filesIn(folder: string, extension: string): Promise<string[]> {
  const names = await readdir(folder, { recursive: true });
  return names
    .filter((name) => name.endsWith(extension))
    .sort()
    .map((name) => join(folder, name));
}

/** Fetches the jars that a POM lists, unless the cache has them. Resolves to their folder. */
export async function fetchJars(
  name: string,
  pom: string,
  options: string[] = [],
  onFetch?: () => void,
): Promise<string> {
  const jars = join(cacheDir(), `${name}-${await fingerprint([pom])}`);
  await makeOnce(jars, (draft) => {
    onFetch?.();
    return runMaven([
      '--file',
      pom,
      ...options,
      `-DoutputDirectory=${draft}`,
      'dependency:copy-dependencies',
    ]);
  });
  return jars;
}

/** Fetches and compiles the server unless the cache has it. Resolves to its class path. */
export async function install(java: Java, line: Line, onMessage: (text: string) => void): Promise<string> {
  const version = TINKERPOP[line];
  const pom = packagePath('infra/gremlin/pom.xml');
  const jars = await fetchJars(`tinkerpop-${version}`, pom, [`-Dtinkerpop.version=${version}`], () =>
    onMessage(`Fetching Gremlin Server ${version} with Maven. This happens once.`),
  );
  const libraries = (await filesIn(jars, '.jar')).join(delimiter);

  const sources = await filesIn(packagePath('infra/gremlin/src'), '.java');
  const server = join(cacheDir(), `server-${version}-${await fingerprint(sources, jars, java.build)}`);
  await makeOnce(server, async (draft) => {
    const classes = join(draft, 'classes');
    const options = ['-encoding', 'UTF-8', '-proc:none', '-cp', libraries, '-d', classes];
    await runJdkTool(java, 'javac', [...options, ...sources]);
    await runJdkTool(java, 'jar', ['--create', '--file', join(draft, 'server.jar'), '-C', classes, '.']);
    await rm(classes, { recursive: true, force: true });
  });
  return [join(server, 'server.jar'), libraries].join(delimiter);
}
