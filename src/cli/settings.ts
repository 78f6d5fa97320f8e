import { isIP } from 'node:net';
import { resolve } from 'node:path';
import { z } from 'zod';
import { DEFAULT_WALK_LIMIT } from '../domain/clusters/cluster.js';
import { SetupError } from '../domain/common/problem.js';
import { LOG_LEVELS } from '../adapters/runtime/log.js';
import { isLoopback, ROLES } from '../app/contract/settings.js';
import type { Settings } from '../app/contract/settings.js';
import { parseLocation } from '../adapters/files/location.js';

/** The longest delay that a Node timer takes. */
const MAX_TIMER_MS = 2 ** 31 - 1;

export function wholeNumber(least: number, most: number): z.ZodType<number, string> {
  const message = `must be a whole number from ${least} to ${most}`;
  return z
    .string()
    .regex(/^\d+$/, message)
    .transform(Number)
    .refine((value) => value >= least && value <= most, message);
}

/** Errors give an entry's position, never its text, which may hold a secret. */
export function listOf<Entry>(entry: z.ZodType<Entry, string>): z.ZodType<Entry[], string> {
  return z
    .string()
    .transform((text) => text.split(',').flatMap((each) => each.trim() || []))
    .pipe(z.array(entry).min(1, 'has no entries'));
}

const endpoint = z
  .string()
  .refine((text) => /^wss?:\/\//i.test(text) && URL.canParse(text) && !text.includes('#'), {
    message: 'must be a WebSocket URL, such as wss://host:8182/gremlin',
  })
  .transform((text) => {
    const url = new URL(text);
    return url.pathname === '/' ? Object.assign(url, { pathname: '/gremlin' }).href : text;
  });

const apiKey = z
  .string()
  .regex(/^[^:]+:[^:]+:.+$/, 'must be name:role:secret')
  .transform((text) => {
    const [name = '', role = '', ...secret] = text.split(':');
    return { name: name.trim(), role: role.trim(), secret: secret.join(':').trim() };
  })
  .pipe(
    z.object({
      name: z.string(),
      role: z.enum(ROLES, `must have one of the roles ${ROLES.join(', ')}`),
      secret: z
        .string()
        .regex(/^[ -~]+$/, 'must have a secret of ASCII characters, since it travels in a header'),
    }),
  );

const variables = z.object({
  PORT: wholeNumber(0, 65535).default(8080),
  HOST: z
    .string()
    .transform((text) => text.replace(/^\[(.*)]$/, '$1'))
    .refine((text) => isIP(text) > 0 || /^[\w.-]+$/.test(text), 'must be an IP address or a host name')
    .default('127.0.0.1'),
  KINDRED_DATA_DIR: z.string().default('.kindred'),
  KINDRED_GREMLIN_URL: endpoint.optional(),
  KINDRED_READER_URL: endpoint.optional(),
  KINDRED_POLICY: z.string().optional(),
  KINDRED_LOCATIONS: listOf(
    z
      .string()
      .refine(
        (text) => text.includes('://') && parseLocation(text),
        'must be an s3://bucket/prefix or a file:///folder',
      ),
  ).default([]),
  KINDRED_API_KEYS: listOf(apiKey)
    .refine(
      (keys) => new Set(keys.map((key) => key.secret)).size === keys.length,
      'gives two keys one secret',
    )
    .default([]),
  KINDRED_WALK_LIMIT: wholeNumber(1, 1_000_000).default(DEFAULT_WALK_LIMIT),
  KINDRED_TIMEOUT_MS: wholeNumber(1, MAX_TIMER_MS).default(5000),
  KINDRED_TYPE_LIMIT: wholeNumber(0, 10_000).default(128),
  KINDRED_IDENTIFIER_LIMIT: wholeNumber(1, 1_000_000).default(1000),
  KINDRED_BUSINESS_UNIT_LIMIT: wholeNumber(1, 1_000_000).default(1000),
  KINDRED_RATE_LIMIT: wholeNumber(1, 1_000_000_000).default(10_000),
  KINDRED_HASH_KEY: z.string().min(32, 'must have 32 characters or more').optional(),
  KINDRED_MASK_IDENTIFIERS: z.stringbool('must be true or false').default(false),
  KINDRED_LOG_LEVEL: z
    .string()
    .toLowerCase()
    .pipe(z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(', ')}`))
    .default('info'),
  KINDRED_HEAP: z
    .string()
    .regex(/^[1-9]\d*[mg]$/i, 'must be a size such as 512m or 4g')
    .optional(),
  KINDRED_POOL_SIZE: wholeNumber(1, 512).default(32),
  KINDRED_QUEUE_LIMIT: wholeNumber(0, 1_000_000).default(2000),
  KINDRED_NEPTUNE_CLUSTER: z
    .string()
    .regex(/^[a-z][a-z0-9-]{0,62}$/i, "must be a cluster's identifier, not its endpoint or ARN")
    .optional(),
  KINDRED_NEPTUNE_IAM: z.stringbool('must be true or false').optional(),
  KINDRED_NEPTUNE_LOAD_ROLE: z
    .string()
    .regex(/^arn:[\w-]+:iam::\d{12}:role\/[^\s,]+$/, "must be an IAM role's ARN")
    .optional(),
  KINDRED_NEPTUNE_STAGING: z
    .string()
    .refine(
      (text) => /^s3:\/\/\S+$/.test(text) && parseLocation(text),
      'must be an S3 prefix, such as s3://bucket/staging/',
    )
    .transform((text) => text.replace(/\/*$/, '/'))
    .optional(),
  KINDRED_NEPTUNE_QUERY_TIMEOUT_MS: wholeNumber(10, MAX_TIMER_MS).default(120_000),
});

function describeIssue({ path: [name, entry], message }: z.core.$ZodIssue): string {
  return `${String(name)}${typeof entry === 'number' ? ` entry ${entry + 1}` : ''} ${message}.`;
}

function findConflict(values: z.output<typeof variables>): string | undefined {
  if (values.KINDRED_API_KEYS.length === 0 && !isLoopback(values.HOST)) {
    return 'HOST is not a loopback address, so KINDRED_API_KEYS must be set.';
  }
  if (values.KINDRED_GREMLIN_URL) return undefined;
  if (values.KINDRED_READER_URL) return 'KINDRED_READER_URL needs KINDRED_GREMLIN_URL.';
  if (values.KINDRED_NEPTUNE_CLUSTER) return undefined;
  // Otherwise a deployment that forgot its cluster would quietly serve from an empty local graph.
  const stray = (
    ['KINDRED_NEPTUNE_IAM', 'KINDRED_NEPTUNE_LOAD_ROLE', 'KINDRED_NEPTUNE_STAGING'] as const
  ).find((name) => values[name]);
  return stray && `${stray} needs KINDRED_NEPTUNE_CLUSTER or KINDRED_GREMLIN_URL.`;
}

export function readVariables<Shape extends z.ZodRawShape>(
  schema: z.ZodObject<Shape>,
  env: Record<string, string | undefined>,
): z.output<z.ZodObject<Shape>> {
  const given = Object.keys(schema.shape).map((name) => [name, env[name]?.trim() || undefined]);
  const { data, error } = schema.safeParse(Object.fromEntries(given));
  if (error) throw new SetupError([...new Set(error.issues.map(describeIssue))].join(' '));
  return data;
}

export function readSettings(env: Record<string, string | undefined>): Settings {
  const values = readVariables(variables, env);
  const conflict = findConflict(values);
  if (conflict) throw new SetupError(conflict);
  return {
    port: values.PORT,
    host: values.HOST,
    dataDir: resolve(values.KINDRED_DATA_DIR),
    gremlinUrl: values.KINDRED_GREMLIN_URL,
    readerUrl: values.KINDRED_READER_URL,
    policyPath: values.KINDRED_POLICY,
    locations: values.KINDRED_LOCATIONS,
    apiKeys: values.KINDRED_API_KEYS,
    walkLimit: values.KINDRED_WALK_LIMIT,
    timeoutMs: values.KINDRED_TIMEOUT_MS,
    typeLimit: values.KINDRED_TYPE_LIMIT,
    identifierLimit: values.KINDRED_IDENTIFIER_LIMIT,
    businessUnitLimit: values.KINDRED_BUSINESS_UNIT_LIMIT,
    rateLimit: values.KINDRED_RATE_LIMIT,
    hashKey: values.KINDRED_HASH_KEY,
    maskIdentifiers: values.KINDRED_MASK_IDENTIFIERS,
    logLevel: values.KINDRED_LOG_LEVEL,
    heap: values.KINDRED_HEAP,
    poolSize: values.KINDRED_POOL_SIZE,
    queueLimit: values.KINDRED_QUEUE_LIMIT,
    neptune: {
      cluster: values.KINDRED_NEPTUNE_CLUSTER,
      iam: values.KINDRED_NEPTUNE_IAM,
      loadRole: values.KINDRED_NEPTUNE_LOAD_ROLE,
      staging: values.KINDRED_NEPTUNE_STAGING,
      queryTimeoutMs: values.KINDRED_NEPTUNE_QUERY_TIMEOUT_MS,
    },
  };
}

/** False when Kindred must start its own local server. */
export function namesRemoteGraph({ gremlinUrl, neptune }: Settings): boolean {
  return gremlinUrl !== undefined || neptune.cluster !== undefined;
}
