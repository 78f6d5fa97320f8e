import { loadRowsOf } from '../../src/app/loads/bulk/tables.js';
import { correctUnusable } from '../../src/domain/identity/corrections.js';
import { mergeRecords } from '../../src/domain/identity/customer.js';
import { DEFAULT_POLICY } from '../../src/domain/policy/policy.js';

const merged = (...all) =>
  mergeRecords(
    all.map((details) => ({ id: 'US_1', details, holdings: [] })),
    correctUnusable(DEFAULT_POLICY),
  )[0].details;

test.each([
  ['account_email', 'ada.post.net', 'ada@post.net', 'bea@post.net'],
  ['phone', '12', '330 482 0147', '330 482 0148'],
  ['device_id', 'null', 'a81f', 'b92e'],
  ['card_first_6', '41x', '414720', '520000'],
  ['last_name', 'n/a', 'Quillow', 'Brevik'],
  ['address', 'unknown', '9 Varn Rd', '41 Elm St'],
  ['postcode', '00000', '02139', '10027'],
])('of several rows, the first %s that is of use stays', (field, bad, good, later) => {
  const rows = [bad, good, bad, later].map((value) => ({ [field]: value }));
  expect(merged(...rows)).toEqual({ [field]: good });
});

test("a correction is kept from Neptune's loader, which would add a second value", () => {
  const write = { id: 'US_1', details: { phone: '1' }, holdings: [], lookups: [], changes: [] };
  expect(loadRowsOf(write).customers).toContain('US_1');
  expect(loadRowsOf({ ...write, corrected: ['phone'] })).toBeUndefined();
});
