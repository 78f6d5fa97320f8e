import type { Storage } from '../../adapters/files/storage.js';
import { paymentsFile } from '../payments/file.js';
import { REDEMPTIONS_BESIDE } from '../vouchers/file.js';
import { analyze, type Findings } from './analyze.js';
import { refuseOccupied, removeTables } from './destination.js';
import type { Format } from './schemas.js';
import { linkSimilar } from './similar.js';
import { DEFAULT_MEMORY_MB, type FileSource, type Reading, stageFiles } from './stage-files.js';
import { type TableName, TABLES } from './tables.js';
import { transfersFile } from './transfers.js';
import { Workbench } from '../../adapters/duckdb/workbench.js';

export interface FileAnalysis extends FileSource {
  destination: string;
  tables?: readonly TableName[];
  format?: Format;
  memoryMb?: number;
}

/** Analyses files as if they had been loaded into an empty graph. */
export async function analyzeFiles(storage: Storage, request: FileAnalysis): Promise<Findings & Reading> {
  const { policy, tables = TABLES, format = 'csv', memoryMb = DEFAULT_MEMORY_MB, signal } = request;
  const output = { storage, destination: await storage.resolve(request.destination), format };
  await refuseOccupied(output);
  return Workbench.use({ memoryMb, signal }, async (bench) => {
    const reading = await stageFiles(bench, storage, {
      ...request,
      otherKinds: [paymentsFile, transfersFile, REDEMPTIONS_BESIDE],
      keepsDetails: tables.includes('customer_identifiers') || tables.includes('neptune'),
      // No signups follow an analysis, so a warning about them would only mislead.
      mutedWarnings: ['folded_identifiers'],
    });
    if (policy.links('similar')) await linkSimilar(bench, policy);
    await refuseOccupied(output);
    try {
      const findings = await analyze(bench, { policy, tables, output, now: Date.now() });
      return { ...reading, ...findings, counts: { ...reading.counts, ...findings.counts } };
    } catch (error) {
      await removeTables(output).catch(() => undefined);
      throw error;
    }
  });
}
