import { once } from 'node:events';
import type { Logger } from 'pino';
import { chunks } from '../../domain/common/chunks.js';
import { backOff } from '../runtime/back-off.js';
import { asRefusal, describeFailure } from './client.js';
import type { KafkaSettings } from './client.js';
import { DeadLetterWriter } from './dead-letters.js';
import type { DeadLetter } from './dead-letters.js';
import type { Fetched, Message } from './fetch.js';
import { Member } from './member.js';

export interface ReaderOptions {
  /** Stores the messages, and resolves to those that can never be stored. */
  store(messages: Message[]): Promise<DeadLetter[]>;
  /** Ends the reading after the batch under way. */
  signal: AbortSignal;
  untilCaughtUp: boolean;
  log: Logger;
}

const BATCH_SIZE = 500;

/** Reads a topic in a consumer group. An offset is committed only once all before it is stored or dead-lettered. */
export class TopicReader {
  private member?: Member;

  constructor(
    private readonly settings: KafkaSettings,
    private readonly options: ReaderOptions,
  ) {}

  /** Waits out brokers that are away. Rejects only with a SetupError. */
  async run(): Promise<void> {
    const { signal, log } = this.options;
    const stopped = once(signal, 'abort');
    let failures = 0;
    while (!signal.aborted) {
      const member = (this.member = new Member(this.settings, log));
      const deadLetters = new DeadLetterWriter(this.settings);
      try {
        await Promise.race([member.join(), stopped]);
        while (!signal.aborted) {
          const fetched = await member.poll();
          if (!fetched) continue;
          for (const each of fetched) await this.storeAndCommit(each, member, deadLetters);
          failures = 0;
          if (this.options.untilCaughtUp && member.isCurrent && fetched.every(({ next, end }) => next >= end))
            return;
        }
      } catch (error) {
        if (signal.aborted) return;
        const refusal = asRefusal(error);
        if (refusal) throw refusal;
        log.warn({ cause: describeFailure(error) }, 'joining the group again');
      } finally {
        this.member = undefined;
        await Promise.all([member.close(), deadLetters.close()]);
      }
      await backOff(failures++, signal);
    }
  }

  /** By partition, of those that this reader has. Undefined while the brokers do not answer. */
  async lag(): Promise<Map<number, number> | undefined> {
    return this.member?.lag().catch(() => undefined);
  }

  private async storeAndCommit(
    { partition, messages, next }: Fetched,
    member: Member,
    deadLetters: DeadLetterWriter,
  ): Promise<void> {
    const batches = messages.length > 0 ? chunks(messages, BATCH_SIZE) : [[]];
    for (const [index, batch] of batches.entries()) {
      if (this.options.signal.aborted || !member.isCurrent) return;
      if (batch.length > 0) await deadLetters.write(await this.options.store(batch));
      await member.commit(partition, batches[index + 1]?.[0]?.offset ?? next);
    }
  }
}
