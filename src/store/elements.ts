import { typeOf } from '../domain/identity/ids.js';
import { edgeId } from './format.js';
import { direction, merge, T } from './gremlin.js';
import type { Traversal } from './gremlin.js';

// Neptune optimises an upsert that matches on the id alone, so the rest goes in `onCreate`.

export type ElementMap = Map<unknown, unknown>;

export function byId(id: string): ElementMap {
  return new Map([[T.id, id]]);
}

export function labelled(label: string, properties: Iterable<[string, unknown]> = []): ElementMap {
  return new Map<unknown, unknown>([[T.label, label], ...properties]);
}

export function holdingId(customer: string, identifier: string): string {
  return edgeId(typeOf(identifier), customer, identifier);
}

export function newHolding(customer: string, identifier: string, firstSeen?: number): ElementMap {
  const edge = labelled(typeOf(identifier)).set(direction.out, customer).set(direction.in, identifier);
  return firstSeen === undefined ? edge : edge.set('first_seen', firstSeen);
}

/** `properties` are written only if it is new. */
export function mergeVertex(
  traversal: Traversal,
  id: string,
  label: string,
  properties?: Iterable<[string, unknown]>,
): Traversal {
  return traversal.mergeV(byId(id)).option(merge.onCreate, labelled(label, properties));
}

export function mergeIdentifier(traversal: Traversal, identifier: string): Traversal {
  return mergeVertex(traversal, identifier, 'identifier');
}

/** Both ends must exist. */
export function mergeHolding(
  traversal: Traversal,
  customer: string,
  identifier: string,
  firstSeen?: number,
): Traversal {
  return traversal
    .mergeE(byId(holdingId(customer, identifier)))
    .option(merge.onCreate, newHolding(customer, identifier, firstSeen));
}
