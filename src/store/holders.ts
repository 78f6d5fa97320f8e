import { typeOf } from '../domain/identity/ids.js';
import type { Graph } from './graph.js';

/** Up to `most`, hub or not. */
export async function readHolderIds(graph: Graph, identifier: string, most: number): Promise<string[]> {
  return (await graph.read('readHolderIds', (g) =>
    g.V(identifier).in_(typeOf(identifier)).dedup().limit(most).id(),
  )) as string[];
}
