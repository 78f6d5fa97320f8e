import { z } from 'zod';
import { DAY_MS } from '../domain/clusters/seen.js';
import { decodeCursor, encodeCursor } from '../domain/common/cursor.js';
import { LOOKUP, systemId } from './format.js';
import type { Graph } from './graph.js';
import { __, order, P, TextP } from './gremlin.js';
import { bucketLookup, sortKey, tagLookup, toRecord } from './records.js';
import type { GraphRecord } from './records.js';

type Fields = Record<string, string | undefined>;

export interface ListRequest {
  kind: string;
  /** Defaults to the list named like the kind. */
  list?: string;
  /** Only records that have all of these. */
  tags?: string[];
  /** And none of these. */
  without?: string[];
  /** Only records whose body has these texts, or texts that start so. They need no tag, so older records are found too. */
  equal?: Fields;
  starting?: Fields;
  /** For a list whose buckets are days: only records of this span, in epoch milliseconds. */
  from?: number;
  before?: number;
  limit: number;
  cursor?: string;
}

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

const MAX_BUCKETS_PER_TRIP = 32;
const position = z.tuple([z.string(), z.string()]);

/** As they stand in a record's JSON. No value can pass for a field, since its quotes are escaped. */
function fieldsAsJson(fields: Fields = {}): string[] {
  return Object.entries(fields).flatMap(([name, value]) =>
    value === undefined ? [] : `"${name}":${JSON.stringify(value)}`,
  );
}

/** A page of a list: its buckets from the highest down, and in each the latest record first. */
export async function listRecords<Body, Personal = never>(
  graph: Graph,
  { kind, list = kind, tags = [], without = [], equal, starting, from, before, limit, cursor }: ListRequest,
): Promise<Page<GraphRecord<Body, Personal>>> {
  const texts = [...fieldsAsJson(equal), ...fieldsAsJson(starting).map((json) => json.slice(0, -1))];
  const keyAt = (at: number): string => sortKey({ kind, id: '', at: Math.max(0, at), body: null });
  const isInSpan = (day: string): boolean =>
    (from === undefined || Date.parse(day) + DAY_MS > from) &&
    (before === undefined || Date.parse(day) < before);
  const [lastBucket, lastKey] = decodeCursor(cursor, position) ?? [];
  const directory = systemId('list', list);
  const buckets = ((await graph.read('listBuckets', (g) => g.V(directory).values('bucket'))) as string[])
    .filter((bucket) => (lastBucket === undefined || bucket <= lastBucket) && isInSpan(bucket))
    .sort()
    .reverse();

  const found: GraphRecord<Body, Personal>[] = [];
  const bucketOf = (record: GraphRecord): string => record.buckets?.[list] ?? '';
  // The first bucket often fills the page; a filter that few records pass makes the strides grow.
  for (let stride = 1; buckets.length > 0 && found.length <= limit;) {
    const some = buckets.slice(0, stride);
    const wanted = limit + 1 - found.length;
    const rows = await graph.read('listRecords', (g) => {
      const records = g.V().has(LOOKUP, P.within(some.map((bucket) => bucketLookup(list, bucket))));
      for (const tag of tags) records.has(LOOKUP, tagLookup(kind, tag));
      for (const text of texts) records.has('record', TextP.containing(text));
      if (from !== undefined) records.has('sort', P.gte(keyAt(from)));
      if (before !== undefined) records.has('sort', P.lt(keyAt(before)));
      if (some[0] === lastBucket) records.has('sort', P.lt(lastKey));
      for (const tag of without) records.not(__.has(LOOKUP, tagLookup(kind, tag)));
      return records.order().by('sort', order.desc).limit(wanted).valueMap();
    });
    // The limit went by time, so it may have cut a higher bucket's records in favour of a lower one's.
    if (some.length > 1 && rows.length === wanted) stride = Math.ceil(some.length / 2);
    else {
      const records = rows.map(toRecord<Body, Personal>);
      for (const bucket of buckets.splice(0, stride))
        found.push(...records.filter((each) => bucketOf(each) === bucket));
      stride = Math.min(stride * 2, MAX_BUCKETS_PER_TRIP);
    }
  }

  const items = found.slice(0, limit);
  const last = found.length > limit ? items.at(-1) : undefined;
  return { items, nextCursor: last ? encodeCursor([bucketOf(last), sortKey(last)]) : null };
}
