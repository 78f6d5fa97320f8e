import fc from 'fast-check';
import { DETAIL_FIELDS } from '../../src/domain/identity/customer.js';
import { deriveIdentifiers, normalizeIdentifier } from '../../src/domain/identity/derive.js';
import { typeOf, valueOf } from '../../src/domain/identity/ids.js';
import { nameKey } from '../../src/domain/identity/names.js';
import { DEFAULT_POLICY } from '../../src/domain/policy/policy.js';
import { localTimeToInstant } from '../../src/domain/identity/times.js';
import { candidateKeysOf, derive, sharedTypes } from './support.js';

// Graphs hold these values. A change to any of them needs a new MATCHING_VERSION, or for keys a new `search_version`.
test('whole details give one identifier of each type, and their candidate keys', () => {
  const details = {
    first_name: 'Ilsa',
    last_name: 'Vorn',
    account_email: 'ilsa@post.net',
    phone: '330 482 0147',
    address: '9 Varn Rd #4',
    postcode: '44308',
    card_first_6: '414720',
    card_last_2: '7',
    card_fingerprint: ' fp81 ',
    device_id: 'Dev-9',
    ip: '203.0.113.7',
  };
  expect(deriveIdentifiers(DEFAULT_POLICY, 'US', details, [{ type: 'loyalty', value: ' L-1' }])).toEqual({
    identifiers: [
      'email:ilsa@post.net',
      'phone:+13304820147',
      'card:fp81',
      'device:Dev-9',
      'card_digits:414720|07|ilsa|vorn',
      'address:9|varnroad|4|44308',
      'name_address:ils.ia|vrn.o|9|varnroad|44308',
      'ip:203.0.113.7',
      'loyalty:L-1',
    ],
    warnings: [],
  });
  expect(candidateKeysOf(details)).toEqual([
    'candidate/ad74e6171255f292',
    'candidate/9b3a010307c3e632',
    'candidate/73af10934d6a6229',
    'candidate/4b069e1a294ca082',
    'candidate/e47855456705f28e',
    'candidate/33a3cd513957389d',
    'candidate/a6e4ac0516e22769',
    'candidate/fff1ffd21478a78a',
  ]);
});

test.each([
  'null',
  'NULL',
  'n/a',
  'None',
  'undefined',
  '0000000000',
  '-',
  'xxxx',
  '\\N',
  'nu\u200bll',
  '[object Object]',
])('%j in every field makes no identifier', (value) => {
  const details = Object.fromEntries(DETAIL_FIELDS.map((field) => [field, value]));
  expect(deriveIdentifiers(DEFAULT_POLICY, 'US', details, [{ type: 'loyalty', value }]).identifiers).toEqual(
    [],
  );
});

test('a bad extra identifier is named, and the others are kept', () => {
  const extra = [
    { type: 'Loyalty', value: '1' },
    { type: 'similar', value: 'abc' },
    { type: 'loyalty', value: 'a'.repeat(1001) },
    { type: 'email', value: 'Z.Q@gmail.com' },
  ];
  expect(deriveIdentifiers(DEFAULT_POLICY, 'US', {}, extra)).toMatchObject({
    identifiers: ['email:zq@gmail.com'],
    warnings: ['invalid_type', 'reserved_type', 'too_long'].map((code, i) => ({
      field: `identifiers[${i}]`,
      code,
    })),
  });
});

describe('card digits', () => {
  const card = (first_name, last_name) => ({
    first_name,
    last_name,
    card_first_6: '414720',
    card_last_2: '07',
  });

  test('link with the whole name, however it is written', () => {
    for (const other of [
      card('Dr. JÖRG', 'Vorn'),
      card('Vorn', 'Joerg'),
      card('Jorg K.', 'Vorn Jr'),
      card('Jörg Vorn'),
    ]) {
      expect(sharedTypes(card('Jörg', 'Vorn'), other)).toEqual(['card_digits']);
    }
    expect(sharedTypes(card('伟', '王'), card('伟', '王'))).toEqual(['card_digits']);
  });

  test('link no one by a surname, an initial or no name', () => {
    expect(sharedTypes(card('Jörg', 'Vorn'), card('Ilsa', 'Vorn'))).toEqual([]);
    expect(sharedTypes(card('Иван', 'Ворн'), card('Олег', 'Марск'))).toEqual([]);
    for (const details of [card(), card(undefined, 'Vorn'), card('J', 'Vorn'), card('Guest', 'User')]) {
      expect(derive(details)).toMatchObject({
        identifiers: [],
        warnings: [{ code: 'incomplete_card_digits' }],
      });
    }
  });

  test('are refused when they are a whole card number', () => {
    const { warnings } = derive({ ...card('Ilsa', 'Vorn'), card_first_6: '4147200000000007' });
    expect(warnings).toMatchObject([{ field: 'card_first_6', code: 'invalid_card_digits' }]);
  });
});

test.each([
  ['203.000.113.010', 'ip:203.0.113.10'],
  ['203.0.113.7:443', 'ip:203.0.113.7'],
  ['::ffff:203.0.113.7', 'ip:203.0.113.7'],
  ['2001:DB8:0:1:aaaa::7', 'ip:2001:db8:0:1::/64'],
  ['[2001:0db8:0000:0001::9]:443', 'ip:2001:db8:0:1::/64'],
  ['2001:db8:0:1::/64', 'ip:2001:db8:0:1::/64'],
  ['203.0.113.256', undefined],
  ['0.0.0.0', undefined],
  ['::1', undefined],
])('the IP %s is %s', (ip, identifier) => {
  const { identifiers, warnings } = derive({ ip });
  expect([identifiers[0], warnings.length]).toEqual([identifier, identifier ? 0 : 1]);
});

test('a name is found however it is typed, in any script', () => {
  for (const typed of ["Jörg O'Vorn", 'JOERG  OVORN', 'O’Vorn, Jörg', 'Mr Jorg O-Vorn Jr.']) {
    expect(nameKey(typed)).toBe('jorgovorn');
  }
  expect(['Иван Ворн', 'Νίκος Παππάς', '王 伟', ' - '].map(nameKey)).toEqual([
    'иванворн',
    'νικοσπαππασ',
    '王伟',
    undefined,
  ]);
});

test.each([
  ['2025-02-05 07:51:03.25', 'America/New_York', '2025-02-05T12:51:03.250Z'],
  ['2025-07-05T07:51', 'America/New_York', '2025-07-05T11:51:00.000Z'],
  ['2025-11-02 01:30:00', 'America/New_York', '2025-11-02T05:30:00.000Z'],
  ['2025-03-09 02:30:00', 'America/New_York', '2025-03-09T07:30:00.000Z'],
  ['2025-04-06 02:30:00', 'Australia/Sydney', '2025-04-05T15:30:00.000Z'],
  ['2025-02-05T07:51:03+05:30', 'America/New_York', '2025-02-05T02:21:03.000Z'],
  ['2025-02-30 10:00:00', 'UTC', undefined],
  ['05/02/2025', 'UTC', undefined],
])('%s in %s is %s', (text, zone, instant) => {
  expect(localTimeToInstant(text, zone)).toBe(instant && Date.parse(instant));
});

test('no text makes deriving fail, and what it makes is normal already', () => {
  const text = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string(),
    fc.emailAddress(),
    fc.ipV6(),
    fc.constant('constructor'),
  );
  const details = fc.record(Object.fromEntries(DETAIL_FIELDS.map((field) => [field, text])), {
    requiredKeys: [],
  });
  fc.assert(
    fc.property(fc.constantFrom('US', 'CA', 'DE', 'NL', 'FR', 'JP', 'BRAND'), details, (unit, given) => {
      for (const identifier of derive(given, unit).identifiers) {
        expect(normalizeIdentifier(DEFAULT_POLICY, unit, typeOf(identifier), valueOf(identifier))).toEqual({
          identifier,
        });
      }
    }),
    { numRuns: 400 },
  );
});
