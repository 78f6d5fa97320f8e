import { createHash } from 'node:crypto';
import { Problem } from '../../domain/common/problem.js';
import type { TableFile } from '../../adapters/files/block.js';
import { listTables } from '../../adapters/files/listing.js';
import type { Storage } from '../../adapters/files/storage.js';
import { tablesIn } from '../../adapters/files/unpack.js';
import type { CustomerRecord } from '../../domain/identity/customer.js';
import type { Policy } from '../../domain/policy/policy.js';
import type { RowError } from '../jobs/kind.js';
import { fieldsFound } from './columns/explain.js';
import { CUSTOMER_FILES } from './customer-files.js';
import { readDerived } from './derive.js';
import type { FileKind } from './file-kind.js';
import { crowdedIdIn, misreadsOf, NO_SIGNS, type Signs, withSignsOf } from './misreads.js';
import type { FileOptions, Rows } from './rows.js';
import { Survey } from './survey.js';
import { Warnings } from './warnings.js';
import type { WarningTally } from './warnings.js';

export interface SourceOptions extends Partial<Omit<FileOptions, 'kinds' | 'afterLine' | 'warn'>> {
  policy: Policy;
  resumeFrom?: Checkpoint;
  /** Kinds of file besides those about customers. They are tried first. */
  otherKinds?: readonly FileKind[];
  /** Whether `readTable` has kept rows with identifiers to itself. */
  hasStaged?: () => boolean;
}

/** How far a source has been read. Plain JSON, with no personal data. */
export interface Checkpoint {
  /** Of the files' names and versions. */
  fingerprint: string;
  file: number;
  /** Of an archive or a workbook. */
  member?: number;
  line: number;
  hasData: boolean;
  signs?: Signs;
  warnings: WarningTally;
}

/** Neighbouring rows of one file. */
export interface Batch {
  file: string;
  /** One for each row about a customer, so a customer may come several times. */
  records: CustomerRecord[];
  /** The line of each record. */
  lines: number[];
  /** The rows of a file of one of `otherKinds`. An order's row gives a record as well. */
  other?: { kind: FileKind; items: unknown[]; lines: number[] };
  rejected: RowError[];
  /** The rejected ones too. */
  rowsRead: number;
  /** All those of the source so far. */
  warnings: string[];
  /** From 0 to 1. */
  progress: number;
  /** Resumes after this batch. */
  checkpoint: Checkpoint;
}

type Position = Pick<Checkpoint, 'file' | 'member' | 'line'>;

const END = Number.MAX_SAFE_INTEGER;

/** Files with these names are meant as data. Any other is read if it has a known header, and is no error if not. */
const DATA =
  /\.(csv|tsv|parquet|gz|bz2|zip|tar|tgz|7z|rar|zst|xz|lz4|snappy|deflate|xls[xmb]?|ods|orc|avro|jsonl|ndjson)$|(^|\/)part-/i;

function comparePositions(a: Position, b: Position): number {
  return a.file - b.file || (a.member ?? 0) - (b.member ?? 0) || a.line - b.line;
}

export type Read = (resumeFrom?: Checkpoint) => AsyncGenerator<Batch>;

/** The batches up to a checkpoint, for what an instance kept of them and took with it. */
export async function* readAgain(read: Read, done: Checkpoint | undefined): AsyncGenerator<Batch> {
  if (!done) return;
  for await (const batch of read()) {
    yield batch;
    if (comparePositions(batch.checkpoint, done) >= 0) return;
  }
}

/** A source's files, and what reading any of them takes. */
export async function openSource(
  storage: Storage,
  source: string,
  options: SourceOptions,
  warn: (message: string, file: string) => void,
): Promise<{ files: TableFile[]; fileOptions: Omit<FileOptions, 'afterLine' | 'warn'> }> {
  const { normalize = true, otherKinds = [], batchRows = 500, stopAtError = false, signal } = options;
  const files = await listTables(storage, await storage.resolve(source), { signal, warn });
  const settled = {
    ...options,
    kinds: [...otherKinds, ...CUSTOMER_FILES],
    normalize,
    batchRows,
    stopAtError,
  };
  async function* tables(): AsyncGenerator<TableFile> {
    for (const file of files) for await (const { table } of tablesIn(file, { signal })) yield table;
  }
  return { files, fileOptions: { ...settled, directory: new Survey(tables, settled) } };
}

/** Reads a folder, an S3 prefix or one file, in the order of the files' names. A source with no data is a Problem. */
export async function* readSource(
  storage: Storage,
  source: string,
  options: SourceOptions,
): AsyncGenerator<Batch> {
  const { otherKinds = [], stopAtError, resumeFrom, signal } = options;
  const warnings = new Warnings(resumeFrom?.warnings);
  const warnOf = (message: string, file: string): void => warnings.add(message, file);
  const { files, fileOptions } = await openSource(storage, source, options, resumeFrom ? () => 0 : warnOf);
  const fingerprint = fingerprintOf(files);
  if (resumeFrom && resumeFrom.fingerprint !== fingerprint) {
    throw new Problem(
      409,
      'source_changed',
      "The source's files changed while the job was interrupted. Load it again: what was loaded already does no harm.",
    );
  }
  const isPast = (position: Position): boolean => !!resumeFrom && comparePositions(position, resumeFrom) <= 0;
  const totalBytes = files.reduce((sum, { size }) => sum + size, 0) || 1;
  let bytesBefore = 0;
  let { hasData = false, signs = NO_SIGNS } = resumeFrom ?? {};
  let firstUnreadable: RowError | undefined;
  const stateAt = (position: Position): Pick<Batch, 'warnings' | 'checkpoint'> => ({
    warnings: warnings.lines(),
    checkpoint: { fingerprint, ...position, hasData, signs, warnings: warnings.tally() },
  });

  for (const [index, stored] of files.entries()) {
    const isDone = index < (resumeFrom?.file ?? 0);
    const listing = { signal, warn: index === resumeFrom?.file ? undefined : warnOf };
    for await (const { table, member, of } of isDone ? [] : tablesIn(stored, listing)) {
      const file = table.name;
      if (isPast({ file: index, member, line: END })) continue;
      const afterLine = isPast({ file: index, member, line: 0 }) ? (resumeFrom?.line ?? 0) : 0;
      const warn = (message: string, line?: number): void => warnings.add(message, file, line);
      for await (const read of readDerived(table, { ...fileOptions, afterLine, warn })) {
        if (read.isUnreadable) firstUnreadable ??= { file, line: 1, message: '', ...read.rejected[0] };
        else hasData ||= read.rowsRead > 0;
        const isStray = files.length * of > 1 && isUnknownTable(file, read);
        if (isStray) warn('A file that is not a known table was passed over.');
        const rows = isStray ? { ...read, rejected: [], rowsRead: 0 } : read;
        const content = contentOf(rows, otherKinds);
        signs = withSignsOf(signs, file, rows, content.records, options);
        const crowded = crowdedIdIn(content.records);
        if (crowded) warn(`${crowded} has many emails, and joins all who have them. It may be a guest id.`);
        yield {
          file,
          ...content,
          rejected: rows.rejected.map((error) => ({ file, ...error })),
          rowsRead: rows.rowsRead,
          progress: (bytesBefore + (stored.size * (member + rows.progress)) / of) / totalBytes,
          ...stateAt({ file: index, member, line: rows.lastLine }),
        };
        if (stopAtError && rows.rejected.length > 0) return;
      }
    }
    bytesBefore += stored.size;
  }
  if (!hasData) throw emptiness(files.length, firstUnreadable);

  const end = { file: files.length, line: END };
  const file = files.at(-1)?.name ?? '';
  if (options.hasStaged?.()) signs = { ...signs, hasIdentifiers: true };
  const misreads = isPast(end) ? [] : misreadsOf(signs, file, options);
  if (misreads.length === 0) return;
  for (const { message, file, isFault } of misreads) if (!isFault) warnOf(message, file);
  const rejected = misreads.flatMap(({ isFault, ...error }) => (isFault ? error : []));
  yield { file, records: [], lines: [], rejected, rowsRead: rejected.length, progress: 1, ...stateAt(end) };
}

/** A header with two known columns is meant as data, whatever its file is called. */
function isUnknownTable(file: string, { isUnreadable, layout }: Rows): boolean {
  return isUnreadable === true && !DATA.test(file) && (!layout || fieldsFound(layout) < 2);
}

function contentOf(
  { layout, items, lines, buyers }: Rows,
  otherKinds: readonly FileKind[],
): Pick<Batch, 'records' | 'lines' | 'other'> {
  const kind = layout?.mapping?.kind;
  if (!kind || !otherKinds.includes(kind)) return { records: items as CustomerRecord[], lines };
  return {
    records: buyers.map(({ record }) => record),
    lines: buyers.map(({ line }) => line),
    other: { kind, items, lines },
  };
}

function emptiness(files: number, unreadable?: RowError): Problem {
  const cause = unreadable
    ? `${unreadable.file}: ${unreadable.message}`
    : files === 0
      ? 'There is no such file, or the folder, prefix or table has no data files. Check the path.'
      : 'Its files are empty, hold only a header, or are not tables that Kindred knows.';
  return new Problem(422, 'source_empty', `The source has no data. ${cause}`);
}

function fingerprintOf(files: readonly TableFile[]): string {
  const hash = createHash('sha256');
  for (const { name, version } of files) hash.update(`${name}\0${version}\0`);
  return hash.digest('base64url');
}
