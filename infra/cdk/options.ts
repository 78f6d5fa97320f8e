import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { isEngineFrom } from '../../src/adapters/neptune/engine.js';

export const PROJECT_ROOT = fileURLToPath(new URL('../..', import.meta.url));

export class OptionsError extends Error {}

const matching = (pattern: RegExp, what: string): z.ZodString =>
  z.string(`must be ${what}`).regex(pattern, `must be ${what}`);
const cidr = z.cidrv4('must be an IPv4 range, such as 10.0.0.0/16');
const whole = (least: number, most: number): z.ZodInt => {
  const message = `must be a whole number from ${least} to ${most}`;
  return z.int(message).min(least, message).max(most, message);
};
const identifier = matching(/^[a-z][\w:.-]*$/i, 'an identifier or an ARN');

const FIRST_ENGINE_WITH_GC = '1.4.3.0';

const fields = z.strictObject({
  certificateArn: matching(/^arn:[\w-]+:acm:[\w-]+:\d{12}:certificate\/[\w-]+$/, "an ACM certificate's ARN"),
  apiKeysSecretArn: matching(
    /^arn:[\w-]+:secretsmanager:[\w-]+:\d{12}:secret:[\w/+=.@-]+-[a-z\d]{6}$/i,
    "a secret's whole ARN, with the six characters that AWS adds",
  ),
  clientCidrs: z.array(cidr, 'must be a list of ranges').min(1, 'must list the ranges that may call Kindred'),
  stackName: matching(/^[a-z][a-z\d-]{0,39}$/i, 'up to 40 letters, digits and hyphens').default('Kindred'),
  vpcCidr: cidr.regex(/\/(1[6-9]|2[0-2])$/, 'must be from /16 to /22').default('10.42.0.0/16'),
  tasks: whole(2, 100).default(2),
  maxTasks: whole(2, 100).optional(),
  neptuneInstanceType: matching(/^db\.\w+\.\w+$/, 'a class such as db.r6g.large').default('db.r6g.large'),
  neptuneEngineVersion: matching(/^1\.[4-9]\.\d+\.\d+$/, 'a version from 1.4.0.0').default('1.4.8.0'),
  dictionaryGc: z
    .enum(['disabled', 'soft_delete', 'enabled'], 'must be disabled, soft_delete or enabled')
    .default('disabled'),
  backupDays: whole(1, 35).default(14),
  // No wildcard, since these go into an IAM policy, and no comma, since they go into a list.
  sources: z
    .array(
      matching(
        /^s3:\/\/[a-z\d][a-z\d.-]+[a-z\d](\/(?!\.\.?(\/|$))[\w=.+@-]+)*\/?$/,
        'a plain s3://bucket/prefix/',
      ),
      'must be a list of prefixes',
    )
    .default([]),
  policy: matching(/^[\w.-]+\.ya?ml$/, 'the name of a YAML file in policies/')
    .refine((name) => existsSync(join(PROJECT_ROOT, 'policies', name)), 'is not in policies/')
    .optional(),
  alarmEmail: z.email('must be an email address').optional(),
  restore: z
    .union(
      [
        z.strictObject({ snapshot: identifier }),
        z.strictObject({ cluster: identifier, time: z.iso.datetime() }),
      ],
      'must hold a snapshot, or a cluster and a time such as 2027-01-31T09:30:00Z',
    )
    .optional(),
});

const schema = fields
  .refine(({ tasks, maxTasks = tasks }) => maxTasks >= tasks, {
    path: ['maxTasks'],
    error: 'must be no less than tasks',
  })
  .refine(
    ({ dictionaryGc, neptuneEngineVersion }) =>
      dictionaryGc === 'disabled' || isEngineFrom(neptuneEngineVersion, FIRST_ENGINE_WITH_GC),
    { path: ['dictionaryGc'], error: `needs a neptuneEngineVersion from ${FIRST_ENGINE_WITH_GC}` },
  );

export type Options = z.output<typeof schema>;

/** Reads `context.kindred` of cdk.json. */
export function readOptions(given: unknown): Options {
  const { data, error } = schema.safeParse(given ?? {});
  if (data) return data;
  const lines = error.issues.map(({ path, message }) => `  ${['kindred', ...path].join('.')}: ${message}`);
  throw new OptionsError(['Set these in infra/cdk/cdk.json (see docs/deployment.md):', ...lines].join('\n'));
}
