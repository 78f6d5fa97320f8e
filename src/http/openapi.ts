import { OpenApiGeneratorV31, OpenAPIRegistry } from '@asteasolutions/zod-to-openapi';
import type { ResponseConfig, RouteConfig } from '@asteasolutions/zod-to-openapi';
import type { z } from 'zod';
import type { Route } from '../app/contract/route.js';
import { problemSchema } from '../app/contract/schemas.js';
import { VERSION } from '../adapters/runtime/package.js';

const INTRODUCTION = `Catches duplicate accounts and voucher abuse.

Any route may answer with a problem document: 400 for a bad request, 401 and 403 for a missing or weak key,
413 and 415 for a body that is too large or not JSON, 429 for a key past its rate limit, and 503 when the graph
fails. The last two come with \`Retry-After\`.`;

function response(route: Route, status: number, description: string): ResponseConfig {
  if (status >= 400)
    return { description, content: { 'application/problem+json': { schema: problemSchema } } };
  if (status === 204) return { description };
  const json = route.reply && { 'application/json': { schema: route.reply } };
  const text = Object.fromEntries(
    [route.textType ?? []].flat().map((type) => [type, { schema: { type: 'string' as const } }]),
  );
  return { description, content: { ...json, ...text } };
}

function operation(route: Route): RouteConfig {
  const { method, path, operationId, summary, role, body } = route;
  const statuses = Object.entries(route.statuses).map(
    ([status, text]) => [status, response(route, Number(status), text)] as const,
  );
  return {
    method,
    path,
    operationId,
    summary,
    description: [route.description, `Role: ${role}.`].filter(Boolean).join('\n\n'),
    tags: [route.tag],
    security: role === 'anyone' ? [] : [{ key: [] }],
    request: {
      params: route.params as z.ZodObject | undefined,
      query: route.query as z.ZodObject | undefined,
      body: body && {
        required: !body.safeParse({}).success,
        content: { 'application/json': { schema: body } },
      },
    },
    responses: { ...Object.fromEntries(statuses), default: response(route, 500, 'A problem.') },
  };
}

export function openApiDocument(routes: readonly Route[]): object {
  const registry = new OpenAPIRegistry();
  registry.registerComponent('securitySchemes', 'key', { type: 'http', scheme: 'bearer' });
  for (const route of routes) registry.registerPath(operation(route));
  const info = { title: 'Kindred', version: VERSION, description: INTRODUCTION };
  return new OpenApiGeneratorV31(registry.definitions).generateDocument({ openapi: '3.1.0', info });
}
