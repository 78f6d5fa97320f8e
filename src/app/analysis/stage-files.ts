import type { Storage } from '../../adapters/files/storage.js';
import { readTable } from '../../adapters/files/table.js';
import { correctUnusable } from '../../domain/identity/corrections.js';
import type { Payment } from '../../domain/payments/payment.js';
import type { RowError } from '../jobs/kind.js';
import { CUSTOMER_FILES } from '../loads/customer-files.js';
import type { FileKind } from '../loads/file-kind.js';
import { readSource, type SourceOptions } from '../loads/source.js';
import { openCopies } from './copies.js';
import { quickReader } from './quick-read.js';
import { type Movement, openStaging } from './staging.js';
import { transfersFile } from './transfers.js';
import type { Workbench } from '../../adapters/duckdb/workbench.js';
import { shareOfMemoryMb } from '../../adapters/runtime/memory.js';

export interface FileSource extends SourceOptions {
  source: string;
  /** Smaller files go the usual way, which starts sooner. */
  quickFromBytes?: number;
  onRejected(error: RowError): void;
  /** Called once no more rows can be rejected. */
  onRead?(): void;
}

export interface Reading {
  counts: { rows_read: number; rows_rejected: number; repeated_payments: number };
  warnings: string[];
  /** How many of the rows DuckDB read by itself. */
  quickRows: number;
}

/** With Node's own and two workers', this stays under 2 GB. */
export const DEFAULT_MEMORY_MB = Math.min(750, shareOfMemoryMb(1 / 3));
const QUICK_FROM_BYTES = 2 ** 20;

/** Stages what a load into an empty graph would store, but for `similar` links. */
export async function stageFiles(
  bench: Workbench,
  storage: Storage,
  request: FileSource & { otherKinds: readonly FileKind[]; keepsDetails: boolean },
): Promise<Reading> {
  const { policy, otherKinds, keepsDetails, normalize = true, quickFromBytes = QUICK_FROM_BYTES } = request;
  const staging = await openStaging(bench);
  const copies = await openCopies(bench, staging);
  const counts = { rows_read: 0, rows_rejected: 0, repeated_payments: 0 };
  const reject = (error: RowError): void => {
    counts.rows_rejected++;
    request.onRejected(error);
  };
  let warnings: string[] = [];
  let quickRows = 0;

  const readQuickly = quickReader(bench, {
    policy,
    normalize,
    kinds: [...otherKinds, ...CUSTOMER_FILES],
    keepsDetails,
    onStaged: (rows) => (quickRows += rows),
  });
  const isMapped = Object.keys(request.columns ?? {}).length + (request.ignoreColumns?.length ?? 0) > 0;
  const batches = readSource(storage, request.source, {
    ...request,
    readTable: (file, table) =>
      (isMapped || file.size < quickFromBytes ? readTable : readQuickly)(file, table),
    withKeys: policy.links('similar'),
    hasStaged: () => quickRows > 0,
  });
  for await (const batch of batches) {
    for (const record of batch.records) staging.addRecord(record);
    for (const [i, item] of batch.other?.items.entries() ?? []) {
      if (batch.other?.kind === transfersFile) staging.addMovement(item as Movement);
      else copies.add(item as Payment, batch.file, batch.other?.lines[i] ?? 0);
    }
    batch.rejected.forEach(reject);
    counts.rows_read += batch.rowsRead;
    warnings = batch.warnings;
  }
  await bench.run('DROP TABLE IF EXISTS parsed_rows');
  counts.repeated_payments = await copies.deduplicate(reject);
  request.onRead?.();
  await staging.mergeDetails(correctUnusable(policy));
  counts.rows_read += quickRows;
  return { counts, quickRows, warnings };
}
