// `kindred analyze` against Splink, on the same checkout rows.
import assert from 'node:assert/strict';
import { createReadStream, existsSync } from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { cacheDir } from '../../src/adapters/local-server/install.js';
import { DEFAULT_POLICY } from '../../src/domain/policy/policy.js';
import { packagePath } from '../../src/adapters/runtime/package.js';
import { clusterOf, idOf, writeDetails } from './customers.js';
import { CURRENT } from './kindred.js';
import { run } from './processes.js';
import { count, progress } from './report.js';
import type { Report } from './report.js';
import type { Run } from './run.js';

const SPLINK = '5.0.0';
const CAP_MB = 2048;
/** Among millions of made-up names and addresses, a few are alike by chance. */
const CHANCE = 1 / 10_000;

/** Resolves to a Python that has Splink, in an environment of its own. */
async function installSplink(): Promise<string> {
  const home = join(cacheDir(), `splink-${SPLINK}`);
  const python = join(home, 'bin', 'python');
  if (existsSync(python) && (await run(python, ['-c', 'import splink']).catch(() => false))) return python;
  progress(`Installing Splink ${SPLINK} with pip. This happens once.`);
  await run('python3', ['-m', 'venv', home]);
  await run(python, ['-m', 'pip', 'install', '--quiet', `splink==${SPLINK}`]);
  return python;
}

/** Every customer must be there, with the root, place and size that they were made with. */
async function checkTable(report: Report, who: string, folder: string, size: number): Promise<void> {
  const seen = new Set<number>();
  // One chance link to a chain moves all its members, so clusters are counted.
  const merged = new Set<number>();
  for (const name of (await readdir(folder)).filter((each) => each.endsWith('.csv'))) {
    let columns: number[] | undefined;
    for await (const line of createInterface(createReadStream(join(folder, name)))) {
      const cells = line.split(',');
      if (!columns) {
        columns = ['id', 'root_in_cluster', 'nth_in_cluster', 'cluster_size'].map((each) =>
          cells.indexOf(each),
        );
        continue;
      }
      const found = columns.map((at) => cells[at]);
      const n = Number(found[0]?.split('_')[1]);
      const cluster = clusterOf(n, true);
      seen.add(n);
      if (found.join() === [idOf(n), idOf(cluster.first), n - cluster.first + 1, cluster.size].join())
        continue;
      assert.ok(Number(found[3]) > cluster.size, `${who} missed a link of ${idOf(n)}.`);
      merged.add(cluster.first);
    }
  }
  assert.equal(seen.size, size);
  const finding = `Among ${count(size)} customers, ${who} merged ${count(merged.size)} clusters that were made apart.`;
  assert.ok(merged.size <= size * CHANCE, finding);
  if (merged.size > 0) report.note(finding);
  await rm(folder, { recursive: true });
}

/** `wrapper` is a command to run it under. */
async function analyze(
  { report, scratch }: Run,
  source: string,
  size: number,
  wrapper: string[] = [],
): ReturnType<typeof run> {
  const out = join(scratch, `tables-${size}`);
  const line = [...wrapper, process.execPath, CURRENT.main, 'analyze', source, '--out', out];
  const [command = '', ...args] = [...line, '--tables', 'graph_customers'];
  const result = await run(command, args);
  await checkTable(report, 'Kindred', join(out, 'graph_customers'), size);
  return result;
}

async function link({ report, scratch }: Run, python: string, source: string, size: number): Promise<number> {
  const out = join(scratch, 'splink');
  await mkdir(out);
  const args = [source, join(out, 'part.csv'), String(DEFAULT_POLICY.defaultHubLimit)];
  const { seconds } = await run(python, [packagePath('scripts/bench/splink_rival.py'), ...args], {
    cwd: scratch,
  });
  await checkTable(report, 'Splink', out, size);
  return seconds;
}

export async function benchAnalyze(context: Run): Promise<void> {
  const { report, scratch, sizes } = context;
  const python = await installSplink().catch((error: Error) =>
    report.note(`Left out: Splink, as ${error.message}.`),
  );
  for (const size of sizes) {
    const source = await writeDetails(join(scratch, 'details'), 0, size);
    const { seconds: ours } = await analyze(context, source, size);
    const theirs = python ? await link(context, python, source, size) : undefined;
    const work = '`kindred analyze` of checkout details';
    report.add({ work, size, unit: 's', ours, against: [`Splink ${SPLINK}`, theirs], most: 4 });
  }
}

export async function benchMemory(context: Run): Promise<void> {
  const { report, scratch, sizes } = context;
  const [size] = sizes;
  const capped = await run('prlimit', ['--version']).catch(() =>
    report.note('Left out: the memory cap, which needs prlimit.'),
  );
  const source = await writeDetails(join(scratch, 'details'), 0, size);
  const cap = capped ? ['prlimit', `--data=${CAP_MB * 2 ** 20}`] : [];
  const { peakMb, seconds } = await analyze(context, source, size, cap);
  const work = `\`kindred analyze\`${capped ? ' under a 2 GB cap' : ''}`;
  report.add({ work: `${work}, peak memory`, size, unit: 'MB', ours: peakMb, most: CAP_MB });
  report.add({ work: `${work}, time`, size, unit: 's', ours: seconds });
}
