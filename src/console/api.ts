import createClient from 'openapi-fetch';
import type { components, paths } from '../client/schema.js';
import { noteLabels } from './labels.js';
import { apiKey, forgetCaller } from './session.js';

export type Schemas = components['schemas'];

export class ApiError extends Error {
  constructor(
    message: string,
    readonly status?: number,
    readonly requestId?: string,
  ) {
    super(message);
  }
}

export const api = createClient<paths>({ baseUrl: new URL('.', location.href).href });

api.use({
  onRequest({ request }) {
    const key = apiKey.get();
    if (key !== undefined) request.headers.set('authorization', `Bearer ${key}`);
  },
  onResponse({ response, schemaPath }) {
    const wasSignedIn = apiKey.get() !== undefined || schemaPath !== '/v1/me';
    if (response.status === 401 && wasSignedIn) forgetCaller();
  },
});

interface Reply<Body> {
  data?: Body;
  error?: Partial<Schemas['Problem']>;
  response: Response;
}

/** The body of a reply, or an error in words that can be shown. */
export async function bodyOf<Body>(request: Promise<Reply<Body>>): Promise<Body> {
  const { data, error, response } = await request.catch(() => {
    throw new ApiError('Kindred cannot be reached. Check your connection, and try again.');
  });
  noteLabels(data);
  if (response.ok) return data as Body;
  // A proxy's error page is no problem document.
  const message = error?.detail ?? `The service answered with status ${response.status}.`;
  throw new ApiError(message, response.status, error?.request_id);
}

export const byId = (id: string): { params: { path: { id: string } } } => ({ params: { path: { id } } });
