// The library's own stream is not used. In 1.35 it lets a producer's first aborted transaction through when a
// fetch holds two, drops committed ones when a fetch ends inside an aborted one, and never gets past an offset
// that retention has deleted.
import { FetchIsolationLevels, fetchV12, IS_CONTROL, IS_TRANSACTIONAL } from '@platformatic/kafka';
import type { Connection } from '@platformatic/kafka';
import { extendCompressions } from './compression.js';

export interface Message {
  partition: number;
  offset: bigint;
  key: Buffer | null;
  value: Buffer | null;
  headers: [Buffer | null, Buffer | null][];
}

export interface Fetched {
  partition: number;
  messages: Message[];
  /** Where to go on. It passes transactions' markers and aborted messages too. */
  next: bigint;
  /** The first offset that cannot be read yet. */
  end: bigint;
}

const WAIT_MS = 500;
const PARTITION_BYTES = 512 * 1024;
const FETCH_BYTES = 8 * 1024 * 1024;
const NO_SESSION = [0, -1] as const;

extendCompressions();

/** Keeps what was committed. An aborted transaction runs from its first offset to its producer's next marker. */
function readPartition(reply: fetchV12.FetchResponsePartition, from: bigint): Fetched {
  const { partitionIndex: partition, records: batches = [], lastStableOffset: end } = reply;
  const messages: Message[] = [];
  const aborting = new Set<bigint>();
  let [ahead, next] = [reply.abortedTransactions, from];
  for (const { firstOffset, lastOffsetDelta, producerId, attributes, records } of batches) {
    next = firstOffset + BigInt(lastOffsetDelta) + 1n;
    for (const aborted of ahead) if (aborted.firstOffset < next) aborting.add(aborted.producerId);
    ahead = ahead.filter((aborted) => aborted.firstOffset >= next);
    if (attributes & IS_CONTROL) aborting.delete(producerId);
    else if (!(attributes & IS_TRANSACTIONAL && aborting.has(producerId))) {
      for (const { offsetDelta, key, value, headers } of records) {
        const offset = firstOffset + BigInt(offsetDelta);
        if (offset >= from) messages.push({ partition, offset, key, value, headers });
      }
    }
  }
  return { partition, messages, next, end };
}

/** Reads some partitions from their leader, and waits a moment if none has anything new. */
export async function fetchFrom(
  leader: Connection,
  topic: string,
  positions: ReadonlyMap<number, bigint>,
): Promise<Fetched[]> {
  const partitions = [...positions].map(([partition, fetchOffset]) => ({
    partition,
    fetchOffset,
    partitionMaxBytes: PARTITION_BYTES,
    currentLeaderEpoch: -1,
    lastFetchedEpoch: -1,
  }));
  const { responses } = await fetchV12.api.async(
    leader,
    WAIT_MS,
    1,
    FETCH_BYTES,
    FetchIsolationLevels.READ_COMMITTED,
    ...NO_SESSION,
    // This version of the request takes the topic's name.
    [{ topicId: topic, partitions }],
    [],
    '',
  );
  return responses
    .flatMap((response) => response.partitions)
    .map((reply) => readPartition(reply, positions.get(reply.partitionIndex) ?? 0n));
}
