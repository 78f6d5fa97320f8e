// The console's way in and out. These are for browsers, so they are no part of the API's contract.
import express from 'express';
import type { Request, Response, Router } from 'express';
import { z } from 'zod';
import type { Context } from '../app/contract/context.js';
import type { SignInSettings } from '../app/contract/settings.js';
import { HOUR_MS } from '../app/jobs/periodic.js';
import type { Provider } from '../app/sessions/provider.js';
import { endSession, startSession } from '../app/sessions/sessions.js';
import { GraphError } from '../store/connection/types.js';
import { requireOwnPage } from './auth.js';
import { Cookie } from './cookies.js';

/** The console has words for each. */
type Failure = 'expired' | 'refused' | 'no_role' | 'provider' | 'unavailable';

const ATTEMPT_MS = 600_000;
/** Only a page of the console, so that a link cannot send someone elsewhere by way of a sign-in. */
const page = z
  .string()
  .max(1000)
  .regex(/^#\/[!-~]*$/)
  .catch('');
const attemptSchema = z.object({ state: z.string(), nonce: z.string(), verifier: z.string(), page });

function parseAttempt(text = ''): z.infer<typeof attemptSchema> | undefined {
  try {
    return attemptSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

export function signInRoutes(context: Context): Router {
  const { signIn, apiKeys } = context.settings;
  const router = express.Router().use('/auth', (_request, response, next) => {
    response.set({ 'cache-control': 'no-store', 'referrer-policy': 'no-referrer' });
    next();
  });
  router.get('/auth/methods', (_request, response) =>
    response.json({ provider: signIn !== undefined, keys: apiKeys.length > 0 }),
  );
  return signIn ? router.use(providerRoutes(context, signIn)) : router;
}

function providerRoutes({ graph, log, settings: { timeoutMs } }: Context, settings: SignInSettings): Router {
  const session = new Cookie(settings, 'session');
  const attempt = new Cookie(settings, 'attempt');
  const signedOut = new Cookie(settings, 'signed-out');
  let loaded: Promise<Provider> | undefined;
  const provider = (): Promise<Provider> =>
    (loaded ??= import('../app/sessions/provider.js').then(({ Provider }) => new Provider(settings)));

  function fail(response: Response, failure: Failure, cause?: unknown): void {
    // Codes only: a message can quote a person's claims.
    const { code, error, cause: inner } = Object(cause) as { code?: string; error?: string; cause?: unknown };
    const { code: network } = Object(inner) as { code?: string };
    log.warn({ failure, code: code ?? network, error: error?.slice(0, 64) }, 'sign-in failed');
    // Or the provider would go on sending the same account back.
    if (failure === 'no_role') signedOut.set(response, 'true', ATTEMPT_MS);
    response.redirect(303, `${settings.publicUrl}#/?failed=${failure}`);
  }

  async function begin(request: Request, response: Response): Promise<void> {
    const begun = await (await provider()).begin(signedOut.read(request) !== undefined);
    attempt.set(
      response,
      JSON.stringify({ ...begun.attempt, page: page.parse(request.query.page) }),
      ATTEMPT_MS,
    );
    response.redirect(303, begun.url.href);
  }

  async function finish(request: Request, response: Response): Promise<void> {
    const begun = parseAttempt(attempt.read(request));
    if (!begun || begun.state !== request.query.state) return fail(response, 'expired');
    attempt.clear(response);
    const { search } = new URL(request.originalUrl, settings.publicUrl);
    const person = await (await provider()).finish(search, begun);
    const token = await startSession(graph.within(timeoutMs), settings, person);
    if (token === undefined) return fail(response, 'no_role');
    session.set(response, token, settings.sessionHours * HOUR_MS);
    signedOut.clear(response);
    response.redirect(303, settings.publicUrl + begun.page);
  }

  const router = express.Router();
  for (const [path, step] of Object.entries({ '/auth/sign-in': begin, '/auth/callback': finish })) {
    router.get(path, (request, response) => {
      response.locals.route = path;
      return step(request, response).catch((error: unknown) => {
        const isRefused = request.query.error === 'access_denied';
        fail(
          response,
          error instanceof GraphError ? 'unavailable' : isRefused ? 'refused' : 'provider',
          error,
        );
      });
    });
  }
  return router.post('/auth/sign-out', async (request, response) => {
    response.locals.route = '/auth/sign-out';
    requireOwnPage(request, settings);
    const token = session.read(request);
    if (token !== undefined) await endSession(graph.within(timeoutMs), token);
    session.clear(response);
    // The provider's own session goes on, so it must ask whoever sits here next.
    signedOut.set(response, 'true', 30 * 24 * HOUR_MS);
    response.status(204).end();
  });
}
