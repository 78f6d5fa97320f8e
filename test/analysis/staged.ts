import { openStaging } from '../../src/app/analysis/staging.js';
import { Workbench } from '../../src/adapters/duckdb/workbench.js';
import { scoreStaged } from '../../src/app/evaluation/score.js';

/** Stages records, each with any `cut` and `marked` of its own, and hands over the database. */
export function withStaged(records, work) {
  return Workbench.use({ memoryMb: 256 }, async (bench) => {
    const staging = await openStaging(bench);
    for (const record of records) {
      staging.addRecord(record);
      staging.addRules({ cut: [], marked: [], ...record });
    }
    await staging.mergeDetails();
    return work(bench);
  });
}

export const scoreCustomers = (policy, records, labels) =>
  withStaged(records, async (bench) => (await scoreStaged(bench, policy, labels)).scores);
