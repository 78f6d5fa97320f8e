import { isIP } from 'node:net';
import { resolve } from 'node:path';
import { z } from 'zod';
import { DEFAULT_WALK_LIMIT } from '../domain/clusters/cluster.js';
import { SetupError } from '../domain/common/problem.js';
import { LOG_LEVELS } from '../adapters/runtime/log.js';
import { isLoopback, ROLES } from '../app/contract/settings.js';
import type { Settings, Webhook } from '../app/contract/settings.js';
import { contains, parseLocation } from '../adapters/files/location.js';
import { FORMATS } from '../app/analysis/schemas.js';
import { isCron } from '../app/jobs/cron.js';
import { readSignInSettings } from './sign-in-settings.js';
import { listOf, readVariables, webAddress, wholeNumber } from './variables.js';
import type { Environment } from './variables.js';

/** The longest delay that a Node timer takes. */
const MAX_TIMER_MS = 2 ** 31 - 1;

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

/** Base64 of 24 to 64 bytes, as Standard Webhooks asks. */
const WEBHOOK_SECRET = /^(whsec_)?(?=.{32,88}$)([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$/;

const webhook = z
  .string()
  .regex(/^[\w-]{1,64}:[^:]+:\w+:.+$/, 'must be name:secret:url, with a name of letters, digits, - and _')
  .transform((text) => {
    const [name = '', secret = '', ...url] = text.split(':');
    return { name, secret, url: url.join(':') };
  })
  .pipe(
    z.object({
      name: z.string(),
      secret: z.string().regex(WEBHOOK_SECRET, 'must have a secret of whsec_ and 24 to 64 bytes in base64'),
      url: webAddress,
    }),
  );

/** Entries of one name are one webhook with several secrets, which is how a secret is changed. */
const webhooks = listOf(webhook)
  .refine(
    (all) => all.every(({ name, url }) => all.every((other) => other.name !== name || other.url === url)),
    'gives one name two addresses',
  )
  .transform((all): Webhook[] =>
    [...new Map(all.map(({ name, url }) => [name, url]))].map(([name, url]) => ({
      name,
      url,
      secrets: all.filter((each) => each.name === name).map(({ secret }) => secret),
    })),
  );

const location = z
  .string()
  .refine(
    (text) => text.includes('://') && parseLocation(text),
    'must be an s3://bucket/prefix or a file:///folder',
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
  KINDRED_LOCATIONS: listOf(location).default([]),
  KINDRED_API_KEYS: listOf(apiKey)
    .refine(
      (keys) => new Set(keys.map((key) => key.secret)).size === keys.length,
      'gives two keys one secret',
    )
    .default([]),
  KINDRED_WEBHOOKS: webhooks.default([]),
  KINDRED_WEBHOOK_TIMEOUT_MS: wholeNumber(100, 60_000).default(10_000),
  KINDRED_EVENT_DAYS: wholeNumber(1, 36_500).default(30),
  KINDRED_ANALYSIS_SCHEDULE: z
    .string()
    .refine(isCron, 'must be a cron expression, such as 0 3 * * *')
    .optional(),
  KINDRED_ANALYSIS_DESTINATION: location.optional(),
  KINDRED_ANALYSIS_FORMAT: z.enum(FORMATS, `must be one of ${FORMATS.join(', ')}`).default('csv'),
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

function isWithin(locations: readonly string[], place: string): boolean {
  const [inner, ...outers] = [place, ...locations].flatMap((text) => parseLocation(text) ?? []);
  return inner !== undefined && outers.some((outer) => contains(outer, inner));
}

function findConflict(values: z.output<typeof variables>, hasSignIn: boolean): string | undefined {
  if (values.KINDRED_API_KEYS.length === 0 && !hasSignIn && !isLoopback(values.HOST)) {
    return 'HOST is not a loopback address, so KINDRED_API_KEYS must be set.';
  }
  const destination = values.KINDRED_ANALYSIS_DESTINATION;
  if (destination && !values.KINDRED_ANALYSIS_SCHEDULE)
    return 'KINDRED_ANALYSIS_DESTINATION needs KINDRED_ANALYSIS_SCHEDULE.';
  if (destination && !isWithin(values.KINDRED_LOCATIONS, destination))
    return 'KINDRED_ANALYSIS_DESTINATION must be within KINDRED_LOCATIONS.';
  if (values.KINDRED_GREMLIN_URL) return undefined;
  if (values.KINDRED_READER_URL) return 'KINDRED_READER_URL needs KINDRED_GREMLIN_URL.';
  if (values.KINDRED_NEPTUNE_CLUSTER) return undefined;
  // Otherwise a deployment that forgot its cluster would quietly serve from an empty local graph.
  const stray = (
    ['KINDRED_NEPTUNE_IAM', 'KINDRED_NEPTUNE_LOAD_ROLE', 'KINDRED_NEPTUNE_STAGING'] as const
  ).find((name) => values[name]);
  return stray && `${stray} needs KINDRED_NEPTUNE_CLUSTER or KINDRED_GREMLIN_URL.`;
}

export function readSettings(env: Environment): Settings {
  const values = readVariables(variables, env);
  const signIn = readSignInSettings(env);
  const conflict = findConflict(values, signIn !== undefined);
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
    signIn,
    webhooks: values.KINDRED_WEBHOOKS,
    webhookTimeoutMs: values.KINDRED_WEBHOOK_TIMEOUT_MS,
    eventDays: values.KINDRED_EVENT_DAYS,
    analyses: {
      schedule: values.KINDRED_ANALYSIS_SCHEDULE,
      destination: values.KINDRED_ANALYSIS_DESTINATION,
      format: values.KINDRED_ANALYSIS_FORMAT,
    },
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
