import { isIP } from 'node:net';
import { types } from 'node:util';
import { Base, ProtocolError } from '@platformatic/kafka';
import type { BaseOptions } from '@platformatic/kafka';
import { SetupError } from '../../domain/common/problem.js';

export interface KafkaSettings {
  /** Each as `host:port`. */
  brokers: string[];
  topic: string;
  group: string;
  deadLetterTopic: string;
  /** Whether a dead letter carries the message, or only says where it is. */
  deadLetterCopies: boolean;
  /** Where a group with no committed offset starts. */
  start: 'earliest' | 'latest';
  sessionTimeoutMs: number;
  /** In PEM. */
  tls?: { ca?: string; cert?: string; key?: string };
  sasl?: { mechanism: 'PLAIN' | 'SCRAM-SHA-256' | 'SCRAM-SHA-512'; username: string; password: string };
}

const REPLY_WITHIN_MS = 15_000;

export function clientOptions({ brokers, tls, sasl, sessionTimeoutMs }: KafkaSettings): BaseOptions {
  return {
    clientId: 'kindred',
    bootstrapBrokers: brokers,
    tls,
    // Hosted clusters route by the server's name, which must not be an address.
    tlsServerName: !brokers.some((broker) => isIP(broker.replace(/:\d+$|[[\]]/g, ''))),
    sasl,
    connectTimeout: REPLY_WITHIN_MS,
    timeout: REPLY_WITHIN_MS,
    // Joining waits for a dead member's session to end.
    requestTimeout: sessionTimeoutMs + REPLY_WITHIN_MS,
    // The library's own retries keep asking a coordinator that has moved. Ours start afresh.
    retries: 0,
  };
}

/** Ends a client's connections, with no farewell that a broker might not answer. */
export function disconnect(client: Base): Promise<void> {
  return Base.prototype.close.call(client).catch(() => undefined);
}

/** An error and all that lies behind it, the deepest last. */
function causesOf(error: unknown): Error[] {
  if (!types.isNativeError(error)) return [];
  const behind: unknown[] = error instanceof AggregateError ? error.errors : [error.cause];
  return [error, ...behind.flatMap(causesOf)];
}

/** Kafka's names for errors, such as `NOT_COORDINATOR`, and Node's, such as `ECONNREFUSED`. */
function codesOf(error: unknown): string[] {
  return causesOf(error).flatMap((cause) => {
    const { apiId, code } = cause as { apiId?: string; code?: string };
    return (cause instanceof ProtocolError ? apiId : code) ?? [];
  });
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codesOf(error).some((code) => codes.includes(code));
}

/** The library's and the broker's words name hosts and topics, and never quote a message. */
export function describeFailure(error: unknown): string {
  return causesOf(error).at(-1)?.message.trim().replace(/\.$/, '') || (codesOf(error).at(-1) ?? 'unknown');
}

const REFUSALS: [code: RegExp, remedy: string][] = [
  [/^SASL_AUTHENTICATION_FAILED$/, 'Check KINDRED_KAFKA_USERNAME and KINDRED_KAFKA_PASSWORD.'],
  [/^(UNSUPPORTED_SASL_MECHANISM|ILLEGAL_SASL_STATE)$/, 'Check KINDRED_KAFKA_SASL.'],
  [/^ERR_TLS_CERT_ALTNAME_INVALID$/, 'Name the brokers as their certificates do.'],
  [/^ERR_SSL_.*(CERTIFICATE|UNKNOWN_CA)/, 'Check KINDRED_KAFKA_CERT and KINDRED_KAFKA_KEY.'],
  [/SELF_SIGNED|^UNABLE_TO_(VERIFY|GET_ISSUER)/, "Set KINDRED_KAFKA_CA to the brokers' authority."],
  [
    /_AUTHORIZATION_FAILED$/,
    'Kindred needs to read the topic and the group, and to write the dead-letter topic.',
  ],
  [/^INVALID_SESSION_TIMEOUT$/, 'Check KINDRED_KAFKA_SESSION_TIMEOUT_MS.'],
  [/^INCONSISTENT_GROUP_PROTOCOL$/, 'Another program uses this group. Give Kindred its own.'],
];

/** A failure that no waiting cures, with its remedy. */
export function asRefusal(error: unknown): SetupError | undefined {
  if (error instanceof SetupError) return error;
  const codes = codesOf(error);
  const [, remedy] = REFUSALS.find(([pattern]) => codes.some((code) => pattern.test(code))) ?? [];
  return remedy ? new SetupError(`Kafka cannot be used: ${describeFailure(error)}. ${remedy}`) : undefined;
}
