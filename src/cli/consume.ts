import type { Command } from 'commander';
import type { ConsumeOptions } from './consume/run.js';

export function register(program: Command): void {
  program
    .command('consume')
    .summary('store payments from a Kafka topic')
    .description(
      'Store the JSON payments of a Kafka topic, until stopped. TLS, SASL and the other settings come from KINDRED_KAFKA_* in the environment: see docs/kafka.md.',
    )
    .option('--brokers <list>', 'host:port, with commas between (or KINDRED_KAFKA_BROKERS)')
    .option('--topic <name>', 'the topic of payments (or KINDRED_KAFKA_TOPIC)')
    .option('--group <name>', 'the consumer group (default: kindred)')
    .option(
      '--dead-letter-topic <name>',
      "where bad messages go (default: the topic's name and .dead-letters)",
    )
    .option('--until-caught-up', 'end at the end of the topic, with 2 if any message was bad')
    .option('--url <url>', 'store through this service, with a checkout or ops key of KINDRED_API_KEYS')
    .action(async (options: ConsumeOptions) => {
      const { runConsumer } = await import('./consume/run.js');
      process.exitCode = await runConsumer(options);
    });
}
