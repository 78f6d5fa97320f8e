import { setTimeout as sleep } from 'node:timers/promises';
import { Consumer, FetchIsolationLevels, ListOffsetTimestamps } from '@platformatic/kafka';
import type { Logger } from 'pino';
import { clientOptions, disconnect, hasCode } from './client.js';
import type { KafkaSettings } from './client.js';
import { fetchFrom } from './fetch.js';
import type { Fetched } from './fetch.js';

const IDLE_MS = 500;
const LEAVE_WITHIN_MS = 3000;
const LEADER_MOVED = ['NOT_LEADER_OR_FOLLOWER', 'LEADER_NOT_AVAILABLE', 'OFFSET_NOT_AVAILABLE'];
const REBALANCING = ['REBALANCE_IN_PROGRESS', 'ILLEGAL_GENERATION', 'UNKNOWN_MEMBER_ID'];

/** One membership of the consumer group. After any failure, close it and make another. */
export class Member {
  private readonly consumer: Consumer;
  /** For each partition of this member, the first offset that is not stored yet. */
  private positions = new Map<number, bigint>();
  /** The library joins again by itself at a rebalance, and the positions must then be read again. */
  private isRebalanced = false;
  private partitionCount?: number;
  private failure?: Error;
  private turn = 0;

  constructor(
    private readonly settings: KafkaSettings,
    private readonly log: Logger,
  ) {
    const { group, topic, sessionTimeoutMs } = settings;
    this.consumer = new Consumer({
      ...clientOptions(settings),
      groupId: group,
      sessionTimeout: sessionTimeoutMs,
      rebalanceTimeout: sessionTimeoutMs,
      heartbeatInterval: Math.min(3000, Math.floor(sessionTimeoutMs / 4)),
    });
    this.consumer.topics.track(topic);
    this.consumer.on('consumer:group:join', () => (this.isRebalanced = true));
    // After either of these, the library sends no more heartbeats.
    this.consumer.on('consumer:heartbeat:error', ({ error }) => (this.failure = error));
    this.consumer.on('error', (error: Error) => (this.failure = error));
  }

  async join(): Promise<void> {
    await this.leaders();
    await this.consumer.joinGroup({});
  }

  /** What is new in this member's partitions, or undefined if they must be asked again. */
  async poll(): Promise<Fetched[] | undefined> {
    if (this.failure) throw this.failure;
    try {
      if (this.isRebalanced) await this.takePartitions();
      return this.isRebalanced ? undefined : await this.fetch();
    } catch (error) {
      if (hasCode(error, 'OFFSET_OUT_OF_RANGE')) await this.skipDeleted();
      else if (hasCode(error, ...LEADER_MOVED)) await sleep(IDLE_MS, this.consumer.clearMetadata());
      else throw error;
      return undefined;
    }
  }

  /** False once what was fetched may be another member's to store. */
  get isCurrent(): boolean {
    return !this.isRebalanced && !this.failure;
  }

  /** Tells the group that all before `offset` is stored. */
  async commit(partition: number, offset: bigint): Promise<void> {
    if (!this.assigned().includes(partition) || this.positions.get(partition) === offset) return;
    const offsets = [{ topic: this.settings.topic, partition, offset, leaderEpoch: -1 }];
    await this.consumer.commit({ offsets }).catch((error: unknown) => {
      // Whoever gets the partition stores these again, as repeats.
      if (!hasCode(error, ...REBALANCING)) throw error;
    });
    this.positions.set(partition, offset);
  }

  /** How many offsets each of this member's partitions is behind. */
  async lag(): Promise<Map<number, number>> {
    const ends = await this.offsets('latest');
    const own = [...this.positions].filter(([partition]) => this.assigned().includes(partition));
    return new Map(
      own.map(([partition, at]) => [partition, Math.max(0, Number((ends[partition] ?? at) - at))]),
    );
  }

  /** Leaves the group, so that the others take over without waiting for the session to end. */
  async close(): Promise<void> {
    const left = new Promise((resolve) => this.consumer.leaveGroup(true, resolve));
    await Promise.race([left, sleep(LEAVE_WITHIN_MS, undefined, { ref: false })]);
    await disconnect(this.consumer);
  }

  private assigned(): number[] {
    return this.consumer.assignments?.find(({ topic }) => topic === this.settings.topic)?.partitions ?? [];
  }

  private async offsets(edge: KafkaSettings['start']): Promise<bigint[]> {
    const { topic } = this.settings;
    const offsets = await this.consumer.listOffsets({
      topics: [topic],
      timestamp: edge === 'earliest' ? ListOffsetTimestamps.EARLIEST : ListOffsetTimestamps.LATEST,
      isolationLevel: FetchIsolationLevels.READ_COMMITTED,
    });
    return offsets.get(topic) ?? [];
  }

  private async takePartitions(): Promise<void> {
    const { topic, start } = this.settings;
    const starts = await this.offsets(start);
    this.isRebalanced = false;
    const partitions = this.assigned();
    const committed = (await this.consumer.listCommittedOffsets({ topics: [{ topic, partitions }] })).get(
      topic,
    );
    this.positions = new Map(partitions.map((partition) => [partition, committed?.[partition] ?? -1n]));
    // Committed at once, or a restart before the first message would move `latest` on.
    for (const [partition, offset] of this.positions) {
      if (offset >= 0n) continue;
      await this.commit(partition, starts[partition] ?? 0n);
    }
    this.log.info({ topic, partitions }, 'partitions assigned');
  }

  /** Each partition's leader. Fails while any has none. */
  private async leaders(): Promise<number[]> {
    const { topic } = this.settings;
    const { partitions = [] } = (await this.consumer.metadata({ topics: [topic] })).topics.get(topic) ?? {};
    // Only a rebalance hands out a new partition.
    if (partitions.length !== (this.partitionCount ??= partitions.length))
      throw new Error('The topic has new partitions');
    return partitions.map(({ leader }) => leader);
  }

  private async fetch(): Promise<Fetched[]> {
    const leaders = await this.leaders();
    if (this.positions.size === 0) return sleep(IDLE_MS, []);
    // A broker fills its reply in the order asked, so each partition has its turn to be first.
    const all = [...this.positions];
    const first = this.turn++ % all.length;
    const inOrder = [...all.slice(first), ...all.slice(0, first)];
    const brokers = await this.consumer.connectToBrokers([
      ...new Set(inOrder.map(([partition]) => leaders[partition] ?? -1)),
    ]);
    const replies = [...brokers].map(([id, connection]) => {
      const own = inOrder.filter(([partition]) => leaders[partition] === id);
      return fetchFrom(connection, this.settings.topic, new Map(own));
    });
    return (await Promise.all(replies)).flat();
  }

  /** Retention has deleted messages unread, or the topic was made anew. */
  private async skipDeleted(): Promise<void> {
    const [starts, ends] = [await this.offsets('earliest'), await this.offsets('latest')];
    for (const [partition, at] of this.positions) {
      const [start = at, end = at] = [starts[partition], ends[partition]];
      if (at >= start && at <= end) continue;
      this.log.error(
        { partition, offset: Number(at), earliest: Number(start) },
        'the next message is no longer in the topic, so reading goes on from the earliest',
      );
      await this.commit(partition, start);
    }
  }
}
