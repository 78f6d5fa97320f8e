import { sessionExpiry, startSession } from '../../src/app/sessions/sessions.js';
import { findRecords } from '../../src/store/records.js';
import { startService } from '../support/service.js';

const SITE = 'https://kindred.example.com';
const env = {
  KINDRED_PUBLIC_URL: SITE,
  KINDRED_OIDC_CLIENT_ID: 'kindred',
  KINDRED_OIDC_ROLES: 'fraud-team:reviewer,sre:ops',
};
const RITA = { subject: 'r1', name: 'Rita Okonkwo', groups: ['fraud-team', 'choir'] };

let [api, issuer] = [];
beforeAll(async () => {
  // It answers, but is no provider.
  issuer = await startService();
  api = await startService({ graph: issuer.graph, env: { ...env, KINDRED_OIDC_ISSUER: issuer.url } });
});
afterAll(() => api.stop().finally(issuer.stop));

async function cookieOf(person, change = {}) {
  const { graph, settings } = api.context;
  return `other=1; __Host-kindred-session=${await startSession(graph, { ...settings.signIn, ...change }, person)}`;
}
const me = (cookie) => api.request('get', '/v1/me', undefined, { cookie });
const browse = (path) => fetch(api.url + path, { redirect: 'manual' });

test('with sign-in and no keys, no one gets in unasked', async () => {
  expect((await api.get('/v1/audit')).status).toBe(401);
  expect((await me('__Host-kindred-session=made-up')).status).toBe(401);
  expect(await (await browse('/auth/methods')).json()).toEqual({ provider: true, keys: false });
});

test("a session makes changes only from the console's own pages, and within its role", async () => {
  const cookie = await cookieOf(RITA);
  const post = (path, origin?) =>
    api.request('post', path, { query: 'x' }, { cookie, ...(origin && { origin }) });
  for (const origin of [undefined, 'null', 'https://blog.example.com', 'http://kindred.example.com'])
    for (const path of ['/v1/search', '/auth/sign-out'])
      expect((await post(path, origin)).body.code).toBe('origin_not_allowed');
  expect((await post('/v1/search', SITE)).status).toBe(200);
  expect((await post('/v1/analyses', SITE)).body.code).toBe('forbidden');

  const { headers } = await post('/auth/sign-out', SITE);
  expect(headers.getSetCookie()[0]).toMatch(
    /^__Host-kindred-session=; Max-Age=0; Path=\/;.*HttpOnly; Secure; SameSite=Lax$/,
  );
  expect((await me(cookie)).status).toBe(401);
  expect(JSON.stringify(api.logs)).not.toMatch(/Rita/);
});

test('a session ends with its hours, or with its group, and the graph holds no token', async () => {
  const { graph } = api.context;
  const live = await cookieOf({ ...RITA, groups: ['fraud-team', 'sre', 'choir'] });
  expect((await me(live)).body).toEqual({ name: 'Rita Okonkwo', role: 'ops', person: true });
  expect((await me(await cookieOf(RITA, { sessionHours: 0 }))).status).toBe(401);
  const dropped = await cookieOf(RITA, { sessionHours: 1, roles: [{ group: 'choir', role: 'ops' }] });
  expect((await me(dropped)).status).toBe(401);

  await sessionExpiry.run(api.context, new AbortController().signal);
  const kept = await findRecords(graph, 'session', 'all', 10);
  expect(kept.map(({ body }) => body.groups).sort()).toEqual([['choir'], ['fraud-team', 'sre']]);
  expect(JSON.stringify(kept)).not.toContain(live.split('=').at(-1));
});

test.each([
  ['/auth/sign-in', 'provider'],
  ['/auth/callback?code=c&state=s', 'expired'],
])('%s, with no provider to answer, goes back to the console with the cause', async (path, failure) => {
  expect((await browse(path)).headers.get('location')).toBe(`${SITE}/#/?failed=${failure}`);
});
