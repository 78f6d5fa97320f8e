import fc from 'fast-check';
import { survivesLoader } from '../../src/adapters/neptune/csv.js';
import { loadFilesOf, loadRowsOf } from '../../src/app/loads/bulk/tables.js';
import { writeBulk } from '../../src/store/bulk.js';
import { connect } from '../../src/store/connection/connect.js';
import { tombstoneId } from '../../src/store/format.js';
import { Graph } from '../../src/store/graph.js';
import { T } from '../../src/store/gremlin.js';
import { bulkLoad, hasBulkPath } from '../../src/store/local-loader.js';
import { dump, eventually, range, useServers } from './support.js';

const { start } = useServers();
const graphOf = ({ connection }) => new Graph(connection, 60_000);

const customer = (id, held, more = {}) => ({
  id,
  details: {},
  lookups: ['all', `of/${id}`],
  changes: [],
  holdings: held.map((identifier) => ({ identifier })),
  ...more,
});

const filesOf = (writes) => loadFilesOf(writes.map(loadRowsOf));

let server;
let graph;
beforeAll(async () => {
  server = await start({ heap: '64m' });
  graph = graphOf(server);
});
beforeEach(() => server.run((g) => g.V().drop()));
const load = async (...writes) => bulkLoad(graph, filesOf(writes));
const filed = (lookup) => server.run((g) => g.V().has('lookup', lookup).id());

test('it stores what Gremlin would, and the same write through Gremlin then adds nothing', async () => {
  const unit = fc.constantFrom(...'ab ,"\'?é漢😀:');
  const text = fc.string({ unit, minLength: 1 }).filter(survivesLoader);
  const time = fc.option(fc.constantFrom(0, -5, 2 ** 31 - 1, 2 ** 31, 1.7e12), { nil: undefined });
  const holding = fc.record({ identifier: text.map((value) => `card:${value}`), firstSeen: time });
  const write = fc.record({
    id: text.map((id) => `US_${id}`),
    details: fc.record({ first_name: text, account_email: text }, { requiredKeys: [] }),
    lookups: fc.array(text, { maxLength: 4 }),
    changes: fc.constant([]),
    holdings: fc.array(holding, { maxLength: 4 }),
    createdAt: time,
    checkoutSuccess: fc.option(fc.boolean(), { nil: undefined }),
    matchingVersion: fc.constant(2),
  });
  const writes = fc.uniqueArray(write, { selector: ({ id }) => id, minLength: 1, maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(writes, async (some) => {
      await writeBulk(graph, some);
      const expected = await dump(server);
      await server.run((g) => g.V().drop());
      expect(await load(...some)).toEqual({ refused: [] });
      expect(await dump(server)).toEqual(expected);
      await writeBulk(graph, some);
      expect(await dump(server)).toEqual(expected);
      await server.run((g) => g.V().drop());
    }),
    { numRuns: 25 },
  );
});

test('customers who exist or were erased are left out, and an identifier keeps its rule', async () => {
  await writeBulk(graph, [customer('US_1', ['card:shared'])]);
  await server.run((g) => g.V('card:shared').property('rule', 'ignore'));
  await server.run((g) => g.addV('erased').property(T.id, tombstoneId('US_2')));
  expect(
    await load(
      customer('US_1', ['card:one'], { details: { first_name: 'Ann' } }),
      customer('US_2', ['card:two', 'card:both']),
      customer('US_3', ['card:shared', 'card:both']),
    ),
  ).toEqual({ refused: ['US_1', 'US_2'] });
  expect((await server.run((g) => g.V().id())).sort()).toEqual(
    [tombstoneId('US_2'), 'US_1', 'US_3', 'card:both', 'card:shared'].sort(),
  );
  expect(await server.run((g) => g.V().values('rule', 'first_name'))).toEqual(['ignore']);
  expect(await server.run((g) => g.E().count())).toEqual([3]);
  expect(await filed('of/US_3')).toEqual(['US_3']);
});

test.each([
  ['customers', (text) => text.slice(0, -1)],
  ['customers', (text) => `${text}US_1,customer,x\n`],
  ['customers', (text) => `${text}US_2,customer\n`],
  ['customers', (text) => `${text}US_2,customer,"x\n`],
  ['customers', (text) => `${text},customer,x\n`],
  ['customers', (text) => text.replace('String[]', 'Long')],
  ['customers', (text) => text.replace('String[]', 'Bool')],
  ['edges', (text) => text.replace(',US_1,', ',US_2,')],
  ['edges', (text) => text.replace('~to', 'to')],
  ['identifiers', () => ''],
])('a fault in the %s writes nothing (%#)', async (name, spoil) => {
  const files = filesOf([customer('US_1', ['card:1'])]);
  await expect(bulkLoad(graph, { ...files, [name]: spoil(files[name]) })).rejects.toMatchObject({
    failure: 'refused',
  });
  expect([await dump(server), await filed('all')]).toEqual([[], []]);
});

test('a call that would overfill the graph is refused whole', async () => {
  const details = { first_name: 'x'.repeat(20_000) };
  let stored = 0;
  const fill = async () => {
    for (; ; stored += 50)
      await load(...range(50).map((at) => customer(`US_${stored + at}`, [], { details })));
  };
  await expect(fill()).rejects.toMatchObject({ failure: 'full' });
  expect(await filed('all')).toHaveLength(stored);
});

test('what was acknowledged outlives kill -9', async () => {
  await load(...range(300).map((at) => customer(`US_${at}`, [`card:${at % 7}`])));
  const before = await dump(server);
  const { pid } = server;
  process.kill(pid, 'SIGKILL');
  await eventually(() => expect(server.pid).not.toBe(pid));
  expect(await eventually(() => dump(server))).toEqual(before);
});

test("only Kindred's own server has the path, and Neptune is not asked", async () => {
  expect(await hasBulkPath(graph)).toBe(true);
  expect(await hasBulkPath(graphOf(await start({ stock: true })))).toBe(false);
  const neptune = connect({ ...server, neptune: { timeoutMs: 1000, versionAt: async () => undefined } });
  expect(await hasBulkPath(new Graph(neptune, 1000))).toBe(false);
  expect(neptune.pools()).toMatchObject([{ open: 0 }]);
  await neptune.close();
});
