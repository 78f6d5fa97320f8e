import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { Counter, Gauge, Registry } from 'prom-client';

const OUTCOMES = ['accepted', 'duplicate', 'updated', 'dead_letter'] as const;
type Outcome = (typeof OUTCOMES)[number];

/** A report matters most when the brokers are slow, so it does not wait long for them. */
const LAG_WITHIN_MS = 3000;

/** What a consumer has done and how far behind it is, for the log and for Prometheus. */
export class Progress {
  /** For the graph, or the service. */
  isWaiting = false;
  readonly counts: Record<Outcome, number> = { accepted: 0, duplicate: 0, updated: 0, dead_letter: 0 };

  constructor(private readonly readLag: () => Promise<Map<number, number> | undefined>) {}

  count(outcome: Outcome, messages = 1): void {
    this.counts[outcome] += messages;
  }

  async report(log: Logger): Promise<void> {
    const lags = await this.lag();
    const lag = lags ? [...lags.values()].reduce((sum, each) => sum + each, 0) : null;
    const partitions = Object.fromEntries(lags ?? []);
    log.info({ lag, partitions, waiting: this.isWaiting, ...this.counts }, 'lag');
  }

  /** In Prometheus's text format. */
  async metrics(): Promise<string> {
    const registry = new Registry();
    const registers = [registry];
    const lag = new Gauge({
      name: 'kindred_kafka_lag',
      help: 'Offsets not yet stored, in each partition held.',
      labelNames: ['partition'],
      registers,
    });
    for (const [partition, offsets] of (await this.lag()) ?? []) lag.set({ partition }, offsets);
    const messages = new Counter({
      name: 'kindred_kafka_messages_total',
      help: 'Messages read, by what became of them.',
      labelNames: ['outcome'],
      registers,
    });
    for (const outcome of OUTCOMES) messages.inc({ outcome }, this.counts[outcome]);
    const help = '1 while the graph or the service is away.';
    new Gauge({ name: 'kindred_kafka_waiting', help, registers }).set(Number(this.isWaiting));
    return registry.metrics();
  }

  private lag(): Promise<Map<number, number> | undefined> {
    return Promise.race([this.readLag(), sleep(LAG_WITHIN_MS, undefined, { ref: false })]);
  }
}
