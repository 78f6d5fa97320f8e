// A made-up shop's history, long enough for a first load.
import { stringify } from 'csv-stringify/sync';
import { population } from '../identity/population.js';
import { range } from '../support/customers.js';

const ADDRESS = { address: '58 Quillow Street', postcode: '43004' };
export const ROSALIND = 'US_rosalind';
export const RETURNER = {
  first_name: 'Rosalind',
  last_name: 'Thackerey',
  address: '58 Quilow Street',
  postcode: '43040',
};

const COLUMNS = ['business_unit', 'customer_id', 'created_at', 'checkout_success', 'first_name', 'last_name'];
COLUMNS.push('address', 'postcode', 'account_email', 'card_fingerprint', 'device_id', 'voucher_code');

function details(rows) {
  const dated = rows.map(({ id, ...row }, i) => ({
    business_unit: 'US',
    customer_id: id.slice(3),
    created_at: new Date(Date.UTC(2024, 0, 1) + i * 86_400_017).toISOString(),
    ...row,
  }));
  return stringify(dated, { header: true, columns: COLUMNS });
}

export const HISTORY = {
  'a.csv': details([
    ...population(7, 1)
      .slice(0, 400)
      .map((person) => ({ id: person.id, ...person.details, account_email: `${person.id}@shop.org` })),
    ...range(12).map((i) => ({ id: `US_ring${i}`, card_fingerprint: 'ring', voucher_code: 'HELLO' })),
    ...range(60).map((i) => ({ id: `US_kiosk${i}`, device_id: 'kiosk' })),
    { id: ROSALIND, first_name: 'Rosalind', last_name: 'Thackeray', ...ADDRESS },
    { id: 'US_split', first_name: 'Two', last_name: 'Halves', account_email: 'no mailbox' },
    {
      id: 'US_semi;colon',
      first_name: 'Ann',
      last_name: 'Lee',
      address: '12 Oak Street\nApt 4',
      device_id: 'a;b\\c',
    },
    { id: 'US_gone', device_id: 'gone' },
  ]),
  'b.csv': [
    '~id,~from,~to,~label,first_seen',
    ...range(1600).map((i) => `${i},US_e${i % 200},loyalty:${i % 1590},loyalty,`),
    ...range(4).map((i) => `c${i},US_ring${i},device:chain-${i},device,2024-03-0${i + 1}T00:00:00.007Z`),
    'card,US_ring3,card:second,card,',
    ...range(40).map((i) => `m${i},US_many,loyalty:m${i},loyalty,`),
  ].join('\n'),
  'c.csv': details([
    { id: 'US_split', created_at: '', account_email: 'two@shop.org', checkout_success: 'true' },
    { id: 'US_bad', created_at: 'yesterday' },
    { id: 'US_', first_name: 'Nobody' },
    { id: 'US_last', device_id: 'last' },
  ]),
};
