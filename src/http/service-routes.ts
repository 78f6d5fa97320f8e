import { z } from 'zod';
import { route } from '../app/contract/route.js';
import { ROLES } from '../app/contract/settings.js';
import type { Route } from '../app/contract/route.js';
import { readDirectory } from '../store/directory.js';
import { VERSION } from '../adapters/runtime/package.js';

const READY_WITHIN_MS = 2000;
const status = z.object({ status: z.literal('ok'), version: z.string() });
const OK = { body: { status: 'ok', version: VERSION } } as const;

export const serviceRoutes: Route[] = [
  route({
    method: 'get',
    path: '/healthz',
    operationId: 'getHealth',
    tag: 'Service',
    summary: 'Whether the process is up',
    role: 'anyone',
    reply: status,
    statuses: { 200: 'It is.' },
    handle: () => Promise.resolve(OK),
  }),
  route({
    method: 'get',
    path: '/readyz',
    operationId: 'getReadiness',
    tag: 'Service',
    summary: 'Whether the graph answers',
    role: 'anyone',
    reply: status,
    statuses: { 200: 'It does.', 503: 'It does not.' },
    async handle(_request, { graph }) {
      await readDirectory(graph.within(Math.min(READY_WITHIN_MS, graph.timeoutMs)));
      return OK;
    },
  }),
  route({
    method: 'get',
    path: '/v1/me',
    operationId: 'getCaller',
    tag: 'Service',
    summary: 'Read the name and role of the caller',
    role: 'any key',
    reply: z.object({
      name: z.string(),
      role: z.enum(ROLES),
      person: z.literal(true).optional().meta({ description: 'They have signed in, and use no key.' }),
    }),
    statuses: { 200: 'The key or the person. A service without keys calls everyone `local`.' },
    handle: ({ actor, role, isPerson }) => Promise.resolve({ body: { name: actor, role, person: isPerson } }),
  }),
];
