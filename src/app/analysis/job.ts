import { Workbench } from '../../adapters/duckdb/workbench.js';
import { shareOfMemoryMb } from '../../adapters/runtime/memory.js';
import { readDirectory, RETIRED_TYPE } from '../../store/directory.js';
import { JobInterrupted } from '../jobs/kind.js';
import type { JobKind } from '../jobs/kind.js';
import { analyze } from './analyze.js';
import { outputOf, refuseOccupied, removeTables } from './destination.js';
import { dropStaleResults, storeResults } from './results.js';
import type { AnalysisRequest } from './schemas.js';
import { Spool } from './spool.js';
import { between, GRAPH_READ, stageGraph } from './stage-graph.js';
import { TABLES } from './tables.js';

/** Once it is writing, the files in the destination are its own. Earlier releases saved only that word. */
type Checkpoint = 'writing' | { startedAt: number; isWriting: boolean };

const isWriting = (checkpoint?: Checkpoint): boolean =>
  checkpoint === 'writing' || checkpoint?.isWriting === true;

/** The share of the job's progress at which the tables are made. */
const TABLES_MADE = 0.95;

export const analysisJob: JobKind<AnalysisRequest, Checkpoint> = {
  kind: 'analysis',
  async run(job, context) {
    const { graph, storage } = context;
    // The SQL hears of each type that is not treated by default.
    const { [RETIRED_TYPE]: retired } = await readDirectory(graph);
    const policy = { ...context.policy, types: [...new Set([...context.policy.types, ...retired])] };
    const { id, request, signal, checkpoint } = job;
    const startedAt = typeof checkpoint === 'object' ? checkpoint.startedAt : Date.now();
    const output = await outputOf(storage, request);
    if (output && isWriting(checkpoint)) await removeTables(output);
    if (output) await refuseOccupied(output);

    // One thread, which leaves the other cores to signups.
    await Workbench.use({ memoryMb: shareOfMemoryMb(1 / 4), threads: 1, signal }, async (bench) => {
      await stageGraph(bench, job, context, { startedAt, isWriting: false });
      if (output) await refuseOccupied(output);
      // With no progress beside it, or a job that always dies after this would pass for one that gets further.
      await job.update({ stage: 'analysing', checkpoint: { startedAt, isWriting: true } });
      try {
        const { counts, lists } = await analyze(bench, {
          policy,
          now: startedAt,
          tables: TABLES,
          output,
          keepsLists: true,
          onProgress: (share) => job.update({ progress: between(GRAPH_READ, TABLES_MADE, share) }),
        });
        await job.update({ stage: 'storing reports', progress: TABLES_MADE, counts });
        await storeResults(graph, { id, startedAt, signal }, lists);
      } catch (error) {
        // An instance that has taken the job over may be writing there by now.
        const isTakenOver = signal.reason instanceof JobInterrupted && signal.reason.why === 'lease_lost';
        if (output && !isTakenOver) await removeTables(output).catch(() => undefined);
        throw error;
      }
    });
  },
  async cleanUp({ id, request, checkpoint, isWhole }, context) {
    try {
      const output = !isWhole && isWriting(checkpoint) && (await outputOf(context.storage, request));
      if (output) await removeTables(output);
    } finally {
      if (!isWhole) await dropStaleResults(context.graph, id);
      await new Spool(context, id).remove();
    }
  },
};
