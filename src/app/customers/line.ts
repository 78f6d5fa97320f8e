import type { Neighbourhood } from '../../domain/clusters/cluster.js';
import { placeInLine } from '../../domain/decisions/line.js';
import { storePlacement } from '../../store/line.js';
import { walk } from '../../store/walk.js';
import type { Context } from '../contract/context.js';
import { placementRecords } from './alerts.js';

/**
 * Moves customers whose writes are committed to their places in line, and raises the alerts that follow. A retry
 * finishes what a failed try left. Resolves to the last one's neighbourhood afterwards.
 */
export async function placeCustomers(
  context: Context,
  ids: readonly string[],
  walked?: Neighbourhood,
): Promise<Neighbourhood> {
  const { graph, policy, settings } = context;
  for (let seen = walked; ; seen = undefined) {
    seen ??= await walk(graph, policy, { from: ids, limit: settings.walkLimit });
    if (seen.truncated && ids.length > 1) {
      const half = Math.ceil(ids.length / 2);
      await placeCustomers(context, ids.slice(0, half));
      return placeCustomers(context, ids.slice(half));
    }
    const placement = placeInLine(seen, ids);
    if (!placement.moves.some(({ id, changes }) => changes.length > 0 && ids.includes(id)))
      return placement.after;
    if (await storePlacement(graph, placement.moves, placementRecords(policy, placement)))
      return placement.after;
  }
}
