import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Logger } from 'pino';
import { isOpen } from '../../app/contract/settings.js';
import type { Settings } from '../../app/contract/settings.js';
import { Problem, SetupError } from '../../domain/common/problem.js';
import { authorizer, requireLocal } from '../../http/auth.js';
import { sendProblem } from '../../http/errors.js';
import { send } from '../../http/send.js';
import { listen } from '../../http/server.js';
import type { App, Listening } from '../../http/server.js';
import type { Progress } from './progress.js';

/** `/healthz` and `/metrics`, open to the same callers as the service's. */
export async function serveMetrics(
  port: number,
  progress: Progress,
  settings: Settings,
  log: Logger,
): Promise<Listening> {
  const authorize = authorizer(settings);
  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    response.setHeader('x-request-id', randomUUID());
    if (isOpen(settings)) requireLocal(request);
    const [path] = (request.url ?? '').split('?');
    if (path === '/healthz') return send(response, 200, 'application/json', '{"status":"ok"}');
    if (path !== '/metrics')
      throw new Problem(404, 'route_not_found', 'A consumer has /metrics and /healthz.');
    await authorize(request, 'ops', () => undefined);
    send(response, 200, 'text/plain; version=0.0.4', await progress.metrics());
  }
  const app: App = {
    answer: (request, response) =>
      void answer(request, response).catch((error: unknown) => sendProblem(response, error, log)),
    refuse: (socket) => socket.destroy(),
  };
  const server = await listen(app, { host: settings.host, port }).catch(({ message }: Error) => {
    throw new SetupError(message.replace('PORT', 'KINDRED_KAFKA_METRICS_PORT'));
  });
  log.info({ url: `${server.url}/metrics` }, 'serving metrics');
  return server;
}
