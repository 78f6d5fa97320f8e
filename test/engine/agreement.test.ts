import fc from 'fast-check';
import gremlin from 'gremlin';
import {
  __,
  add,
  cardinality,
  column,
  direction,
  merge,
  order,
  P,
  put,
  scope,
  T,
} from '../../src/store/gremlin.js';
import { canonical, dump, useServers } from './support.js';

const servers = useServers();
let ours, stock;

beforeAll(async () => {
  ours = await servers.start({ dataDir: servers.folder() });
  stock = await servers.start({ stock: true, workers: 1 });
});

const id = fc.constantFrom('a', 'b', 'c', 'd', 'e');
const label = fc.constantFrom('card', 'email');
const bucket = fc.constantFrom('x', 'y', 'z');
const key = fc.constantFrom('name', 'lookup');
const value = fc.oneof(bucket, fc.constantFrom(1, 2 ** 40, 0.5, true, new Date(1738759863123), 'é"\\😀', ''));
const byId = (id) => new Map([[T.id, id]]);
const step = (name, parts, apply) =>
  fc.tuple(...parts).map((args) => ({ name, args, apply: (t) => apply(t, ...args) }));

const holding = (from, to, label) =>
  new Map([
    [T.label, label],
    [direction.out, from],
    [direction.in, to],
  ]);

const write = fc.oneof(
  step('mergeV', [id, key, value], (t, id, key, value) =>
    t
      .mergeV(byId(id))
      .option(merge.onCreate, new Map([[key, value]]))
      .option(merge.onMatch, new Map([[key, value]])),
  ),
  step('create', [id, key, value], (t, id, key, value) =>
    t
      .mergeV(byId(id))
      .option(
        merge.onCreate,
        new Map([
          [T.label, 'customer'],
          [key, value],
        ]),
      )
      .property('seen', true),
  ),
  step('create if absent', [id, key, value], (t, id, key, value) =>
    t.coalesce(__.V(id), add(__.addV('customer').property(T.id, id), key, value)),
  ),
  step('add', [id, key, value], (t, id, key, value) => add(t.V(id), key, value)),
  step('put', [id, key, value], (t, id, key, value) => put(t.V(id), key, value)),
  step('mergeE', [id, id, label], (t, from, to, label) =>
    t
      .mergeV(byId(from))
      .mergeV(byId(to))
      .mergeE(byId(from + label + to))
      .option(merge.onCreate, holding(from, to, label).set('first_seen', 1)),
  ),
  step('mark edges', [id, value], (t, id, value) => t.V(id).outE().property('cut', value)),
  step('unmark edges', [id], (t, id) => t.V(id).inE().properties('cut').drop()),
  step('drop edges', [id, label], (t, id, label) => t.V(id).inE(label).drop()),
  step('drop vertex', [id], (t, id) => t.V(id).drop()),
  step('drop bucket', [bucket], (t, bucket) => t.V().has('lookup', bucket).drop()),
  step('leave bucket', [bucket], (t, bucket) =>
    t.V().has('lookup', bucket).properties('lookup').hasValue(bucket).drop(),
  ),
  step('drop key', [id, key], (t, id, key) => t.V(id).properties(key).drop()),
);

const READS = [
  (g) => g.V().has('lookup', 'x').id(),
  (g) =>
    g
      .V()
      .has('lookup', P.within('x', 'y', 'x'))
      .id(),
  (g) => g.V().has('lookup', P.within([])).id(),
  (g) => g.V().has('lookup', P.within('x', 1)).id(),
  (g) => g.V().has('lookup', P.neq('x')).id(),
  (g) => g.V().has('name').as('v').has('lookup', 'y').has('lookup', 'z').select('v').id(),
  (g) => g.V().hasId('a', 'c').id(),
  (g) => g.V('a', 'b').V().has('lookup', 'x').id(),
  (g) => g.V('a', 'a', 'nobody').both('card').id(),
  (g) => g.V().local(__.in_('card', 'email').limit(2).count()),
  (g) =>
    g
      .V()
      .where(__.out().count().is(P.between(1, 3)))
      .id(),
  (g) => g.V().where(__.out('card').or().has('name')).id(),
  (g) => g.V('a').emit().repeat(__.both().dedup()).dedup().id(),
  (g) => g.V('a').repeat(__.outE().inV().simplePath()).emit().path().by(T.id),
  (g) => g.V().order().by(T.id, order.desc).limit(2).id(),
  (g) =>
    g
      .V()
      .id()
      .is(P.gt('a').and(P.lt('d')).or(P.eq('e'))),
  (g) => g.V().hasId(gremlin.process.TextP.startingWith('b')).id(),
  (g) => g.E().groupCount().by(T.label).select(column.values).sum(scope.local),
  (g) => g.V().aggregate('all').by(T.id).cap('all').unfold(),
  (g) => g.withSideEffect('seen', ['a']).V().id().where(P.without('seen')),
  (g) => g.withSack(1).V().sack(gremlin.process.operator.sum).by(__.constant(2)).sack(),
  (g) => g.V().properties().dedup().value(),
  (g) => g.V().valueMap(true),
  (g) => g.V().hasLabel('vertex').hasNot('lookup').id(),
  (g) => g.E().project('cut', 'self').by('cut').by(__.id()).project('a', 'b').by('cut').by(),
  (g) =>
    g
      .V('a', 'b')
      .emit()
      .repeat(
        __.union(__.out('card'), __.in_('email').dedup())
          .local(__.aggregate('met').by(T.id))
          .hasId(P.without('e'))
          .dedup(),
      )
      .dedup()
      .id()
      .fold()
      .project('reached', 'met')
      .by()
      .by(__.select('met').unfold().dedup().fold()),
  (g) =>
    g
      .V('a', 'b', 'c', 'd', 'e')
      .order()
      .by(__.id().is(P.neq('d')), order.desc)
      .skip(1)
      .limit(2)
      .id(),
  (g) =>
    g
      .V()
      .has('lookup', P.within('x', 'y'))
      .group()
      .by(__.out().count())
      .by(__.identity().valueMap('name').fold()),
  (g) => g.V().where(__.properties('name', 'lookup')).map(__.properties().dedup().count()),
];

async function transact({ run }, { writes, fails }) {
  const done = run((g) => {
    const traversal = g.inject(1);
    for (const { apply } of writes) traversal.sideEffect(apply(__.identity()));
    return fails ? traversal.fail('on purpose') : traversal;
  });
  if (fails) await expect(done).rejects.toMatchObject({ failure: 'refused' });
  else await done;
}

const readAll = ({ run }) => Promise.all(READS.map((read) => run(read).then(canonical)));

test('random transactions leave what they leave in TinkerGraph, and so does a restart', async () => {
  const transaction = fc.record({
    writes: fc.array(write, { minLength: 1, maxLength: 6 }),
    fails: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(transaction, { minLength: 4, maxLength: 10 }), async (transactions) => {
      for (const server of [ours, stock]) await server.run((g) => g.V().drop());
      for (const each of transactions) for (const server of [ours, stock]) await transact(server, each);
      expect(await dump(ours)).toEqual(await dump(stock));
      expect(await readAll(ours)).toEqual(await readAll(stock));
    }),
    { seed: 20261221, numRuns: 30 },
  );

  const writes = fc.sample(write, { seed: 7, numRuns: 200 }).filter(({ name }) => !name.startsWith('drop'));
  await transact(ours, { writes });
  const before = [await dump(ours), await readAll(ours)];
  expect(before[0].length).toBeGreaterThan(10);
  await ours.stop();
  ours = await servers.start({ dataDir: ours.dataDir });
  expect([await dump(ours), await readAll(ours)]).toEqual(before);
});

/** Steps from vertices to vertices, some of which the server fuses and some of which it leaves to TinkerPop. */
const { moves, endings } = fc.letrec((tie) => {
  const child = tie('moves').map((all) => Object.assign(() => follow(__.identity(), all), { all }));
  const ended = fc
    .tuple(child, tie('endings'))
    .map(([make, end]) => Object.assign(() => end.apply(make()), { all: make.all, end }));
  const small = fc.nat(3);
  const plain = [
    step('out', [], (t) => t.out()),
    step('in', [label], (t, label) => t.in_(label)),
    step('outE', [label], (t, label) => t.outE(label).hasNot('cut').inV()),
    step('inE', [], (t) => t.inE('card', 'email').has('cut').outV()),
    step('both', [], (t) => t.both()),
    step('V', [id, id], (t, one, other) => t.V(one, other)),
    step('bucket', [bucket], (t, bucket) => t.V().has('lookup', bucket)),
    step('has', [key, value], (t, key, value) => t.has(key, value)),
    step('has not', [key, bucket], (t, key, bucket) => t.has(key, P.neq(bucket))),
    step('dedup', [], (t) => t.dedup()),
    step('barrier', [], (t) => t.barrier()),
    step('label', [], (t) => t.as('here').out().select('here')),
  ];
  const nested = [
    step('where', [ended], (t, make) => t.where(make())),
    step('not', [ended], (t, make) => t.not(make())),
    step('flatMap', [child], (t, make) => t.flatMap(make())),
    step('local', [child], (t, make) => t.local(make())),
    step('union', [child, child], (t, one, other) => t.union(one(), other())),
    step('coalesce', [child, child], (t, one, other) => t.coalesce(one(), other())),
  ];
  return {
    moves: fc.array(
      fc.oneof(
        { maxDepth: 2, depthIdentifier: 'moves' },
        fc.oneof(...plain),
        fc.oneof(...plain),
        fc.oneof(...nested),
      ),
      { maxLength: 3 },
    ),
    endings: fc.oneof(
      step('ids', [], (t) => t.id().fold()),
      step('values', [key], (t, key) => t.values(key).dedup().fold()),
      step('maps', [], (t) => t.valueMap('name').fold()),
      step('edge maps', [], (t) => t.outE().valueMap().fold()),
      step('groups', [], (t) => t.groupCount().by(T.id)),
      step('skip', [small], (t, n) => t.skip(n).count()),
      step('count', [small], (t, n) => t.limit(n).count()),
      step('count is', [small], (t, n) =>
        t
          .limit(n + 1)
          .count()
          .is(n),
      ),
      // TinkerGraph stops such a count early, so only whether it passes can be compared.
      step('whole count is', [small], (t, n) => t.count().is(P.gt(n)).constant(true)),
      step('constant', [value], (t, value) => t.constant(value)),
    ),
  };
});
const follow = (traversal, all) => all.reduce((t, { apply }) => apply(t), traversal);

test('random reads give what they give in TinkerGraph', async () => {
  const writes = fc.sample(write, { seed: 11, numRuns: 60 }).filter(({ name }) => !name.startsWith('drop'));
  for (const server of [ours, stock]) {
    await server.run((g) => g.V().drop());
    await transact(server, { writes });
  }
  let telling = 0;
  await fc.assert(
    // A request that starts from ids may be run whole, without TinkerPop's machine.
    fc.asyncProperty(
      fc.constantFrom([], [...'abcde']),
      moves,
      moves,
      endings,
      async (ids, outer, inner, end) => {
        const child = () => end.apply(follow(__.identity(), inner));
        const read = (g) =>
          follow(g.V(...ids), outer)
            .project('id', 'child')
            .by(T.id)
            .by(child());
        const [got, wanted] = await Promise.all([ours, stock].map(({ run }) => run(read)));
        expect(canonical(got)).toBe(canonical(wanted));
        if (got.length > 0) telling++;
      },
    ),
    { seed: 20261221, numRuns: 400 },
  );
  expect(telling).toBeGreaterThan(150);
});

test('a result of many frames arrives whole', async () => {
  const numbers = Array.from({ length: 1025 }, (_, at) => at);
  expect(await ours.run((g) => g.inject(numbers).unfold())).toEqual(numbers);
});

test('the standard driver can use it', async () => {
  const remote = new gremlin.driver.DriverRemoteConnection(ours.url, { headers: await ours.headers() });
  const g = gremlin.process.AnonymousTraversalSource.traversal().withRemote(remote);
  try {
    const { value: vertex } = await g.addV('customer').property(T.id, 'US_1').property('n', 1).next();
    expect(vertex).toMatchObject({ id: 'US_1', label: 'customer' });
    expect(await g.with_('evaluationTimeout', 9000).V(vertex).values('n').toList()).toEqual([1]);
    expect(await g.V('nobody').toList()).toEqual([]);
  } finally {
    await remote.close();
  }
});

test.each([
  ['a number as an id', (g) => g.addV().property(T.id, 1)],
  [
    'an edge to nowhere',
    (g) =>
      g
        .addV()
        .property(T.id, 'x')
        .mergeE(byId('e'))
        .option(merge.onCreate, holding('x', 'y', 'card')),
  ],
  [
    'a new vertex whose id is taken',
    (g) =>
      g
        .V('none')
        .count()
        .mergeV(byId('x'))
        .mergeV(byId('x').set('revision', 'new'))
        .option(merge.onCreate, new Map([[T.label, 'a']])),
  ],
  ['a list as a value', (g) => g.addV().property('k', [1])],
  ['list cardinality', (g) => g.addV().property(cardinality.list, 'k', 1)],
  ['a meta-property', (g) => g.addV().property(cardinality.set, 'k', 1, 'meta', 2)],
])('like Neptune, it refuses %s, and keeps nothing', async (_, build) => {
  const before = await dump(ours);
  await expect(ours.run(build)).rejects.toMatchObject({ failure: 'refused' });
  expect(await dump(ours)).toEqual(before);
});
