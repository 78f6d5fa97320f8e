import openapiFetch from 'openapi-fetch';
import type { Client } from 'openapi-fetch';
import { persist } from './retry.js';
import type { Send } from './retry.js';
import type { components, paths } from './schema.js';

export { KindredError } from './retry.js';
export type { Problem } from './retry.js';
export type { components, operations, paths } from './schema.js';
export type Schemas = components['schemas'];
export type SignupRequest = Schemas['SignupRequest'];
export type Signup = Schemas['Signup'];
export type Decision = Signup['decision'];
export type Decisions = Schemas['Decisions'];
export type CustomerChange = Schemas['CustomerChange'];
export type ChangedCustomer = Schemas['ChangedCustomer'];
export type RedemptionRequest = Schemas['RedemptionRequest'];
export type Redemption = Schemas['Redemption'];
export type ReleaseReason = Schemas['Release']['reason'];
export type PaymentMessage = Schemas['PaymentMessage'];
export type PaymentResults = Schemas['PaymentResults'];
export type KindredEvent = Schemas['Event'];
export type EventPage = Schemas['EventPage'];

export interface ClientOptions {
  baseUrl: string;
  /** The key's secret, without its name and role. */
  apiKey?: string;
  /** For each try. The default, 6000, is a little over the service's own deadline. */
  timeoutMs?: number;
  /** Further tries after no answer, a 429, 502, 503 or 504. Two by default. */
  retries?: number;
  fetch?: (request: Request) => Promise<Response>;
}

export interface CallOptions {
  /** Ends the call, retries included, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** Checkout's calls resolve to the reply's body or reject with a KindredError. All are safe to repeat. */
export interface KindredClient {
  signUp(signup: SignupRequest, options?: CallOptions & { dryRun?: boolean }): Promise<Signup>;
  /** `id` is a signup's `customer`, such as `US_12345`. */
  getSignup(id: string, options?: CallOptions): Promise<Decisions>;
  changeCustomer(id: string, change: CustomerChange, options?: CallOptions): Promise<ChangedCustomer>;
  /** May this order use this code? If `outcome` is `granted`, the use is held until you confirm or release it. */
  redeem(redemption: RedemptionRequest, options?: CallOptions & { dryRun?: boolean }): Promise<Redemption>;
  getRedemption(id: string, options?: CallOptions): Promise<Redemption>;
  /** Rejects with the code `not_confirmable` if the use is no longer this order's. */
  confirmRedemption(id: string, options?: CallOptions): Promise<Redemption>;
  releaseRedemption(id: string, reason: ReleaseReason, options?: CallOptions): Promise<Redemption>;
  /** Each payment has its own `outcome`. After a retry, one that the lost try stored is a `duplicate`. */
  recordPayments(payments: PaymentMessage[], options?: CallOptions): Promise<PaymentResults>;
  /** The events after `cursor`, the oldest first. Keep `next_cursor` once you have acted on them. */
  listEvents(options?: CallOptions & { cursor?: string; limit?: number }): Promise<EventPage>;
  /** Every route, as plain openapi-fetch: no deadline and no retries, since not all are safe to repeat. */
  api: Client<paths>;
}

/** The longest delay that a timer takes. */
const MAX_TIMER_MS = 2 ** 31 - 1;

function checkOptions(baseUrl: string, timeoutMs: number, retries: number): void {
  if (!/^https?:\/\//i.test(baseUrl) || !URL.canParse(baseUrl)) {
    throw new TypeError('baseUrl must be an http:// or https:// URL.');
  }
  if (!Number.isInteger(timeoutMs) || timeoutMs < 1 || timeoutMs > MAX_TIMER_MS) {
    throw new TypeError(`timeoutMs must be a whole number from 1 to ${MAX_TIMER_MS}.`);
  }
  if (!Number.isInteger(retries) || retries < 0)
    throw new TypeError('retries must be a whole number from 0.');
}

export function createClient(options: ClientOptions): KindredClient {
  const { baseUrl, apiKey, timeoutMs = 6000, retries = 2, fetch } = options;
  checkOptions(baseUrl, timeoutMs, retries);
  // Built here, so that a key that no header can carry is not mistaken later for a network fault.
  const headers = new Headers(apiKey ? { authorization: `Bearer ${apiKey}` } : {});
  const api = openapiFetch<paths>({ baseUrl, headers, fetch });

  const call = <Body>(field: keyof Body, send: Send<Body>, { signal }: CallOptions = {}): Promise<Body> =>
    persist(field, send, { timeoutMs, retries, signal });

  return {
    api,
    signUp(body, { dryRun, ...options } = {}) {
      const params = { query: dryRun ? { dry_run: 'true' as const } : {} };
      return call<Signup>('decision', (init) => api.POST('/v1/signups', { params, body, ...init }), options);
    },
    getSignup(id, options) {
      const params = { path: { id } };
      return call<Decisions>(
        'current_decision',
        (init) => api.GET('/v1/signups/{id}', { params, ...init }),
        options,
      );
    },
    changeCustomer(id, body, options) {
      const params = { path: { id } };
      return call<ChangedCustomer>(
        'current_decision',
        (init) => api.PATCH('/v1/customers/{id}', { params, body, ...init }),
        options,
      );
    },
    redeem(body, { dryRun, ...options } = {}) {
      const params = { query: dryRun ? { dry_run: 'true' as const } : {} };
      return call<Redemption>(
        'outcome',
        (init) => api.POST('/v1/redemptions', { params, body, ...init }),
        options,
      );
    },
    getRedemption(id, options) {
      const params = { path: { id } };
      return call<Redemption>(
        'outcome',
        (init) => api.GET('/v1/redemptions/{id}', { params, ...init }),
        options,
      );
    },
    confirmRedemption(id, options) {
      const params = { path: { id } };
      return call<Redemption>(
        'outcome',
        (init) => api.POST('/v1/redemptions/{id}/confirm', { params, ...init }),
        options,
      );
    },
    releaseRedemption(id, reason, options) {
      const request = { params: { path: { id } }, body: { reason } };
      return call<Redemption>(
        'outcome',
        (init) => api.POST('/v1/redemptions/{id}/release', { ...request, ...init }),
        options,
      );
    },
    listEvents({ cursor, limit, ...options } = {}) {
      const params = { query: { cursor, limit } };
      return call<EventPage>('events', (init) => api.GET('/v1/events', { params, ...init }), options);
    },
    recordPayments(payments, options) {
      const body = { payments };
      return call<PaymentResults>('results', (init) => api.POST('/v1/payments', { body, ...init }), options);
    },
  };
}
