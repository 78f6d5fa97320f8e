// `npm run bench`. docs/performance.md gives the method. The report goes to standard output.
import { chmod, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { benchAnalyze, benchMemory } from './analyze.js';
import { BLOCK } from './customers.js';
import { benchBusy, benchRestart } from './jobs.js';
import { benchKeys } from './keys.js';
import { buildCommit } from './kindred.js';
import { benchDetails, benchFiles, loadField } from './loads.js';
import type { Field } from './loads.js';
import { benchPayments } from './payments.js';
import { stopChildren } from './processes.js';
import { progress, Report } from './report.js';
import { benchLatency, benchRedemptions, benchThroughput } from './requests.js';
import type { Run } from './run.js';

/** Each with its smaller size. */
const ALONE = {
  analyze: [benchAnalyze, 280_000],
  memory: [benchMemory, 1_000_000],
  files: [benchFiles, 50_000],
  keys: [benchKeys, 100_000],
  payments: [benchPayments, 20_000],
} as const;
/** These share graphs, which `details` times the loading of. */
const ON_GRAPHS = {
  details: benchDetails,
  restart: benchRestart,
  latency: benchLatency,
  redemptions: benchRedemptions,
  throughput: benchThroughput,
  busy: benchBusy,
};
const GRAPH_SIZE = 20_000;
const PARTS = [...Object.keys(ALONE), ...Object.keys(ON_GRAPHS)];
const MAX_SIZE = 5_000_000;

function whole(step: number): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (value > 0 && value <= MAX_SIZE && value % step === 0) return value;
    throw new InvalidArgumentError(`Give a multiple of ${step}, up to ${MAX_SIZE}.`);
  };
}

function partsIn(text: string): string[] {
  const parts = text.split(',');
  if (parts.every((part) => PARTS.includes(part))) return parts;
  throw new InvalidArgumentError(`The parts are ${PARTS.join(', ')}.`);
}

const command = new Command('npm run bench --')
  .option('--parts <names>', 'what to measure, with commas between', partsIn, PARTS)
  .option('--size <count>', "customers or payments, in place of each part's own", whole(BLOCK))
  .option('--no-tenfold', 'do not measure at ten times the size too')
  .option('--samples <requests>', 'of each kind, after as many to warm up', whole(500), 2000)
  .option('--against <commit>', 'build this commit of Kindred, and compare with it')
  .parse();
const { parts, size, tenfold, samples, against } = command.opts<{
  parts: string[];
  size?: number;
  tenfold: boolean;
  samples: number;
  against?: string;
}>();
if (tenfold && size && 10 * size > MAX_SIZE) command.error('That size needs --no-tenfold.');

const scratch = await mkdtemp(join(tmpdir(), 'kindred-bench-'));
const report = new Report();
let status = 0;

async function finish(code: number): Promise<never> {
  await stopChildren();
  await rm(scratch, { recursive: true, force: true, maxRetries: 3 });
  process.exit(code);
}

/** A failure is reported, and the run goes on. */
async function attempt<Result>(name: string, work: () => Promise<Result>): Promise<Result | undefined> {
  progress(`Starting ${name}`);
  try {
    return await work();
  } catch (error) {
    console.error(error);
    report.note(`**Failed: ${name}.** ${String(error).split('\n')[0]}`);
    status = 1;
    return undefined;
  }
}

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void finish(130));
// PostgreSQL may run as another user, who must be able to pass through.
await chmod(scratch, 0o711);
const earlier = against
  ? await attempt(`the build of ${against}`, () => buildCommit(scratch, against))
  : undefined;

async function inFolder(usual: number, work: (run: Run) => Promise<unknown>): Promise<void> {
  const folder = await mkdtemp(join(scratch, 'part-'));
  await chmod(folder, 0o711);
  const smaller = size ?? usual;
  const sizes: Run['sizes'] = tenfold ? [smaller, 10 * smaller] : [smaller];
  await work({ report, scratch: folder, sizes, samples, earlier });
  await stopChildren();
  await rm(folder, { recursive: true, force: true, maxRetries: 3 });
}

const chosen = <Part>(all: Record<string, Part>): [string, Part][] =>
  Object.entries(all).filter(([name]) => parts.includes(name));

for (const [name, [bench, usual]] of chosen<(typeof ALONE)[keyof typeof ALONE]>(ALONE))
  await inFolder(usual, (run) => attempt(name, () => bench(run)));
if (chosen(ON_GRAPHS).length > 0) {
  await inFolder(GRAPH_SIZE, async (run) => {
    const fields: Field[] = [];
    for (const each of run.sizes) {
      const field = await attempt(`a graph of ${each}`, () => loadField(run, each));
      if (field) fields.push(field);
    }
    if (fields.length === 0) return;
    for (const [name, bench] of chosen(ON_GRAPHS)) await attempt(name, () => bench(run, fields));
  });
}
report.end();
await finish(status);
