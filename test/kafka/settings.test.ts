import { fileURLToPath } from 'node:url';
import { readConsumerSettings } from '../../src/cli/consume/settings.js';

const LEAST = { KINDRED_KAFKA_BROKERS: 'a:9092, [::1]:9093', KINDRED_KAFKA_TOPIC: 'paid' };
const SASL = { KINDRED_KAFKA_SASL: 'plain', KINDRED_KAFKA_USERNAME: 'u', KINDRED_KAFKA_PASSWORD: 'p' };

test('a flag wins over its variable, and the rest have defaults', () => {
  expect(readConsumerSettings(LEAST, { topic: 'other' })).toMatchObject({
    brokers: ['a:9092', '[::1]:9093'],
    topic: 'other',
    group: 'kindred',
    deadLetterTopic: 'other.dead-letters',
    start: 'earliest',
    tls: undefined,
  });
});

test('a password goes unencrypted only if that is asked for', () => {
  expect(readConsumerSettings({ ...LEAST, ...SASL }).tls).toBeDefined();
  expect(readConsumerSettings({ ...LEAST, ...SASL, KINDRED_KAFKA_TLS: 'false' }).tls).toBeUndefined();
});

test.each([
  [{ KINDRED_KAFKA_BROKERS: '' }, 'KINDRED_KAFKA_BROKERS or --brokers must be given.'],
  [{ KINDRED_KAFKA_BROKERS: 'a:1,SSL://b:2' }, 'KINDRED_KAFKA_BROKERS entry 2 must be host:port.'],
  [{ KINDRED_KAFKA_BROKERS: 'a:99999' }, 'must be host:port'],
  [{ KINDRED_KAFKA_TOPIC: 'a b' }, "KINDRED_KAFKA_TOPIC must be a topic's name"],
  [{ KINDRED_KAFKA_DEAD_LETTER_TOPIC: 'paid' }, 'must not be the topic of payments'],
  [{ ...SASL, KINDRED_KAFKA_SASL: 'GSSAPI' }, 'must be one of PLAIN, '],
  [{ ...SASL, KINDRED_KAFKA_SASL: '' }, 'go together'],
  [{ KINDRED_KAFKA_CA: 'absent.pem' }, 'KINDRED_KAFKA_CA names a file that cannot be read (ENOENT)'],
  [{ KINDRED_KAFKA_CA: fileURLToPath(new URL('pom.xml', import.meta.url)) }, 'must name a file in PEM'],
])('%j is refused by name', (env, message) => {
  expect(() => readConsumerSettings({ ...LEAST, ...env })).toThrow(message);
});
