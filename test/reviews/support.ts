import { holding } from '../support/customers.js';

/** Short ways to say what a review team does. */
export function deskAt(api) {
  const alerts = (query = '') => api.all(`/v1/alerts?${query}`, 'alerts');
  return {
    alerts,
    alert: (id) => api.ok('get', `/v1/alerts/${id}`),
    /** The open alerts that name a customer or an identifier with this text in it. */
    queue: async (text, query = 'status=open') =>
      (await alerts(query)).filter(({ customer, identifier }) => (customer ?? identifier).includes(text)),
    review: (id, verdict, more = {}) =>
      api.ok('post', `/v1/customers/${id}/reviews`, { verdict, reason: 'Checked', ...more }),
    rule: (body) => api.ok('post', '/v1/rules', { reason: 'Checked', ...body }),
    decisions: (...ids) => Promise.all(ids.map(async (id) => (await api.customer(id)).current_decision)),
    events: async (text) => {
      await alerts('kind=ring');
      return (await api.all('/v1/events', 'events')).filter(({ customer }) => customer?.includes(text));
    },
    async signUpAll(ids, ...identifiers) {
      for (const id of ids) await api.signUp(id, holding(...identifiers));
    },
  };
}

export const idsOf = (prefix, to, from = 0) =>
  Array.from({ length: to - from }, (_, i) => `${prefix}${from + i}`);
