import type { z } from 'zod';
import type { Context } from './context.js';
import type { Role } from './settings.js';

interface Request<Params, Query, Body> {
  params: Params;
  query: Query;
  body: Body;
  /** The name of the API key or of the person, for the audit trail. */
  actor: string;
  role: Role;
  /** Set for someone who has signed in. */
  isPerson?: true;
  /** The body's keys that its schema dropped. */
  unknownFields: string[];
}

type Reply<Body> =
  { status?: number; body: Body } | { status: 204 } | { status?: number; text: string; type: string };

/** One operation: its contract and its handler. The router and openapi.yaml are both made from these. */
export interface Route<Params = unknown, Query = unknown, Body = unknown, Result = unknown> {
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  /** In OpenAPI's form: `/v1/customers/{id}`. */
  path: string;
  operationId: string;
  tag: string;
  summary: string;
  description?: string;
  /** `ops` may call everything. `anyone` needs no key. */
  role: Role | 'any key' | 'anyone';
  params?: z.ZodType<Params>;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  maxBodyBytes?: number;
  reply?: z.ZodType<Result>;
  /** The media type of a reply that is not JSON. */
  textType?: string | string[];
  /** What each status means. Those below 300 carry `reply`; the common problems are added for you. */
  statuses: Record<number, string>;
  /** `context.graph` carries the request's deadline. */
  handle(request: Request<Params, Query, Body>, context: Context): Promise<Reply<NoInfer<Result>>>;
}

export function route<Params, Query, Body, Result>(definition: Route<Params, Query, Body, Result>): Route {
  return definition;
}
