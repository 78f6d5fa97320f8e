import { Problem } from '../../domain/common/problem.js';
import type { Storage } from '../../adapters/files/storage.js';
import { DEFAULT_MEMORY_MB, type FileSource, stageFiles } from '../analysis/stage-files.js';
import { Workbench } from '../../adapters/duckdb/workbench.js';
import { paymentsFile } from '../payments/file.js';
import { REDEMPTIONS_BESIDE } from '../vouchers/file.js';
import { LABELS_BESIDE, readLabels } from './labels.js';
import { type Scores, scoreStaged } from './score.js';

export interface EvaluationRequest extends FileSource {
  labels: string;
  /** How many false merges to name. */
  worst: number;
}

export interface Evaluation extends Scores {
  policy_version: string;
  customers: number;
  labelled_customers: number;
  rows_rejected: number;
  warnings: string[];
}

/** Analyses a source, and scores its clusters against the labels. */
export async function evaluate(storage: Storage, request: EvaluationRequest): Promise<Evaluation> {
  const { policy, signal } = request;
  const { labels } = await readLabels(storage, request.labels, request);
  const { counts, warnings, customers, scores } = await Workbench.use(
    { memoryMb: DEFAULT_MEMORY_MB, signal },
    async (bench) => {
      const otherKinds = [LABELS_BESIDE, paymentsFile, REDEMPTIONS_BESIDE];
      const reading = await stageFiles(bench, storage, { ...request, otherKinds, keepsDetails: false });
      return { ...reading, ...(await scoreStaged(bench, policy, labels)) };
    },
  );
  const labelled = new Set(customers.flatMap(({ id, label }) => (label === null ? [] : id)));
  const unknown = [...labels.keys()].filter((id) => !labelled.has(id));
  if (labelled.size === 0) {
    const theirs = customers[0] ? `ids such as ${customers[0].id}` : 'no customers';
    const detail = `No labelled customer is in the source. The labels have ids such as ${unknown[0]}, and the source has ${theirs}.`;
    throw new Problem(400, 'invalid_labels', detail);
  }
  if (unknown.length > 0) {
    warnings.push(
      `Labels of customers who are not in the source were left out: ${unknown.length}, such as ${unknown[0]}.`,
    );
  }
  return {
    policy_version: policy.version,
    customers: customers.length,
    labelled_customers: labelled.size,
    rows_rejected: counts.rows_rejected,
    ...scores,
    false_merges: scores.false_merges.slice(0, request.worst),
    warnings,
  };
}
