import { writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import type { Replayed } from '../app/evaluation/replay.js';
import {
  changesBetween,
  type PolicyResult,
  replayReport,
  type ReplayReport,
} from '../app/evaluation/replay-report.js';
import { printable } from '../app/evaluation/report.js';
import { countDecisions, scoreSignups } from '../app/evaluation/shares.js';
import { SetupError } from '../domain/common/problem.js';
import { addFileSource, fileSourceFrom, type FileSourceOptions } from './file-source.js';

interface Options extends FileSourceOptions {
  against?: string;
  labels?: string;
  out?: string;
  json?: boolean;
}

export function register(program: Command): void {
  addFileSource(
    program
      .command('replay')
      .description('decide every signup in files, in order of time, with no graph')
      .option('--against <file>', 'another policy: list whose decision it changes')
      .option(
        '--labels <file>',
        'with the columns id and label, one label for each household, and if you like situation',
      )
      .option('--out <file>', 'write id,decision,reason as CSV')
      .option('--json', 'print the result as JSON'),
  ).action(run);
}

async function run(source: string, options: Options): Promise<void> {
  const { replay } = await import('../app/evaluation/replay.js');
  const { readLabels } = await import('../app/evaluation/labels.js');
  const { Storage } = await import('../adapters/files/storage.js');
  const { readPolicy } = await import('./policy-file.js');
  const storage = new Storage('anywhere');
  const request = await fileSourceFrom(source, options);
  const other = options.against === undefined ? undefined : await readPolicy(options.against);
  const labels =
    options.labels === undefined ? undefined : await readLabels(storage, options.labels, request);

  const { signups, rowsRejected, warnings } = await replay(storage, request);
  if (labels && !signups.some(({ id }) => labels.labels.has(id)))
    throw new SetupError(
      `No labelled customer is in the source, which has ids such as ${printable(signups[0]?.id ?? '')}.`,
    );
  const resultOf = (policy_version: string, decided: Replayed[]): PolicyResult => ({
    policy_version,
    decisions: countDecisions(decided),
    shares: labels && scoreSignups(decided, labels),
  });
  const report: ReplayReport = {
    signups: signups.length,
    ...resultOf(request.policy.version, signups),
    rows_rejected: rowsRejected,
    warnings,
  };
  if (other) {
    // A policy decides which identifiers a row gives, so the source is read again.
    const again = await replay(storage, {
      ...request,
      policy: other,
      onRejected: () => undefined,
      onRead: undefined,
    });
    report.against = {
      ...resultOf(other.version, again.signups),
      changes: changesBetween(signups, again.signups),
    };
  }
  if (options.out !== undefined) await writeDecisions(options.out, signups);
  for (const warning of warnings) console.error(printable(`Warning: ${warning}`));
  process.stdout.write(options.json ? `${JSON.stringify(report, null, 2)}\n` : replayReport(report));
}

/** Every cell starts with a letter or a digit, so no spreadsheet takes one for a formula. */
async function writeDecisions(file: string, signups: readonly Replayed[]): Promise<void> {
  const { stringify } = await import('csv-stringify/sync');
  try {
    await writeFile(file, stringify([...signups], { header: true, columns: ['id', 'decision', 'reason'] }));
  } catch (cause) {
    throw new SetupError(`--out ${file} cannot be written: ${(cause as NodeJS.ErrnoException).code}.`);
  }
}
