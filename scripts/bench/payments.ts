// Payments over HTTP and from a Kafka topic, into one graph whose history grows.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { startBroker } from '../../test/kafka/broker.js';
import { idOf, plainCustomer, scramble, writeBackfill } from './customers.js';
import { CURRENT, environment, load, startKindred } from './kindred.js';
import type { Build, Kindred } from './kindred.js';
import { call, concurrently } from './measure.js';
import { run } from './processes.js';
import type { Run } from './run.js';

const SENDERS = 10_000;
const BATCH = 500;
const CONNECTIONS = 2;
const TURNS = 4;
const START = Date.now() - 20 * 60_000;

function payment(k: number): object {
  const sender = scramble(k, 20) % SENDERS;
  return {
    transaction_id: `t${k}`,
    sender_account_id: idOf(sender),
    amount: ((100 + (scramble(k, 21) % 20_000)) / 100).toFixed(2),
    currency: 'USD',
    event_time: new Date(START + k).toISOString(),
    region: `region-${sender % 8}`,
    store_id: `store-${sender % 200}`,
    // A card that came twice in a day would raise an alert, which is rare in life.
    card_fingerprint: `paid${k}`,
    device_id: plainCustomer(sender).device_id,
    status: 'completed',
  };
}

/** A service that knows the senders, and the payments that it has been sent. */
class Shop {
  private sent = 0;

  constructor(readonly kindred: Kindred) {}

  static async open(scratch: string, senders: string, build: Build): Promise<Shop> {
    const kindred = await startKindred(scratch, build);
    await load(kindred, senders);
    return new Shop(kindred);
  }

  nextBatch(): object[] {
    return Array.from({ length: BATCH }, () => payment(this.sent++));
  }

  /** Resolves to the seconds taken. */
  post(total: number): Promise<number> {
    const send = async (): Promise<void> => {
      const body = { payments: this.nextBatch() };
      const { counts } = await call<{ counts: { accepted: number } }>(this.kindred, '/v1/payments', body);
      assert.equal(counts.accepted, BATCH);
    };
    return concurrently(send, total / BATCH, CONNECTIONS);
  }

  async checkTotal(): Promise<void> {
    const { totals } = await call<{ totals: { count: number }[] }>(this.kindred, '/v1/payments/totals');
    assert.equal(totals[0]?.count, this.sent);
  }
}

/** Fills a topic, and resolves to the seconds that `kindred consume` runs for to store it. */
async function consume(
  shop: Shop,
  broker: Awaited<ReturnType<typeof startBroker>>,
  total: number,
): Promise<number> {
  const topic = await broker.createTopic({ partitions: CONNECTIONS });
  for (let done = 0; done < total; done += BATCH) {
    const raw = (each: object): object => ({
      raw: { value: Buffer.from(JSON.stringify(each)), partition: (done / BATCH) % CONNECTIONS },
    });
    await broker.send(topic, shop.nextBatch().map(raw));
  }
  const flags = ['--brokers', broker.plain, '--topic', topic, '--group', topic, '--until-caught-up'];
  const env = environment(shop.kindred.dataDir);
  return (await run(process.execPath, [CURRENT.main, 'consume', ...flags], { env })).seconds;
}

export async function benchPayments({ report, scratch, sizes, earlier }: Run): Promise<void> {
  const [small] = sizes;
  const senders = await writeBackfill(join(scratch, 'senders'), SENDERS);
  const ours = await Shop.open(scratch, senders, CURRENT);
  const theirs = earlier && (await Shop.open(scratch, senders, earlier));

  let [ourSeconds, theirSeconds] = [0, 0];
  for (const shop of [ours, theirs]) await shop?.post(small / 2);
  for (let turn = 0; turn < TURNS; turn++) {
    ourSeconds += await ours.post(small / TURNS);
    theirSeconds += (await theirs?.post(small / TURNS)) ?? 0;
  }
  await theirs?.kindred.stop();
  const against: [string, number] | undefined = earlier && [
    `${earlier.name} over HTTP, at the smaller size`,
    small / theirSeconds,
  ];
  const add = (work: string, size: number, seconds: number): void =>
    report.add({ work, size, unit: '/s', ours: size / seconds, against, least: against && 2 });

  const broker = await startBroker();
  try {
    for (const size of sizes) {
      add('Payments over HTTP', size, size === small ? ourSeconds : await ours.post(size));
      add('Payments from Kafka', size, await consume(ours, broker, size));
    }
  } finally {
    await broker.stop();
  }
  await ours.checkTotal();
}
