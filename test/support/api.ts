import { setTimeout as sleep } from 'node:timers/promises';
import { checkReply } from './contract.js';

/** Calls a service. Each call gives `{status, body, headers}`, and throws if openapi.yaml does not describe it. */
export function apiAt(url, key?) {
  async function request(method, path, body?, headers = {}) {
    const response = await fetch(url + path, {
      method: method.toUpperCase(),
      headers: {
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...(key && { authorization: `Bearer ${key}` }),
        ...headers,
      },
      body:
        body === undefined || typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body),
    });
    const type = response.headers.get('content-type')?.split(';')[0];
    const text = await response.text();
    const reply = {
      status: response.status,
      headers: response.headers,
      type,
      body: type?.endsWith('json') ? JSON.parse(text) : text,
    };
    checkReply(method, path, reply);
    return reply;
  }

  /** The body of a reply that must succeed. */
  async function ok(method, path, body?) {
    const reply = await request(method, path, body);
    if (reply.status >= 300) throw new Error(`${method} ${path} gave ${reply.status}: ${reply.body.detail}`);
    return reply.body;
  }

  async function jobEnd(id) {
    // Asks ever less often, since each question takes time from the job.
    for (let waitMs = 15; ; waitMs = Math.min(waitMs * 1.15, 200)) {
      const job = await ok('get', `/v1/jobs/${id}`);
      if (job.status !== 'queued' && job.status !== 'running') return job;
      await sleep(waitMs);
    }
  }

  const customer = (id) => `/v1/customers/${encodeURIComponent(id)}`;
  return {
    url,
    request,
    ok,
    get: (path) => request('get', path),
    post: (path, body?) => request('post', path, body),
    patch: (path, body) => request('patch', path, body),
    delete: (path) => request('delete', path),
    as: (secret) => apiAt(url, secret),
    signUp(id, fields = {}) {
      const [, business_unit, customer_id] = /^(.+?)_(.*)$/s.exec(id);
      return ok('post', '/v1/signups', { business_unit, customer_id, ...fields });
    },
    change: (id, fields) => ok('patch', customer(id), fields),
    customer: (id) => ok('get', customer(id)),
    cluster: (id) => ok('get', `${customer(id)}/cluster`),
    matches: (id) => ok('get', `${customer(id)}/matches?limit=1000`),
    jobEnd,
    /** Starts a job, and gives it once it has ended. */
    runJob: async (path, body?) => jobEnd((await ok('post', path, body)).id),
    /** Every item of a list. */
    async all(path, key, limit = 1000) {
      const items = [];
      for (let cursor = ''; cursor !== null;) {
        const page = await ok(
          'get',
          `${path}${path.includes('?') ? '&' : '?'}limit=${limit}&cursor=${cursor}`,
        );
        items.push(...page[key]);
        cursor = page.has_more === false ? null : page.next_cursor;
      }
      return items;
    },
  };
}
