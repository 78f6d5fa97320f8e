import type { TableFile } from '../../adapters/files/block.js';
import { mapInWorkers } from '../../adapters/runtime/workers.js';
import { type Checkout, type Derived, deriveRows, type Given } from './derive-task.js';
import { readFile } from './read-file.js';
import type { FileOptions, Rows } from './rows.js';

type Warned = [message: string, line?: number];

interface Waiting {
  rows: Rows;
  records: Checkout[];
  warnings: Warned[];
}

/** A file's batches, with their checkout details normalised on the workers while the next are read. */
export async function* readDerived(file: TableFile, options: FileOptions): AsyncGenerator<Rows, void, void> {
  const { policy, signal, withKeys = false } = options;
  const waiting: Waiting[] = [];
  // They are held back until their batch is given, since a checkpoint counts them.
  const warnings: Warned[] = [];
  let failure: { error: unknown } | undefined;

  async function* inputs(): AsyncGenerator<{ rows: string; withKeys: boolean } | undefined> {
    try {
      for await (const rows of readFile(file, { ...options, warn: (...each) => warnings.push(each) })) {
        const all = [...(rows.items as Checkout[]), ...rows.buyers.map(({ record }): Checkout => record)];
        const records = all.filter(({ toDerive }) => toDerive);
        waiting.push({ rows, records, warnings: warnings.splice(0) });
        const given = records.map(({ id, details, toDerive }): Given => [
          id,
          details,
          toDerive?.further ?? null,
        ]);
        yield given.length > 0 ? { rows: JSON.stringify(given), withKeys } : undefined;
      }
    } catch (error) {
      // What was read before it still counts.
      failure = { error };
    }
  }

  for await (const json of mapInWorkers(deriveRows, inputs(), { policy, signal })) {
    const batch = waiting.shift() as Waiting;
    for (const [i, derived] of (JSON.parse(json ?? '[]') as Derived[]).entries())
      complete(batch.records[i] as Checkout, derived, batch.warnings);
    for (const each of batch.warnings.sort(([, a = 0], [, b = 0]) => a - b)) options.warn(...each);
    yield batch.rows;
  }
  if (failure) throw failure.error;
}

function complete(record: Checkout, [identifiers, messages, keys]: Derived, warnings: Warned[]): void {
  const { line, firstSeen } = record.toDerive ?? {};
  for (const message of messages) warnings.push([`${message.replace(/\[\d+\]/, '')}.`, line]);
  record.holdings = identifiers.map((identifier) => ({ identifier, firstSeen }));
  record.toDerive = undefined;
  record.keys = keys;
}
