// A past day's totals are kept with the revision that they were summed at. A write to the day gives it a new one.
import { randomUUID } from 'node:crypto';
import { chunks } from '../../domain/common/chunks.js';
import { once } from '../chain.js';
import { mergeVertex } from '../elements.js';
import { systemId, systemLabel } from '../format.js';
import type { Graph } from '../graph.js';
import { __, field, put, T, texts } from '../gremlin.js';
import type { Properties, Traversal } from '../gremlin.js';

const KIND = 'payment_day';
const DAYS_PER_READ = 500;

export interface KeptDay<Totals> {
  /** Empty until the day's first late write. */
  revision: string;
  /** Absent if the day has changed since they were summed. */
  totals?: Totals;
}

const reach = (chain: Traversal, day: string): Traversal =>
  mergeVertex(chain, systemId(KIND, day), systemLabel(KIND));

/** Each try of a write has its own revision, so that a repeat cannot bring an earlier one back. */
export function reviseDays(chain: Traversal, days: readonly string[]): Traversal {
  for (const day of days.toSorted()) put(reach(chain, day), 'revision', randomUUID());
  return days.length > 0 ? chain.id() : chain;
}

export async function readKeptDays<Totals>(
  graph: Graph,
  days: readonly string[],
): Promise<Map<string, KeptDay<Totals>>> {
  const kept = new Map<string, KeptDay<Totals>>();
  for (const some of chunks(days, DAYS_PER_READ)) {
    const ids = some.map((day) => systemId(KIND, day));
    const rows = await graph.read('readKeptDays', (g) =>
      g
        .V(...ids)
        .project('id', 'properties')
        .by(T.id)
        .by(__.valueMap()),
    );
    for (const row of rows) {
      const properties = field<Properties>(row, 'properties');
      const [[revision = ''], [text = '{}']] = [texts(properties, 'revision'), texts(properties, 'totals')];
      const summed = JSON.parse(text) as KeptDay<Totals>;
      const day = field<string>(row, 'id').slice(systemId(KIND, '').length);
      kept.set(day, summed.revision === revision ? summed : { revision });
    }
  }
  return kept;
}

export async function keepDay<Totals>(graph: Graph, day: string, summed: KeptDay<Totals>): Promise<void> {
  await graph.write('keepDay', (g) => put(reach(once(g), day), 'totals', JSON.stringify(summed)).id());
}
