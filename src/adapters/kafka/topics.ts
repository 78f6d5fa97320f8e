import { Admin } from '@platformatic/kafka';
import { SetupError } from '../../domain/common/problem.js';
import { asRefusal, clientOptions, describeFailure, disconnect, hasCode } from './client.js';
import type { KafkaSettings } from './client.js';

/** Tries the settings, so that a wrong one is told at once, and makes the dead-letter topic if there is none. */
export async function prepareTopics(settings: KafkaSettings): Promise<void> {
  const { brokers, topic, deadLetterTopic } = settings;
  const admin = new Admin(clientOptions(settings));
  try {
    const topics = await admin.listTopics().catch((error: unknown) => {
      throw (
        asRefusal(error) ??
        new SetupError(
          `No Kafka broker answers at ${brokers.join(', ')}: ${describeFailure(error)}. ` +
            'Check the address, and whether it wants KINDRED_KAFKA_TLS, KINDRED_KAFKA_SASL or KINDRED_KAFKA_CERT.',
        )
      );
    });
    if (!topics.includes(topic))
      throw new SetupError(`Kafka has no topic ${topic}, or does not let this user see it.`);
    if (topics.includes(deadLetterTopic)) return;
    // -1 asks for the cluster's default.
    await admin
      .createTopics({ topics: [deadLetterTopic], partitions: 1, replicas: -1 })
      .catch((error: unknown) => {
        if (hasCode(error, 'TOPIC_ALREADY_EXISTS')) return;
        throw new SetupError(
          `The dead-letter topic ${deadLetterTopic} cannot be made: ${describeFailure(error)}. Create it, or name another.`,
        );
      });
  } finally {
    await disconnect(admin);
  }
}
