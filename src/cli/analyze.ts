import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import { MB_PER_THREAD } from '../adapters/runtime/memory.js';
import { FORMATS } from '../app/analysis/schemas.js';
import type { Format } from '../app/analysis/schemas.js';
import { TABLE_NAMES, TABLES } from '../app/analysis/tables.js';
import type { TableName } from '../app/analysis/tables.js';
import { printable } from '../app/evaluation/report.js';
import { addFileSource, fileSourceFrom, type FileSourceOptions } from './file-source.js';

interface Options extends FileSourceOptions {
  out: string;
  tables?: TableName[];
  format: Format;
  memory?: number;
}

const MOST_UNMAPPED_MB = 4000;

export function register(program: Command): void {
  addFileSource(
    program
      .command('analyze')
      .alias('analyse')
      .summary('turn files into cluster tables and reports, with no graph')
      .description(
        'Turn files into cluster tables and reports, with no graph. Exits with 2 if rows were rejected.',
      )
      .requiredOption(
        '--out <dir>',
        'an empty folder or S3 prefix for the tables; Delta tables can be written again',
      )
      .option(
        '--tables <names>',
        `only these, with commas between: ${TABLES.join(', ')}, or a report`,
        tableNames,
      )
      .addOption(new Option('--format <format>', 'of the tables').choices(FORMATS).default('csv'))
      .option(
        '--memory <megabytes>',
        'what the tables may take before they spill to disk (default: 750)',
        megabytes,
      ),
  ).action(analyze);
}

async function analyze(source: string, options: Options): Promise<void> {
  // DuckDB's allocator keeps freed pages mapped, which `ulimit -d` counts. With many gigabytes, unmapping would run out of maps.
  if ((options.memory ?? 0) <= MOST_UNMAPPED_MB) process.env.DUCKDB_JE_MALLOC_CONF ??= 'retain:false';
  const { analyzeFiles } = await import('../app/analysis/from-files.js');
  const { Storage } = await import('../adapters/files/storage.js');
  const { counts, written, warnings } = await analyzeFiles(new Storage('anywhere'), {
    ...(await fileSourceFrom(source, options)),
    destination: options.out,
    tables: options.tables,
    format: options.format,
    memoryMb: options.memory,
  });
  for (const warning of warnings) console.error(printable(`Warning: ${warning}`));
  const list = (entries: [string, number][]): string =>
    entries.map(([name, count]) => `  ${name.padEnd(36)}${String(count).padStart(12)}`).join('\n');
  console.log(
    `Found:\n${list(Object.entries(counts))}\nRows written to ${options.out}:\n${list([...written])}`,
  );
  if (counts.rows_rejected) process.exitCode = 2;
}

function tableNames(text: string, earlier: TableName[] = []): TableName[] {
  const names = text.split(',').map((typed) => {
    const name = TABLE_NAMES.find((known) => known === typed.trim().replace(/^reports\/(?=.)|\/$/, ''));
    if (name) return name;
    throw new InvalidArgumentError(`The tables are ${TABLE_NAMES.join(', ')}.`);
  });
  return [...earlier, ...names];
}

function megabytes(text: string): number {
  if (/^\d{1,8}$/.test(text) && Number(text) >= MB_PER_THREAD) return Number(text);
  throw new InvalidArgumentError(`Give a whole number, ${MB_PER_THREAD} or more.`);
}
