import { readSettings } from '../../src/cli/settings.js';
import { SECRET } from '../events/support.js';

const SIGN_IN = {
  KINDRED_OIDC_ISSUER: 'https://id.example.com',
  KINDRED_OIDC_CLIENT_ID: 'kindred',
  KINDRED_OIDC_ROLES: 'urn:fraud team:reviewer, sre:ops',
  KINDRED_PUBLIC_URL: 'https://kindred.example.com',
};

test('with sign-in, the service may face the network without keys', () => {
  expect(readSettings({ ...SIGN_IN, HOST: '0.0.0.0' }).signIn).toMatchObject({
    publicUrl: 'https://kindred.example.com/',
    roles: [
      { group: 'urn:fraud team', role: 'reviewer' },
      { group: 'sre', role: 'ops' },
    ],
  });
});

test.each([
  [{ KINDRED_OIDC_CLIENT_ID: 'k' }, 'needs KINDRED_OIDC_ISSUER, KINDRED_OIDC_ROLES, KINDRED_PUBLIC_URL.'],
  [{ ...SIGN_IN, KINDRED_OIDC_ISSUER: 'http://id.example.com' }, 'ISSUER must be an https:// URL'],
  [{ ...SIGN_IN, KINDRED_PUBLIC_URL: 'kindred.example.com' }, 'PUBLIC_URL must have an http:// or https://'],
  [{ ...SIGN_IN, KINDRED_OIDC_ROLES: 'shop:checkout' }, 'ROLES entry 1 must be group:reviewer or group:ops'],
  [{ KINDRED_WEBHOOKS: 'https://shop.example.com/hush' }, 'entry 1 must be name:secret:url'],
  [{ KINDRED_WEBHOOKS: 'shop:hush:https://shop.example.com' }, 'entry 1 must have a secret of whsec_'],
  [{ KINDRED_WEBHOOKS: `shop:${SECRET}:https://a:hush@shop.example.com` }, 'no user or password'],
  [{ KINDRED_WEBHOOKS: `shop:${SECRET}:ftp://shop.example.com` }, 'must have an http:// or https:// URL'],
  [{ KINDRED_WEBHOOKS: `a:${SECRET}:https://a.example,a:${SECRET}:https://b.example` }, 'two addresses'],
  [{ KINDRED_ANALYSIS_SCHEDULE: '3' }, 'must be a cron expression'],
  [{ KINDRED_ANALYSIS_SCHEDULE: '0 3 31 2 *' }, 'must be a cron expression'],
  [{ KINDRED_ANALYSIS_DESTINATION: 's3://out/' }, 'needs KINDRED_ANALYSIS_SCHEDULE'],
  [
    { KINDRED_ANALYSIS_SCHEDULE: '@daily', KINDRED_ANALYSIS_DESTINATION: 's3://out/' },
    'within KINDRED_LOCATIONS',
  ],
])('%j is refused, and no secret is quoted', (env, message) => {
  expect(() => readSettings(env)).toThrow(message);
  expect(() => readSettings(env)).not.toThrow(/hush/);
});
