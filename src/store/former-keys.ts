// Identifiers that version 1 of the matching rules made, and today's would not.
import { chunks } from '../domain/common/chunks.js';
import { DETAIL_FIELDS, type Details } from '../domain/identity/customer.js';
import { typeOf } from '../domain/identity/ids.js';
import { CUT, IGNORED_BY, LINKED_BY, SEEN } from './format.js';
import type { Graph } from './graph.js';
import { __, field, idsOf, keysIn, P, rowsIn, rowsOf, T, TextP, texts } from './gremlin.js';
import type { Properties } from './gremlin.js';
import { detailsOf, projectHolder } from './values.js';

export interface FormerKey {
  hasRule: boolean;
  /** The customers that a rule cuts from it. */
  cut: string[];
  /** The days seen of some of its holders from that time. */
  holders: { seen: string[] }[];
}

const MAX_HOLDERS = 2000;
const MAX_DATED_HOLDERS = 100;
const HOLDERS_PER_WRITE = 100;

/** Those that exist. */
export async function readFormerKeys(graph: Graph, keys: readonly string[]): Promise<Map<string, FormerKey>> {
  if (keys.length === 0) return new Map();
  const types = [...new Set(keys.map(typeOf))];
  const rows = await graph.read('readFormerKeys', (g) =>
    g
      .V(...keys)
      .project('id', 'rules', 'cut', 'holders')
      .by(T.id)
      .by(__.properties(IGNORED_BY, LINKED_BY).count())
      .by(
        idsOf(
          __.inE(...types)
            .limit(MAX_HOLDERS)
            .has(CUT)
            .outV(),
        ),
      )
      .by(
        rowsOf(
          __.in_(...types)
            .limit(MAX_HOLDERS)
            .or(__.has('matching_version', 1), __.hasNot('matching_version'))
            .limit(MAX_DATED_HOLDERS),
          (holder) => holder.valueMap(SEEN),
        ),
      ),
  );
  return new Map(
    rows.map((row) => [
      field(row, 'id'),
      {
        hasRule: field<number>(row, 'rules') > 0,
        cut: keysIn(row, 'cut'),
        holders: rowsIn(row, 'holders').map((holder) => ({ seen: texts(holder as Properties, SEEN) })),
      },
    ]),
  );
}

/** Undefined if there are too many to read. */
export async function readHolders(
  graph: Graph,
  key: string,
): Promise<{ id: string; details: Details }[] | undefined> {
  const rows = await graph.read('readFormerHolders', (g) =>
    projectHolder(
      g
        .V(key)
        .in_(typeOf(key))
        .dedup()
        .limit(MAX_HOLDERS + 1),
      DETAIL_FIELDS,
    ),
  );
  if (rows.length > MAX_HOLDERS) return undefined;
  return rows.map((row) => ({ id: field(row, 'id'), details: detailsOf(field(row, 'properties')) }));
}

/** Takes the key from these customers, and drops it once no one holds it. A rule made meanwhile keeps it. */
export async function dropFormerKey(graph: Graph, key: string, customers: readonly string[]): Promise<void> {
  const type = typeOf(key);
  for (const some of chunks(customers, HOLDERS_PER_WRITE)) {
    await graph.write('dropFormerKey', (g) =>
      g
        .V(key)
        .not(__.properties(IGNORED_BY, LINKED_BY))
        .not(__.inE(type).has(CUT))
        .sideEffect(
          __.inE(type)
            .where(__.outV().id().is(P.within(some)))
            .fold()
            .unfold()
            .drop(),
        )
        .sideEffect(
          __.V(...some)
            .properties(SEEN)
            .hasValue(TextP.endingWith(` ${key}`))
            .drop(),
        )
        .not(__.inE(type))
        .drop(),
    );
  }
}
