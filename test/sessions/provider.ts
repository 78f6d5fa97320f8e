import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { jest } from '@jest/globals';
import Provider from 'oidc-provider';
import { startService } from '../support/service.js';

const ACCOUNTS = {
  rita: { name: 'Rita Okonkwo', groups: ['staff', 'fraud-team'] },
  otto: { name: 'Otto <b>Väisälä</b>', groups: ['fraud-team', 'sre'] },
  nameless: { email: 'temp@example.com', groups: 'fraud-team' },
  guest: { name: 'Gus Guest', groups: ['staff'] },
};
const LOGIN_PAGE = `<!doctype html><title>Provider</title><link rel="icon" href="data:,">
<form method="post"><label>Account <input name="account"></label></form>`;

async function listen(handler, host = '127.0.0.1') {
  const server = createServer(handler);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => new Promise((resolve) => (server.close(resolve), server.closeAllConnections()));
  return { url: `http://${host}:${server.address().port}`, stop };
}

function openIdProvider(issuer, callback) {
  const key = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });
  // It warns that it keeps its state in memory.
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
  const provider = new Provider(issuer, {
    clients: [{ client_id: 'kindred', client_secret: 'a secret', redirect_uris: [callback] }],
    claims: { openid: ['sub'], profile: ['name'], email: ['email'], groups: ['groups'] },
    cookies: { keys: ['a key'] },
    jwks: { keys: [JSON.parse(JSON.stringify(key))] },
    features: { devInteractions: { enabled: false } },
    pkce: { required: () => true },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...ACCOUNTS[sub] }) }),
  });
  warn.mockRestore();
  const answer = provider.callback();
  return async (request, response) => {
    if (!request.url.startsWith('/interaction/')) return answer(request, response);
    if (request.method === 'GET') return response.setHeader('content-type', 'text/html').end(LOGIN_PAGE);
    const accountId = new URLSearchParams((await request.toArray()).join('')).get('account');
    if (!ACCOUNTS[accountId])
      return provider.interactionFinished(request, response, { error: 'access_denied' });
    const grant = new provider.Grant({ accountId, clientId: 'kindred' });
    grant.addOIDCScope('openid profile email groups');
    const result = { login: { accountId }, consent: { grantId: await grant.save() } };
    return provider.interactionFinished(request, response, result);
  };
}

/** A real provider on a site of its own, and two instances behind a balancer that takes turns between them. */
export async function startWithProvider() {
  let [turn, answer] = [0];
  const issuer = await listen((request, response) => answer(request, response), 'localhost');
  const balancer = await listen((request, response) => {
    const { method, headers } = request;
    const onward = forward(instances[turn++ % 2].url + request.url, { method, headers }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    request.pipe(onward.on('error', () => response.destroy()));
  });
  answer = openIdProvider(issuer.url, `${balancer.url}/auth/callback`);
  const env = {
    KINDRED_API_KEYS: 'oncall:ops:ops-key',
    KINDRED_PUBLIC_URL: balancer.url,
    KINDRED_OIDC_ISSUER: issuer.url,
    KINDRED_OIDC_CLIENT_ID: 'kindred',
    KINDRED_OIDC_CLIENT_SECRET: 'a secret',
    KINDRED_OIDC_ROLES: 'fraud-team:reviewer,sre:ops',
  };
  const api = await startService({ env, key: 'ops-key' });
  const instances = [api, await startService({ env, graph: api.graph })];
  return {
    api,
    env,
    instances,
    url: balancer.url,
    issuer: issuer.url,
    async stop() {
      for (const each of [balancer, issuer, ...instances.toReversed()]) await each.stop();
    },
  };
}
