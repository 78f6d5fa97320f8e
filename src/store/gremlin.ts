// The driver is CommonJS: named imports type-check and then crash.
import gremlin from 'gremlin';

/** The driver has `call`, but its published types lack it. */
export type CallingSource = Source & { call(service: string, parameters: object): Traversal };
export type Source = gremlin.process.GraphTraversalSource;
export type Traversal = gremlin.process.GraphTraversal;

export const {
  statics: __,
  P,
  TextP,
  t: T,
  cardinality,
  column,
  direction,
  merge,
  order,
  scope,
} = gremlin.process;

/** Overwrites a property. Neptune's default, `set`, would add a second value. */
export function put(traversal: Traversal, key: string, value: unknown): Traversal {
  return traversal.property(cardinality.single, key, value);
}

/** Adds a value to a property, once. Spelled out because other servers default to `single` or `list`. */
export function add(traversal: Traversal, key: string, value: unknown): Traversal {
  return traversal.property(cardinality.set, key, value);
}

/** The match map of a `mergeV` on a vertex that needs nothing more to be created. */
export function vertex(id: string, label: string): Map<unknown, unknown> {
  return new Map([
    [T.id, id],
    [T.label, label],
  ]);
}

/** What `valueMap()` gives for a vertex. */
export type Properties = Map<string, unknown[]>;

export function texts(properties: Properties, key: string): string[] {
  return (properties.get(key) ?? []).map(String);
}

/** Reads one entry of a `project()` result. */
export function field<Value>(row: unknown, key: string): Value {
  return (row as Map<string, Value>).get(key) as Value;
}

/** Gathers ids for `keysIn`. Inside `by()`, Neptune runs this natively, but not `fold()`. */
export function idsOf(elements: Traversal): Traversal {
  return elements.groupCount().by(T.id);
}

/** Reads an entry of a `project()` result that `idsOf` or `groupCount()` made. */
export function keysIn(row: unknown, key: string): string[] {
  return [...(field<Map<string, unknown> | undefined>(row, key)?.keys() ?? [])];
}

/** Gathers a row for each element, for `rowsIn`. Neptune folds natively only in a group. */
export function rowsOf(elements: Traversal, row: (element: Traversal) => Traversal): Traversal {
  return elements.group().by(T.id).by(row(__.identity()).fold());
}

export function rowsIn(row: unknown, key: string): unknown[] {
  return [...field<Map<string, unknown[]>>(row, key).values()].map(([first]) => first);
}

/** Whether there are more than `count` of them. It reads one more at most. */
export function moreThan(elements: Traversal, count: number): Traversal {
  return elements
    .limit(count + 1)
    .count()
    .is(P.gt(count));
}
