import { writeFileSync } from 'node:fs';
import { type Command, Option } from 'commander';
import type { FileSource } from '../app/analysis/stage-files.js';
import { printable } from '../app/evaluation/report.js';
import type { RowError } from '../app/jobs/kind.js';
import { SetupError } from '../domain/common/problem.js';
import { addReadOptions, type ReadFlags, readOptionsFrom } from './read-options.js';

export interface FileSourceOptions extends ReadFlags {
  policy?: string;
  normalize: boolean;
  errors?: string;
}

const ERRORS_PER_WRITE = 1000;

/** The argument and options of a command that analyses files. */
export function addFileSource(command: Command): Command {
  return addReadOptions(
    command
      .argument('<source>', 'a folder, an S3 prefix or one file')
      .addOption(new Option('--policy <file>', 'the policy').env('KINDRED_POLICY'))
      .option('--no-normalize', 'keep identifiers as they are, placeholders too')
      .option('--errors <file>', 'write every rejected row to this CSV file'),
  );
}

/** Ctrl-C aborts its signal, so that the temporary files, which hold personal data, are removed. */
export async function fileSourceFrom(source: string, options: FileSourceOptions): Promise<FileSource> {
  const { readPolicy } = await import('./policy-file.js');
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort(new SetupError('Interrupted, so no tables were kept.'));
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  return {
    ...readOptionsFrom(options),
    ...(await reporterTo(options.errors)),
    source,
    policy: await readPolicy(options.policy),
    normalize: options.normalize,
    signal: interruption.signal,
  };
}

/** Prints the rejected rows by cause once the source has been read, and writes them all to `file`. */
async function reporterTo(file?: string): Promise<Pick<FileSource, 'onRejected' | 'onRead'>> {
  const { errorsAsCsv, Rejections } = await import('./rejections.js');
  const rejections = new Rejections();
  const unwritten: RowError[] = [];
  const write = (flag: 'w' | 'a'): void => {
    const errors = unwritten.splice(0);
    try {
      if (file !== undefined) writeFileSync(file, errorsAsCsv(errors, flag === 'w'), { flag });
    } catch (error) {
      throw new SetupError(`--errors: ${file} cannot be written (${(error as NodeJS.ErrnoException).code}).`);
    }
  };
  let isDone = false;
  const onRead = (): void => {
    if (isDone) return;
    isDone = true;
    for (const line of rejections.lines((error) => `${error.file} line ${error.line}`))
      console.error(printable(line));
    write('a');
  };
  write('w');
  // For a source that fails part of the way.
  process.once('beforeExit', onRead);
  return {
    onRejected(error) {
      rejections.add(error);
      if (unwritten.push(error) >= ERRORS_PER_WRITE) write('a');
    },
    onRead,
  };
}
