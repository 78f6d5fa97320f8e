import { Option } from 'commander';
import type { Command } from 'commander';
import type { LoadOptions } from './load/run.js';
import { addReadOptions } from './read-options.js';

export function register(program: Command): void {
  const command = program
    .command('load')
    .summary('load files into the graph')
    .description(
      'Load files into the graph. Exits with 1 if the load fails, and with 2 if rows were rejected.',
    )
    .argument('<source>', 'a folder, an S3 prefix or one file')
    .option('--dry-run', 'write nothing, and report the bad rows and the hubs')
    .addOption(
      new Option('--on-error <action>', 'what to do at a bad row').choices(['skip', 'fail']).default('skip'),
    )
    .option('--no-normalize', 'keep identifiers as they are, placeholders too')
    .option('--errors <file>', 'write every rejected row to this CSV file')
    .option('--json', 'print the ended job as JSON')
    .option('--url <url>', 'load through this service, with the first ops key of KINDRED_API_KEYS');
  addReadOptions(command).action(async (source: string, options: LoadOptions) => {
    const { runLoad } = await import('./load/run.js');
    process.exitCode = await runLoad(source, options);
  });
}
