import { LOOKUP } from '../format.js';
import type { Graph } from '../graph.js';
import { P } from '../gremlin.js';

/** The local server runs one traversal at a time, so a signup waits for as long as one piece takes. */
const VALUES_PER_PIECE = 4000;
const FIRST_STRIDE = 256;
const MAX_STRIDE = 2048;

export interface BucketRead {
  /** A property whose values sort by time, and differ between payments. */
  key: 'entry' | 'use';
  /** Read in this order. A payment must be in one bucket of each list of a stretch. */
  stretches: readonly Stretch[];
  /** Only values from this one on. */
  from?: string;
  /** Only values below this one. */
  before?: string;
}

/** The first list is read through the index, and the others filter it. */
export type Stretch = readonly (readonly string[])[];

export interface Piece {
  /** The highest first. */
  values: string[];
  /** How many stretches came before. */
  stretch: number;
}

/** All that the buckets hold, however much, in short traversals. Small buckets share one; a large one is split. */
export async function* readBuckets(graph: Graph, read: BucketRead): AsyncGenerator<Piece> {
  const { stretches } = read;
  for (let next = 0, stride = FIRST_STRIDE; next < stretches.length;) {
    const some = stretches.slice(next, next + stride);
    const joined = (some[0] ?? []).map((_, i) => some.flatMap((stretch) => stretch[i] ?? []));
    const values = await readSome(graph, read, joined);
    if (values.length > VALUES_PER_PIECE && some.length > 1) {
      stride = Math.ceil(some.length / 4);
      continue;
    }
    for await (const part of split(graph, read, joined, values)) {
      yield { values: part, stretch: next };
    }
    next += some.length;
    if (values.length < VALUES_PER_PIECE / 3) stride = Math.min(stride * 2, MAX_STRIDE);
  }
}

/** Neptune cannot page, and sorting a bucket for each piece would be slow, so a sample's median divides it. */
async function* split(
  graph: Graph,
  read: BucketRead,
  stretch: Stretch,
  sample: string[],
): AsyncGenerator<string[]> {
  const values = [...new Set(sample)].sort().reverse();
  if (sample.length <= VALUES_PER_PIECE) {
    yield values;
    return;
  }
  const median = values[values.length >> 1];
  for (const half of [
    { ...read, from: median },
    { ...read, before: median },
  ]) {
    yield* split(graph, half, stretch, await readSome(graph, half, stretch));
  }
}

async function readSome(
  graph: Graph,
  { key, from, before }: BucketRead,
  stretch: Stretch,
): Promise<string[]> {
  return (await graph.read('readBuckets', (g) => {
    const payments = g.V();
    for (const buckets of stretch) payments.has(LOOKUP, P.within(buckets));
    const values = payments.values(key);
    if (from !== undefined) values.is(P.gte(from));
    if (before !== undefined) values.is(P.lt(before));
    return values.limit(VALUES_PER_PIECE + 1);
  })) as string[];
}
