import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Problem } from '../domain/common/problem.js';
import type { Route } from '../app/contract/route.js';
import type { Role } from '../app/contract/settings.js';
import { isLoopback, isOpen } from '../app/contract/settings.js';
import type { Settings, SignInSettings } from '../app/contract/settings.js';
import { readSession } from '../app/sessions/sessions.js';
import type { Graph } from '../store/graph.js';
import { Cookie } from './cookies.js';
import { rateLimiter } from './rate-limit.js';

export interface Caller {
  actor: string;
  role: Role;
  isPerson?: true;
}

const LOCAL: Caller = { actor: 'local', role: 'ops' };

// Looking up a hash takes no longer for a secret that is nearly right.
const hash = (secret: string): string => createHash('sha256').update(secret).digest('base64');

/** Who is calling, and what their requests are counted under. */
type Identify = (request: IncomingMessage) => Promise<[counted: string, Caller] | undefined>;

function byKey(keys: Settings['apiKeys']): Identify {
  const callers = new Map(keys.map(({ name, role, secret }) => [hash(secret), { actor: name, role }]));
  return ({ headers }) => {
    const [, secret] = /^Bearer +(.+)$/i.exec(headers.authorization ?? '') ?? [];
    if (secret === undefined) return Promise.resolve(undefined);
    const key = hash(secret);
    const caller = callers.get(key);
    if (!caller) throw new Problem(401, 'unauthorized', 'This API key is not known.');
    return Promise.resolve([key, caller]);
  };
}

function bySession(graph: Graph, settings: SignInSettings): Identify {
  const cookie = new Cookie(settings, 'session');
  return async (request) => {
    const token = cookie.read(request);
    if (token === undefined) return undefined;
    if (request.method !== 'GET' && request.method !== 'HEAD') requireOwnPage(request, settings);
    const person = await readSession(graph, settings, token);
    if (!person) throw new Problem(401, 'unauthorized', 'Your session has ended. Sign in again.');
    return [`person ${person.subject}`, { actor: person.name, role: person.role, isPerson: true }];
  };
}

/**
 * Admits a request whose key or session is known, is within its rate limit and has the role. `onKnown` hears of a caller
 * who may yet be refused. Sessions are in `graph`.
 */
export function authorizer(
  settings: Pick<Settings, 'apiKeys' | 'rateLimit' | 'signIn'>,
  graph?: Graph,
): (request: IncomingMessage, needed: Route['role'], onKnown: (caller: Caller) => void) => Promise<Caller> {
  const countRequest = rateLimiter(settings.rateLimit);
  const keyHolder = byKey(settings.apiKeys);
  const person = graph && settings.signIn && bySession(graph, settings.signIn);
  return async (request, needed, onKnown) => {
    if (isOpen(settings)) return LOCAL;
    if (needed === 'anyone') return { actor: 'anyone', role: 'checkout' };
    const known = (await keyHolder(request)) ?? (await person?.(request));
    if (!known)
      throw new Problem(401, 'unauthorized', 'Send an API key as "Authorization: Bearer <secret>".');
    const [counted, caller] = known;
    onKnown(caller);
    await countRequest(counted);
    if (needed === 'any key' || caller.role === 'ops' || caller.role === needed) return caller;
    throw new Problem(
      403,
      'forbidden',
      caller.isPerson
        ? `This needs the role ${needed}, and you have the role ${caller.role}.`
        : `This needs a key with the role ${needed}; yours has the role ${caller.role}.`,
    );
  };
}

/** A browser adds the session's cookie whichever page asks, but it also says which page that was. */
export function requireOwnPage({ headers }: IncomingMessage, { publicUrl }: SignInSettings): void {
  if (headers.origin !== new URL(publicUrl).origin)
    throw new Problem(
      403,
      'origin_not_allowed',
      `A session can make changes only from the console at ${publicUrl}.`,
    );
}

/** Without keys, any web page could reach the service through its visitor's browser, or a name that it rebinds. */
export function requireLocal({ headers: { host = '', origin } }: IncomingMessage): void {
  const name = /^(?:\[([\da-f:]+)]|(localhost|[\d.]+))(?::\d+)?$/i.exec(host);
  if (!isLoopback(name?.[1] ?? name?.[2] ?? '')) {
    throw new Problem(
      403,
      'host_not_allowed',
      'Without KINDRED_API_KEYS, the Host header must name a loopback address.',
    );
  }
  if (origin !== undefined && origin.toLowerCase() !== `http://${host.toLowerCase()}`) {
    throw new Problem(
      403,
      'origin_not_allowed',
      "Without KINDRED_API_KEYS, only the service's own pages may call it.",
    );
  }
}
