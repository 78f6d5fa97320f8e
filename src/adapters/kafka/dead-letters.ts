import { ProduceAcks, Producer } from '@platformatic/kafka';
import type { MessageToProduce } from '@platformatic/kafka';
import { clientOptions, disconnect, hasCode } from './client.js';
import type { KafkaSettings } from './client.js';
import type { Message } from './fetch.js';

export interface DeadLetter {
  message: Message;
  code: string;
  /** Quotes nothing of the message. */
  cause: string;
}

const OWN_HEADER = /^kindred\./;
/** A topic may take less than its source did, or insist on a key. */
const NOT_TAKEN = ['MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE', 'INVALID_RECORD'];

export class DeadLetterWriter {
  private readonly producer: Producer;

  constructor(private readonly settings: KafkaSettings) {
    this.producer = new Producer(clientOptions(settings));
  }

  /** Resolves once every replica in sync has them all. */
  async write(letters: readonly DeadLetter[]): Promise<void> {
    if (letters.length === 0) return;
    const { deadLetterCopies } = this.settings;
    try {
      await this.send(letters.map((letter) => (deadLetterCopies ? this.copy(letter) : this.pointer(letter))));
    } catch (error) {
      if (!hasCode(error, ...NOT_TAKEN)) throw error;
      if (letters.length === 1) await this.send(letters.map((letter) => this.pointer(letter)));
      else for (const letter of letters) await this.write([letter]);
    }
  }

  close(): Promise<void> {
    return disconnect(this.producer);
  }

  private async send(messages: MessageToProduce[]): Promise<void> {
    await this.producer.send({ messages, acks: ProduceAcks.ALL });
  }

  /** The message as it came, so that it can be mended and sent again. */
  private copy(letter: DeadLetter): MessageToProduce {
    const { key, value, headers } = letter.message;
    const theirs = headers.flatMap(([name, text]): [Buffer, Buffer][] =>
      name && !OWN_HEADER.test(name.toString()) ? [[name, text ?? Buffer.alloc(0)]] : [],
    );
    return {
      topic: this.settings.deadLetterTopic,
      key: key ?? undefined,
      value: value ?? undefined,
      headers: new Map([...theirs, ...this.headers(letter)]),
    };
  }

  /** Says where the message is, and holds none of it. */
  private pointer(letter: DeadLetter): MessageToProduce {
    const { topic, deadLetterTopic } = this.settings;
    return {
      topic: deadLetterTopic,
      key: Buffer.from(`${topic}/${letter.message.partition}/${letter.message.offset}`),
      value: Buffer.alloc(0),
      headers: new Map(this.headers(letter, { omitted: true })),
    };
  }

  private headers(
    { message: { partition, offset }, code, cause }: DeadLetter,
    more = {},
  ): [Buffer, Buffer][] {
    return Object.entries({ code, cause, topic: this.settings.topic, partition, offset, ...more }).map(
      ([name, value]) => [Buffer.from(`kindred.${name}`), Buffer.from(String(value))],
    );
  }
}
