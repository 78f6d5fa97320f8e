import { mapInWorkers } from '../../../adapters/runtime/workers.js';
import { chunks } from '../../../domain/common/chunks.js';
import type { Context } from '../../contract/context.js';
import type { LoadRows } from '../bulk/tables.js';
import { gremlinSink } from '../gremlin-sink.js';
import type { Sink, SinkJob } from '../sink.js';
import { type Page, type PlannedCustomer, planPage } from './plan.js';
import type { Staging } from './staging.js';

export interface Written {
  rowsErased: number;
  /** By customer, why some of their identifiers were left out. */
  skips: Map<string, string>;
  needsWeighing: boolean;
}

/** Plans each staged customer, and hands them to the engine's bulk path. Those that it leaves go the usual way. */
export async function writeCustomers(
  context: Context,
  job: SinkJob,
  { staging, customers, sink }: { staging: Staging; customers: number; sink: Sink },
  onProgress: (share: number, rowsStored: number) => Promise<void>,
): Promise<Written> {
  const { policy, settings } = context;
  const written: Written = { rowsErased: 0, skips: new Map(), needsWeighing: false };
  let [done, rowsStored] = [0, 0];

  async function create(planned: PlannedCustomer[]): Promise<void> {
    const ready = new Map<string, LoadRows>();
    for (const { id, rows } of planned) if (rows) ready.set(id, rows);
    for (const id of await sink.create(context, ready, job)) ready.delete(id);
    const erased = new Set<string>();
    const others = planned.flatMap(({ id, ordinal }) => (ready.has(id) ? [] : ordinal));
    for (const some of chunks(others, gremlinSink.batchRows)) {
      job.signal.throwIfAborted();
      for (const id of (await gremlinSink.store(context, await staging.recordsOf(some), job)).erased)
        erased.add(id);
    }
    for (const { id, sourceRows, skip } of planned) {
      if (erased.has(id)) written.rowsErased += sourceRows;
      else rowsStored += sourceRows;
      if (skip) written.skips.set(id, skip);
    }
    done += planned.length;
  }

  async function* pages(): AsyncGenerator<Page> {
    for await (const page of staging.pages(customers))
      yield { customers: page, identifierLimit: settings.identifierLimit };
  }

  const underWay: Promise<void>[] = [];
  let batch: PlannedCustomer[] = [];
  async function send(): Promise<void> {
    while (underWay.length >= (sink.concurrency ?? 1)) await underWay.shift();
    await onProgress(done / customers, rowsStored);
    const creating = create(batch);
    // It is awaited in its turn.
    creating.catch(() => undefined);
    underWay.push(creating);
    batch = [];
  }
  try {
    for await (const page of mapInWorkers(planPage, pages(), { policy, signal: job.signal })) {
      await staging.addPeople(page.people);
      batch = batch.concat(page.customers);
      written.needsWeighing ||= page.needsWeighing;
      if (batch.length >= sink.batchRows) await send();
    }
    if (batch.length > 0) await send();
    await Promise.all(underWay);
  } finally {
    await Promise.allSettled(underWay);
  }
  return written;
}
