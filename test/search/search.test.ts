import gremlin from 'gremlin';
import { DIRECTORY } from '../../src/store/directory.js';
import { backfill, range } from '../support/customers.js';
import { startService } from '../support/service.js';
import { until } from '../support/until.js';

const PEOPLE = {
  GB_s77: ['Zoë Ann', "O'Varn", 'Flat 2, 14 Quillow Road', 'N1 7GU', 'London'],
  GB_below: ['Tom', 'Pell', 'Flat 1, 14 Quillow Road', 'N1 7GU', 'London'],
  GB_cottage: ['Le', 'Wen', 'Rose Cottage, Mill Lane', 'OX7 3AB'],
  US_maria: ['María José', "O'Neil-García", '418 Alder Street Apt 4', '43004', 'Blacklick'],
  US_lee: ['Ottilie', 'Lee', '77 Fifth Avenue', '43004'],
  US_far: ['Brandon', 'Lee', '418 Alder Street', '02134'],
  DE_1: ['Jürgen', 'Müller', 'Hauptstraße 12', '10115', 'Berlin'],
  NL_1: ['Anna Maria', 'van der Berg', 'Varnstraat 9', '1012 AB'],
  US_ivan: ['Иван', 'Петров'],
};
const MORE = {
  GB_s77: { account_email: 'zoe.varn@gmail.com', phone: '+44 161 496 0732', card_fingerprint: 'Fp77' },
  US_lee: { voucher_code: 'Spring-5' },
};

let api;
const search = (query, limit?) => api.ok('post', '/v1/search', { query, limit });
const found = async (query) =>
  (await search(query)).customers.map(({ id, matched_by }) => `${id} ${matched_by}`);

beforeAll(async () => {
  api = await startService();
  for (const [id, [first_name, last_name, address, postcode, city]] of Object.entries(PEOPLE))
    await api.signUp(id, { first_name, last_name, address, postcode, city, ...MORE[id] });
  await api.change('DE_1', { address: 'Am Varnsee 3', postcode: '14109', voucher_code: 'EINS' });
  await backfill(
    api,
    ['FIRST', 'SECOND'].map((voucher_code) => ({ id: 'US_coded', details: { voucher_code } })),
  );
  await api.ok('put', '/v1/campaigns/once', { codes: ['ONCE'], limit_total: 1 });
  await api.ok('post', '/v1/redemptions', { order_id: 'A-1001', customer: 'US_far', code: 'ONCE' });
  await api.ok('post', '/v1/redemptions', { order_id: 'A-1002', customer: 'US_maria', code: 'ONCE' });
  const payment = {
    sender_account_id: 'NL_1',
    amount: '5',
    currency: 'EUR',
    event_time: '2025-02-05T12:00:00Z',
  };
  await api.ok('post', '/v1/payments', { payments: [{ ...payment, transaction_id: 't-77' }] });
});
afterAll(() => api.stop());

const CASES = [
  ['GB_s77', 'GB_s77 id'],
  [' gb_s77 ', 'GB_s77 id'],
  ['s77', 'GB_s77 id'],
  ['ZoeVarn+x@Gmail.com', 'GB_s77 email'],
  ['0161 496 0732', 'GB_s77 phone'],
  ['+441614960732', 'GB_s77 phone'],
  ['Fp77', 'GB_s77 card'],
  ['card:Fp77', 'GB_s77 card'],
  ['zoe ann ovarn', 'GB_s77 name'],
  ["O'Varn, Zoë Ann", 'GB_s77 name'],
  ["O'VARN Zoe Ann", 'GB_s77 name'],

  ["Maria O'Neil", 'US_maria name_part'],
  ['Maria O Neil', 'US_maria name_part'],
  ['garcia, jose', 'US_maria name_part'],
  ['Mrs Maria Jose O’Neil', 'US_maria name_part'],
  ['García', 'US_maria name_part'],
  ['M. Garcia', 'US_maria name_part'],
  ['Ottilie B. Lee', 'US_lee name_part'],
  ['Ottilie Marie Lee', 'US_lee name_part'],
  ['Anna van der Berg', 'NL_1 name_part'],
  ['Vanderberg', 'NL_1 name_part'],
  ['Mueller', 'DE_1 name_part'],
  ['Lee', 'US_lee name_part', 'US_far name_part'],
  ['Otilie Lee', 'US_lee similar_name'],
  ['Lee Uttilie', 'US_lee similar_name'],
  ['Maria Gracia', 'US_maria similar_name'],
  ["Maria Jose O'Neill-Garcia", 'US_maria similar_name'],
  ['Jurgen Muler', 'DE_1 similar_name'],
  ['Le Wem', 'GB_cottage similar_name'],
  ['Иван Петрав', 'US_ivan similar_name'],
  ['Garsia', 'US_maria similar_name'],

  ['43004', 'US_maria postcode', 'US_lee postcode'],
  ['43004-1234', 'US_maria postcode', 'US_lee postcode'],
  ['n17gu', 'GB_s77 postcode', 'GB_below postcode'],
  ['1012 ab', 'NL_1 postcode'],
  ['Lee 43004', 'US_lee name_postcode'],
  ['02134, lee', 'US_far name_postcode'],
  ["O'Varn N1 7GU", 'GB_s77 name_postcode'],
  ['van der Berg 1012AB', 'NL_1 name_postcode'],
  ['Ottilie 43004', 'US_lee name_postcode'],
  ['Garcai 43004', 'US_maria similar_name'],

  ['418 Alder St #4, Blacklick, OH 43004', 'US_maria address'],
  ['418 alder st', 'US_maria address', 'US_far address'],
  ['418 Alder Street Apt 4', 'US_maria address'],
  ['418 Adler Street 43004', 'US_maria address'],
  ['Brandon Lee 418 Alder St', 'US_far name_address', 'US_maria address'],
  ['77 5th Ave', 'US_lee address'],
  ['Flat 2 14 Quillow Rd London N1 7GU', 'GB_s77 address'],
  ['Flat 1, 14 Quillow Road', 'GB_below address'],
  ['Flat 3, 14 Quillow Road, N1 7GU', 'GB_s77 building', 'GB_below building'],
  ['Quillow Road N1 7GU', 'GB_s77 address', 'GB_below address'],
  ['Rose Cottage, Mill Lane', 'GB_cottage address'],
  ['Hauptstr. 12, 10115 Berlin', 'DE_1 address'],
  ['Am Varnsee 3', 'DE_1 address'],

  ['spring-5', 'US_lee voucher_code'],
  ['eins', 'DE_1 voucher_code'],
  ['first', 'US_coded voucher_code'],
  ['second', 'US_coded voucher_code'],
  ['once', 'US_maria voucher_code', 'US_far voucher_code'],
  ['A-1001', 'US_far order'],
  ['#A-1002', 'US_maria order'],
  ['t-77', 'NL_1 order'],

  ['Brandon Garcia'],
  ['Otilie Lea'],
  ['Pell 43004'],
  ['419 Alder Street'],
  ['418 Alder Road 43004'],
  ['US_43004'],
  ['@directory/all'],
  ['-- ,'],
  ['1 a '.repeat(249)],
].map(([query, ...expected]) => [query, expected]);

test.each(CASES)('%j finds %j', async (query, expected) => expect(await found(query)).toEqual(expected));

test('a result has enough to tell namesakes apart', async () => {
  expect((await search('Müller 10115')).customers).toMatchObject([
    { address: 'Am Varnsee 3, 14109', earlier_addresses: ['Hauptstraße 12, Berlin, 10115'] },
  ]);
  expect((await search('OVarn')).customers).toMatchObject([
    { name: "Zoë Ann O'Varn", email: 'zoe.varn@gmail.com', phone: '+44 161 496 0732', earlier_addresses: [] },
  ]);
});

test('exact names come before near ones, and a search says when it stops short', async () => {
  const named = (last_name, i) => ({ id: `US_n${i}`, details: { first_name: 'Kit', last_name } });
  await backfill(api, ['Sorel', 'Sorrel', 'Sorrel'].map(named));
  expect(await found('Kit Sorrel')).toEqual(['US_n1 name', 'US_n2 name', 'US_n0 similar_name']);
  expect(await search('Kit Sorrel', 2)).toMatchObject({ customers: [{}, {}], truncated: true });
  expect(await search('Kit Sorrel', 3)).toMatchObject({ truncated: false });
});

test('the upgrade files the customers and refused codes of a release that lacked these buckets', async () => {
  const { statics: __, TextP } = gremlin.process;
  const forget = async () => {
    for (const prefix of ['names/', 'surname/', 'street/', 'code/', 'tag/redemption/tried/']) {
      const isNew = __.value().is(TextP.startingWith(prefix));
      await api.context.graph.write('test', (g) => g.V().properties('lookup').where(isNew).drop());
    }
    expect(await found('García')).toEqual([]);
  };
  expect((await api.ok('get', '/v1/jobs?kind=upgrade')).jobs).toEqual([]);
  await forget();
  await api.context.graph.write('test', (g) => g.V(DIRECTORY).properties('search_version').drop());

  const next = await startService({ graph: api.graph });
  const { id } = await until(async () => (await api.ok('get', '/v1/jobs?kind=upgrade')).jobs[0]);
  expect(await api.jobEnd(id).finally(next.stop)).toMatchObject({ status: 'succeeded' });
  for (const [query, expected] of CASES) expect([query, await found(query)]).toEqual([query, expected]);

  await forget();
  await api.runJob('/v1/upgrades');
  expect(await found('García')).toEqual(['US_maria name_part']);
});

test('a postcode finds one person among more namesakes and neighbours than a search compares', async () => {
  const crowd = range(2100).map((i) => ({
    id: `US_c${i}`,
    details: i % 2 ? { last_name: 'Smith', postcode: '60601' } : { last_name: 'Jones', postcode: '94110' },
  }));
  crowd[1050].details.last_name = 'Smith';
  await backfill(api, crowd);
  expect(await search('Smith 94110')).toMatchObject({ customers: [{ id: 'US_c1050' }], truncated: false });
  expect(await search('Quentin Smith')).toEqual({ customers: [], truncated: true });
});
