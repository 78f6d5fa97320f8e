import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { z } from 'zod';
import type { KafkaSettings } from '../../adapters/kafka/client.js';
import { SetupError } from '../../domain/common/problem.js';
import { listOf, readVariables, wholeNumber } from '../variables.js';

export interface ConsumerSettings extends KafkaSettings {
  metricsPort?: number;
}

/** Each stands in for its variable. */
export type ConsumerFlags = Partial<Record<'brokers' | 'topic' | 'group' | 'deadLetterTopic', string>>;

const MECHANISMS = ['PLAIN', 'SCRAM-SHA-256', 'SCRAM-SHA-512'] as const;
const TOPIC_RULE = "must be a topic's name: up to 249 letters, digits, dots, hyphens and underscores";

const topicName = (schema = z.string()): z.ZodString => schema.regex(/^[\w.-]{1,249}$/, TOPIC_RULE);
const yesOrNo = z.stringbool('must be true or false');

const broker = z
  .string()
  .refine(
    (text) => /^([\w.-]+|\[[\da-f:]+]):\d+$/i.test(text) && URL.canParse(`kafka://${text}`),
    'must be host:port',
  );

const pemFile = z.string().transform((file, context) => {
  try {
    const text = readFileSync(file, 'utf8');
    if (text.includes('-----BEGIN ')) return text;
    context.issues.push({
      code: 'custom',
      input: file,
      message: 'must name a file in PEM, not JKS or PKCS #12',
    });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    context.issues.push({
      code: 'custom',
      input: file,
      message: `names a file that cannot be read (${code})`,
    });
  }
  return z.NEVER;
});

const variables = z.object({
  KINDRED_KAFKA_BROKERS: z.string('or --brokers must be given').pipe(listOf(broker)),
  KINDRED_KAFKA_TOPIC: topicName(z.string('or --topic must be given')),
  KINDRED_KAFKA_GROUP: z.string().max(255, 'must have at most 255 characters').default('kindred'),
  KINDRED_KAFKA_DEAD_LETTER_TOPIC: topicName().optional(),
  KINDRED_KAFKA_DEAD_LETTER_COPIES: yesOrNo.default(true),
  KINDRED_KAFKA_START: z.enum(['earliest', 'latest'], 'must be earliest or latest').default('earliest'),
  KINDRED_KAFKA_SESSION_TIMEOUT_MS: wholeNumber(1000, 1_800_000).default(45_000),
  KINDRED_KAFKA_METRICS_PORT: wholeNumber(0, 65535).optional(),
  KINDRED_KAFKA_TLS: yesOrNo.optional(),
  KINDRED_KAFKA_CA: pemFile.optional(),
  KINDRED_KAFKA_CERT: pemFile.optional(),
  KINDRED_KAFKA_KEY: pemFile.optional(),
  KINDRED_KAFKA_SASL: z
    .string()
    .toUpperCase()
    .pipe(z.enum(MECHANISMS, `must be one of ${MECHANISMS.join(', ')}`))
    .optional(),
  KINDRED_KAFKA_USERNAME: z.string().optional(),
  KINDRED_KAFKA_PASSWORD: z.string().optional(),
});
type Values = z.output<typeof variables>;

function saslOf(values: Values): KafkaSettings['sasl'] {
  const { KINDRED_KAFKA_SASL: mechanism, KINDRED_KAFKA_USERNAME: username } = values;
  const { KINDRED_KAFKA_PASSWORD: password } = values;
  if (mechanism && username && password) return { mechanism, username, password };
  if (mechanism ?? username ?? password)
    throw new SetupError(
      'KINDRED_KAFKA_SASL, KINDRED_KAFKA_USERNAME and KINDRED_KAFKA_PASSWORD go together.',
    );
  return undefined;
}

function tlsOf(values: Values): KafkaSettings['tls'] {
  const { KINDRED_KAFKA_CA: ca, KINDRED_KAFKA_CERT: cert, KINDRED_KAFKA_KEY: key } = values;
  const hasFiles = (ca ?? cert ?? key) !== undefined;
  // A password travels unencrypted only if that was asked for.
  if (!(values.KINDRED_KAFKA_TLS ?? (hasFiles || values.KINDRED_KAFKA_SASL))) {
    if (hasFiles) throw new SetupError('KINDRED_KAFKA_TLS is false, but a certificate or key is given.');
    return undefined;
  }
  if (!cert !== !key) throw new SetupError('KINDRED_KAFKA_CERT and KINDRED_KAFKA_KEY go together.');
  try {
    createSecureContext({ cert, key });
  } catch {
    throw new SetupError('KINDRED_KAFKA_KEY must be the key of KINDRED_KAFKA_CERT, with no passphrase.');
  }
  return { ca, cert, key };
}

export function readConsumerSettings(
  env: Record<string, string | undefined>,
  flags: ConsumerFlags = {},
): ConsumerSettings {
  const values = readVariables(variables, {
    ...env,
    KINDRED_KAFKA_BROKERS: flags.brokers ?? env.KINDRED_KAFKA_BROKERS,
    KINDRED_KAFKA_TOPIC: flags.topic ?? env.KINDRED_KAFKA_TOPIC,
    KINDRED_KAFKA_GROUP: flags.group ?? env.KINDRED_KAFKA_GROUP,
    KINDRED_KAFKA_DEAD_LETTER_TOPIC: flags.deadLetterTopic ?? env.KINDRED_KAFKA_DEAD_LETTER_TOPIC,
  });
  const topic = values.KINDRED_KAFKA_TOPIC;
  const deadLetterTopic = values.KINDRED_KAFKA_DEAD_LETTER_TOPIC ?? `${topic}.dead-letters`;
  if (deadLetterTopic === topic)
    throw new SetupError('The dead-letter topic must not be the topic of payments.');
  return {
    brokers: values.KINDRED_KAFKA_BROKERS,
    topic,
    group: values.KINDRED_KAFKA_GROUP,
    deadLetterTopic,
    deadLetterCopies: values.KINDRED_KAFKA_DEAD_LETTER_COPIES,
    start: values.KINDRED_KAFKA_START,
    sessionTimeoutMs: values.KINDRED_KAFKA_SESSION_TIMEOUT_MS,
    metricsPort: values.KINDRED_KAFKA_METRICS_PORT,
    tls: tlsOf(values),
    sasl: saslOf(values),
  };
}
