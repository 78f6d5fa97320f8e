import fc from 'fast-check';
import { redactRecord } from '../../src/app/erasure/notes.js';
import { redactor } from '../../src/app/erasure/redact.js';
import { chunks } from '../../src/domain/common/chunks.js';
import { deriveIdentifiers } from '../../src/domain/identity/derive.js';
import { nameKey } from '../../src/domain/identity/names.js';
import { auditRecord } from '../../src/store/audit.js';
import { createRecords, readRecords } from '../../src/store/records.js';
import { holding, range } from '../support/customers.js';
import { startService } from '../support/service.js';

let api, redact;
beforeAll(async () => {
  api = await startService();
  const { policy } = api.context;
  const former = {
    account_email: 'ida.e@gmail.com',
    phone: '+13304820199',
    address: '77 Xylo Rd',
    postcode: '44399',
  };
  const held = deriveIdentifiers(policy, 'US', former).identifiers;
  const nameKeys = ['Ida Eriksen', "Jörg O'Quill"].map(nameKey);
  redact = redactor(policy, { id: 'US_1', details: {}, held, own: [], nameKeys });
});
afterAll(() => api.stop());

const note = (customer, reason) =>
  auditRecord({ actor: 'rita', action: 'customer.reviewed', subject: customer, customer, reason });

test('any spelling of a former detail goes, wherever it stands, and nothing else does', async () => {
  const theirs = fc.constantFrom(
    ...['IDAE+x@googlemail.com', '(330) 482-0199', '330 482 01 99', '77 XYLO ROAD', '077 Xylo Rd'],
    ...['Joerg', 'O’Quill', 'jorg'],
  );
  const others = fc.constantFrom(
    'ida@gmail.com',
    '330 482 0198',
    '78 Xylo Road',
    '77 cards',
    '[erased]',
    'Quilt',
  );
  const pieces = fc.array(
    fc.oneof(
      theirs.map((text) => [text, '[erased]']),
      others.map((text) => [text, text]),
    ),
  );
  await fc.assert(
    fc.asyncProperty(pieces, async (pairs) => {
      const [before, after] = [0, 1].map((side) => pairs.map((pair) => pair[side]).join(' wrote about '));
      expect(await redact(before)).toBe(after);
    }),
    { seed: Number(process.env.KINDRED_TEST_SEED ?? 1) },
  );
  expect(await redact('Rang Ida Eriksen today')).toBe('Rang [erased] today');
});

test('other work gets its turn within one note that is all near misses', async () => {
  let turns = 0;
  let timer = setImmediate(function count() {
    turns++;
    timer = setImmediate(count);
  });
  const text = '77 '.repeat(660);
  expect(await redact(text)).toBe(text);
  clearImmediate(timer);
  expect(turns).toBeGreaterThan(2);
});

test('a note that was edited since it was read is redacted as it now stands', async () => {
  const { graph } = api.context;
  const stored = note('US_editor', 'Joerg rang twice');
  await createRecords(graph, [stored]);
  await redactRecord(graph, { ...stored, personal: { reason: 'Joerg rang' } }, redact);
  expect(await readRecords(graph, 'audit', [stored.id])).toMatchObject([
    { personal: { reason: '[erased] rang twice' } },
  ]);
});

test('every note is reached, however many there are', async () => {
  await api.signUp('US_named', { last_name: 'Quartzwick', ...holding('card:both') });
  await api.signUp('US_noted', holding('card:both'));
  const reasons = (name) => range(5101).map((n) => (n % 100 === 0 ? `${name} ${n}` : 'Fine'));
  const notes = reasons('Quartzwick').map((reason) => note('US_noted', reason));
  for (const some of chunks(notes, 50)) await createRecords(api.context.graph, some);
  await api.ok('delete', '/v1/customers/US_named');
  const entries = await api.all('/v1/audit?subject=US_noted', 'entries');
  expect(entries.map(({ reason }) => reason).sort()).toEqual(reasons('[erased]').sort());
});
