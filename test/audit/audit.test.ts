import { auditRecord } from '../../src/store/audit.js';
import { createRecords, dayOf } from '../../src/store/records.js';
import { startService } from '../support/service.js';

const ENTRIES = [
  ['2025-02-04T23:59:59.999Z', 'Ada', 'rule.created', 'r1'],
  ['2025-02-05T00:00:00.000Z', 'Ada Quillow', 'rule.deleted', 'r1'],
  ['2025-02-05T12:00:00.000Z', 'Zoë "Z" O\\Varn', 'customer.reviewed', 'US_1'],
  ['2025-02-05T23:59:59.999Z', 'Ada', 'customer.reviewed', 'US_1'],
  ['2025-02-06T00:00:00.000Z', '"actor":"Ada"', 'job.queued', '"action":"rule.created"'],
];

let api;
beforeAll(async () => {
  api = await startService();
  const records = ENTRIES.map(([time, actor, action, subject], i) => {
    const at = Date.parse(time);
    return { ...auditRecord({ actor, action, subject }), id: String(i), at, buckets: { audit: dayOf(at) } };
  });
  await createRecords(api.context.graph, records);
});
afterAll(() => api.stop());

test.each([
  [{ actor: 'Ada' }, '30'],
  [{ actor: 'Zoë "Z" O\\Varn' }, '2'],
  [{ action: 'rule' }, '10'],
  [{ action: 'rule.created' }, '0'],
  [{ action: 'rul' }, ''],
  [{ from: '2025-02-05', to: '2025-02-05' }, '321'],
  [{ from: '2025-02-05T13:00:00+01:00' }, '432'],
  [{ to: '2025-02-05T12:00:00Z' }, '210'],
  [{ to: '1969-01-01' }, ''],
  [{ actor: 'Ada', action: 'customer', subject: 'US_1', from: '2025-01-01' }, '3'],
])('%j finds the entries %j, a page at a time', async (filter, ids) => {
  const entries = await api.all(`/v1/audit?${new URLSearchParams(filter)}`, 'entries', 1);
  expect(entries.map(({ id }) => id).join('')).toBe(ids);
});

test('a date that is none is refused', async () => {
  expect((await api.get('/v1/audit?from=2025-02-30')).body.detail).toMatch(/^from: must be a day such as/);
});
