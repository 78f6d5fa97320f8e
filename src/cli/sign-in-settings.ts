import { z } from 'zod';
import { isLoopback } from '../app/contract/settings.js';
import type { SignInSettings } from '../app/contract/settings.js';
import { SetupError } from '../domain/common/problem.js';
import { listOf, readVariables, webAddress, wholeNumber } from './variables.js';
import type { Environment } from './variables.js';

const secureAddress = webAddress.refine((text) => {
  const { protocol, hostname, search, hash } = new URL(text);
  return (protocol === 'https:' || isLoopback(hostname.replace(/^\[|]$/g, ''))) && search + hash === '';
}, 'must be an https:// URL with no query, or an http:// one on loopback');

/** A group's name may hold colons, so the role is what follows the last. */
const groupRole = z
  .string()
  .regex(/^.+:\s*(reviewer|ops)$/, 'must be group:reviewer or group:ops')
  .transform((text) => ({
    group: text.slice(0, text.lastIndexOf(':')).trim(),
    role: text.endsWith('ops') ? ('ops' as const) : ('reviewer' as const),
  }));

const needed = z.object({
  KINDRED_OIDC_ISSUER: secureAddress.optional(),
  KINDRED_OIDC_CLIENT_ID: z.string().optional(),
  KINDRED_OIDC_ROLES: listOf(groupRole).optional(),
  KINDRED_PUBLIC_URL: secureAddress.transform((text) => new URL(text).href.replace(/\/*$/, '/')).optional(),
});

const variables = needed.extend({
  KINDRED_OIDC_CLIENT_SECRET: z.string().optional(),
  KINDRED_OIDC_SCOPES: z
    .string()
    .refine(
      (text) => text.split(' ').includes('openid'),
      'must have openid among its scopes, with spaces between',
    )
    .optional(),
  KINDRED_OIDC_GROUPS_CLAIM: z.string().default('groups'),
  KINDRED_OIDC_NAME_CLAIM: z.string().default('name'),
  KINDRED_SESSION_HOURS: wholeNumber(1, 720).default(10),
});

/** Undefined if none is given. Half of them is an error, or a service meant to be closed could start open. */
export function readSignInSettings(env: Environment): SignInSettings | undefined {
  const values = readVariables(variables, env);
  const { KINDRED_OIDC_ISSUER: issuer, KINDRED_OIDC_CLIENT_ID: clientId } = values;
  const { KINDRED_OIDC_ROLES: roles, KINDRED_PUBLIC_URL: publicUrl } = values;
  if (!issuer && !clientId && !roles && !values.KINDRED_OIDC_CLIENT_SECRET) return undefined;
  if (!issuer || !clientId || !roles || !publicUrl) {
    const missing = needed.keyof().options.filter((name) => values[name] === undefined);
    throw new SetupError(`Signing in with OpenID Connect also needs ${missing.join(', ')}.`);
  }
  return {
    issuer,
    clientId,
    roles,
    publicUrl,
    clientSecret: values.KINDRED_OIDC_CLIENT_SECRET,
    scopes: values.KINDRED_OIDC_SCOPES,
    groupsClaim: values.KINDRED_OIDC_GROUPS_CLAIM,
    nameClaim: values.KINDRED_OIDC_NAME_CLAIM,
    sessionHours: values.KINDRED_SESSION_HOURS,
  };
}
