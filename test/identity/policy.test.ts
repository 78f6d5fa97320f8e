import { readFileSync } from 'node:fs';
import { deriveIdentifiers } from '../../src/domain/identity/derive.js';
import { DEFAULT_POLICY, parsePolicy } from '../../src/domain/policy/policy.js';

const shipped = (name) => parsePolicy(readFileSync(`policies/${name}.yaml`, 'utf8'));

test('by default every type but ip links, up to 50 customers', () => {
  expect([...DEFAULT_POLICY.types, 'loyalty'].filter((type) => !DEFAULT_POLICY.links(type))).toEqual(['ip']);
  expect(DEFAULT_POLICY.hubLimit('loyalty')).toBe(50);
});

test('policies/default.yaml says what the defaults are', () => {
  expect(shipped('default').version).toBe(DEFAULT_POLICY.version);
});

test('in policies/notebook.yaml every type links with no hub limit', () => {
  const policy = shipped('notebook');
  for (const type of [...policy.types, 'loyalty'])
    expect([policy.links(type), policy.hubLimit(type)]).toEqual([true, Infinity]);
});

test('each key takes effect', () => {
  const policy = parsePolicy(`
    hub_limit: 1
    types:
      ip: { links: true, hub_limit: 10 }
      device: { links: false }
    business_units:
      er: { country: us, language: en-US, time_zone: America/Chicago }
      NO: {}
    blocked: ["email:Or.ders+x@GMAIL.com", "phone:+1 (330) 482-0147", "ip:2001:db8::7", "card:fp81"]
    payments: { watermark_minutes: 0.5, late: reject }`);
  expect(['ip', 'device'].map(policy.links)).toEqual([true, false]);
  expect(['ip', 'email', 'similar'].map(policy.hubLimit)).toEqual([10, 1, 2]);
  expect(policy.businessUnit('ER')).toEqual({ country: 'US', language: 'en', timeZone: 'America/Chicago' });
  expect(policy.businessUnit('NO').country).toBe('NO');
  expect(deriveIdentifiers(policy, 'ER', { phone: '330 482 0147' }).identifiers).toEqual([
    'phone:+13304820147',
  ]);
  expect([...policy.blocked]).toEqual([
    'card:fp81',
    'email:orders@gmail.com',
    'ip:2001:db8::/64',
    'phone:+13304820147',
  ]);
  expect(policy.payments).toMatchObject({ watermarkMs: 30_000, late: 'reject' });
});

test('a business unit is a country unless it is mapped', () => {
  expect(DEFAULT_POLICY.businessUnit('UK')).toEqual({
    country: 'GB',
    language: 'en',
    timeZone: 'Europe/London',
  });
  expect(DEFAULT_POLICY.businessUnit('BRAND')).toEqual({ timeZone: 'UTC' });
});

test('the version follows the meaning, not the text', () => {
  const version = (yaml) => parsePolicy(yaml).version;
  expect(version('# ours\nblocked: [card:a, card:b]\nhub_limit: 50')).toBe(
    version('blocked: [card:b, card:a]'),
  );
  const changes = [
    '',
    'hub_limit: 51',
    'hub_limit: none',
    'blocked: [card:a]',
    'types: {ip: {links: true}}',
    'similar: {threshold: 15}',
  ];
  expect(new Set(changes.map(version)).size).toBe(changes.length);
});

test.each([
  [
    'hub_limt: 5',
    'hub_limt: unknown key; the keys here are hub_limit, homes_by_surname, types, business_units, blocked, similar, clues, payments, erasure, ring_size',
  ],
  ['hub_limit: 0', 'hub_limit: must be a whole number, 1 or more'],
  ['hub_limit: lots', 'hub_limit: must be a whole number, 1 or more, or none'],
  ['types: {ip: {links: yes}}', 'types.ip.links: must be true, false or review'],
  ['types: {ip: {link: true}}', 'types.ip.link: unknown key; the keys here are links, hub_limit'],
  ['types: {ip: true}', 'types.ip: must be keys with values'],
  ['types: {IP: {}}', 'types.IP: a type is lower-case letters'],
  [
    'business_units: {ER: {country: USA}}',
    'business_units.ER.country: must be a two-letter ISO country code',
  ],
  ['business_units: {ER: {time_zone: Eastern}}', 'business_units.ER.time_zone: must be an IANA time zone'],
  ['business_units: {ER: {}, er: {}}', 'business_units.er: is there twice'],
  ['blocked: email:a@post.net', 'blocked: must be a list'],
  ['blocked: [card:a, orders@post.net]', 'blocked[1]: must be type:value'],
  ['blocked:\n  - email: orders@post.net', 'blocked[0]: must be text'],
  ['blocked: ["phone:330 482 0147"]', 'blocked[0]: has no + and country code'],
  ['similar: {threshold: 0}', 'similar.threshold: must be more than 0'],
  ['similar: {weights: {street: {same: high}}}', 'similar.weights.street.same: must be a number'],
  ['payments: {late: drop}', 'payments.late: must be mark or reject'],
  ['- hub_limit', 'the policy: must be keys with values'],
  ['hub_limit: 5\nhub_limit: 6', 'not valid YAML: Map keys must be unique at line 2'],
])('%j is refused: %s', (yaml, message) => {
  expect(() => parsePolicy(yaml)).toThrow(message);
});
