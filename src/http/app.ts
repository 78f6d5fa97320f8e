import { randomUUID } from 'node:crypto';
import express from 'express';
import type { NextFunction, Request, RequestHandler, Response } from 'express';
import type { Context } from '../app/contract/context.js';
import { Problem } from '../domain/common/problem.js';
import type { Route } from '../app/contract/route.js';
import { isOpen } from '../app/contract/settings.js';
import { authorizer, requireLocal } from './auth.js';
import type { Caller } from './auth.js';
import { bodyReader } from './body.js';
import { sendProblem } from './errors.js';
import { pages } from './pages.js';
import { droppedKeys, parseWith, queryReader } from './parse.js';
import { checkProtocol, endWithProblem, invalidHttp } from './protocol.js';
import { send, sendJson } from './send.js';
import type { App } from './server.js';
import { signInRoutes } from './sign-in.js';

const PROBES = new Set(['/healthz', '/readyz']);

const toExpressPath = (path: string): string => path.replace(/{(\w+)}/g, ':$1');

type Outcome = { id: string; method: string; route?: string; status: number; ms: number; actor?: string };

/** Logs a request by its route's pattern, since the URL is whatever a caller put in it. */
function record({ log, events }: Context, { id, method, route = 'other', status, ms, actor }: Outcome): void {
  events.emit('request', { method, route, status, seconds: ms / 1000 });
  const level = PROBES.has(route) && status === 200 ? 'debug' : 'info';
  log[level]({ request_id: id, method, route, status, ms: Math.round(ms * 10) / 10, actor }, 'request');
}

function observe(context: Context, request: Request, response: Response): void {
  const [started, id] = [performance.now(), randomUUID()];
  response.setHeader('x-request-id', id).setHeader('x-content-type-options', 'nosniff');
  response.on('close', () => {
    const { route, actor } = response.locals as Partial<Outcome>;
    // 499 is the custom for a caller who hung up.
    const status = response.writableEnded ? response.statusCode : 499;
    record(context, { id, method: request.method, route, status, ms: performance.now() - started, actor });
  });
}

function handler(route: Route, context: Context, authorize: ReturnType<typeof authorizer>): RequestHandler {
  const readQuery = queryReader(route);
  const readBody = route.body && bodyReader(route.maxBodyBytes);
  return async (request, response) => {
    response.locals.route = route.path;
    // A person's name stays out of the log.
    const note = ({ actor, isPerson }: Caller): void =>
      void (response.locals.actor = isPerson ? 'person' : actor);
    const caller = await authorize(request, route.role, note);
    note(caller);
    const params = parseWith(route.params, request.params, 'path');
    const query = readQuery(request.query);
    const raw = await readBody?.(request, response);
    const body = parseWith(route.body, raw, 'body');
    const graph = context.graph.within(context.settings.timeoutMs);
    const reply = await route.handle(
      { params, query, body, ...caller, unknownFields: droppedKeys(raw, body) },
      { ...context, graph },
    );
    if ('body' in reply) await sendJson(response, reply.status ?? 200, reply.body);
    else if ('text' in reply) send(response, reply.status ?? 200, reply.type, reply.text);
    else response.writeHead(reply.status).end();
  };
}

export function createApp(context: Context, routes: readonly Route[]): App {
  const app = express()
    .disable('x-powered-by')
    .use((request, _response, next) => {
      checkProtocol(request);
      if (isOpen(context.settings)) requireLocal(request);
      next();
    });
  const authorize = authorizer(context.settings, context.graph);
  for (const route of routes)
    app[route.method](toExpressPath(route.path), handler(route, context, authorize));
  for (const path of new Set(routes.map((route) => route.path))) {
    const allowed = routes
      .filter((route) => route.path === path)
      .map(({ method }) => method.toUpperCase())
      .join(', ');
    app.all(toExpressPath(path), (_request, response) => {
      response.setHeader('allow', allowed);
      throw new Problem(405, 'method_not_allowed', `This path takes ${allowed}.`);
    });
  }
  app
    .use(signInRoutes(context))
    .use(pages())
    .use(() => {
      throw new Problem(404, 'route_not_found', 'There is no such route. /docs lists them all.');
    })
    .use((error: unknown, _request: Request, response: Response, _next: NextFunction) =>
      sendProblem(response, error, context.log),
    );
  return {
    answer(incoming, outgoing) {
      const [request, response] = [incoming as Request, outgoing as Response];
      observe(context, request, response);
      // Express skips every handler when it cannot read the URL.
      app(request, response, () =>
        sendProblem(response, invalidHttp('The URL cannot be read.'), context.log),
      );
    },
    refuse(socket, problem) {
      const id = randomUUID();
      endWithProblem(socket, problem, id);
      record(context, { id, method: 'other', status: problem.status, ms: 0 });
    },
  };
}
