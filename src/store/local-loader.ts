// The local server's counterpart of Neptune's bulk loader. BulkLoad.java is the other end.
import { GraphError } from './connection/types.js';
import { tombstoneId } from './format.js';
import type { Graph } from './graph.js';
import type { CallingSource } from './gremlin.js';

/** The text of each file, as adapters/neptune/csv.ts writes it. */
export type LoadFiles = Record<'customers' | 'identifiers' | 'edges', string>;

/**
 * Adds new customers, each with one row and all their edges, in one transaction. Nothing is written of those who
 * exist or were erased: they are `refused`. So are all of them if a try succeeded and its reply was lost.
 */
export async function bulkLoad(
  graph: Graph,
  files: LoadFiles,
  signal?: AbortSignal,
): Promise<{ refused: string[] }> {
  // Once sent it is seen through, so that nothing is written after its caller has stopped.
  signal?.throwIfAborted();
  const parameters = { ...files, tombstonePrefix: tombstoneId('') };
  const refused = await graph.write('bulkLoad', (g) => (g as CallingSource).call('kindred.load', parameters));
  return { refused: refused as string[] };
}

/** Whether the graph is Kindred's own server, whoever started it. */
export async function hasBulkPath(graph: Graph): Promise<boolean> {
  // Only Neptune sets this.
  if (graph.connection.recordsPerWrite !== undefined) return false;
  try {
    await bulkLoad(graph, { customers: '', identifiers: '', edges: '' });
    return true;
  } catch (error) {
    if (error instanceof GraphError && error.failure === 'refused') return false;
    throw error;
  }
}
