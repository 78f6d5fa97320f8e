import type { Context } from '../contract/context.js';
import { Problem } from '../../domain/common/problem.js';
import type { JobKind, RowError } from '../jobs/kind.js';
import { storeBatches } from './batches.js';
import type { StorableKind } from './file-kind.js';
import { loadFirst } from './first/load.js';
import { storageFor } from './grants.js';
import { gremlinSink } from './gremlin-sink.js';
import { openHubCounter } from './hubs.js';
import { Ledger } from './ledger.js';
import type { LoadJob } from './ledger.js';
import { readOptionsOf } from './request.js';
import type { LoadRequest } from './request.js';
import type { Sink } from './sink.js';
import { readAgain, readSource } from './source.js';
import type { Checkpoint, Read } from './source.js';

export interface LoadParts {
  sink?: Sink;
  /** Kinds of file besides those about customers. */
  otherKinds?: readonly StorableKind[];
}

export function loadJob({ sink = gremlinSink, otherKinds = [] }: LoadParts = {}): JobKind<
  LoadRequest,
  Checkpoint
> {
  return {
    kind: 'load',
    async run(job: LoadJob, context) {
      const { request, signal } = job;
      const stopAtError = request.on_error === 'fail';
      const options = {
        ...readOptionsOf(request),
        policy: context.policy,
        normalize: request.normalize,
        signal,
        otherKinds,
        stopAtError,
      };
      const storage = await storageFor(context, request.source);
      const read: Read = (resumeFrom) => readSource(storage, request.source, { ...options, resumeFrom });
      const ledger = new Ledger(job, request.dry_run ? 'checking' : 'loading');
      // A job may be interrupted between saving its bad row and ending.
      if (stopAtError && ledger.hasRejected && !job.checkpoint?.staged) throw stopped();
      try {
        signal.throwIfAborted();
        if (request.dry_run) await check(job, context, read, ledger);
        else
          await storeBatches(job, context, await loadFirst(job, context, read, ledger, sink), ledger, sink);
      } catch (error) {
        await ledger.save().catch(() => undefined);
        throw error;
      }
      await ledger.save();
      if (stopAtError && ledger.hasRejected) throw stopped(ledger.firstError);
    },
    async cleanUp({ id, request }, context) {
      if (!request.dry_run) await sink.abandon?.(context, id);
    },
  };
}

function stopped(error?: RowError): Problem {
  const place = error ? `${error.file} line ${error.line}: ${error.message}` : "See the job's errors.";
  return new Problem(422, 'row_rejected', `The load stopped at a bad row, as on_error is fail. ${place}`);
}

/** A dry run. The counts of holders die with an instance, so a resumed one reads again from the start. */
async function check(job: LoadJob, context: Context, read: Read, ledger: Ledger): Promise<void> {
  const counter = await openHubCounter(context.policy, job.signal);
  const done = job.checkpoint;
  try {
    for await (const batch of readAgain(read, done)) counter.add(batch.records);
    for await (const batch of read(done)) {
      counter.add(batch.records);
      await ledger.enter([batch], { errors: batch.rejected });
    }
    await ledger.save();
    await job.update({ stage: 'counting hubs' });
    const { hubs, total } = await counter.finish();
    await job.update({ hubs, counts: { hubs: total } });
  } finally {
    await counter.close();
  }
}
