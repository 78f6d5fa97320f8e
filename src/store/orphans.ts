import { typeOf } from '../domain/identity/ids.js';
import { IGNORED_BY, LINKED_BY } from './format.js';
import type { Graph } from './graph.js';
import { __ } from './gremlin.js';
import type { Traversal } from './gremlin.js';

/** Drops those of the identifiers that have no holder and no rule, as a bulk load that stops midway leaves them. */
export async function dropUnheld(graph: Graph, identifiers: readonly string[]): Promise<void> {
  if (identifiers.length === 0) return;
  const types = new Set([...identifiers.map(typeOf), ...graph.learnt.types]);
  const unheld = (vertices: Traversal): Traversal =>
    vertices
      .not(__.inE(...types))
      .hasNot(IGNORED_BY)
      .hasNot(LINKED_BY);
  // Found first, so that the write locks no identifier that is in use. It tests again, since a drop takes edges with it.
  const found = await graph.read('findUnheld', (g) => unheld(g.V(...identifiers)).id());
  if (found.length > 0) await graph.write('dropUnheld', (g) => unheld(g.V(...found)).drop());
}
