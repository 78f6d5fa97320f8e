import gremlin from 'gremlin';
import { __, cardinality, direction, merge, P, scope, T, vertex } from '../../src/store/gremlin.js';
import { checkBytecode, checking } from '../support/bytecode.js';
import { graphSources, traversalNames } from '../support/traversals.js';

const g = new gremlin.structure.Graph().traversal();

function withStep(traversal, step, ...args) {
  traversal.bytecode.addStep(step, args);
  return traversal;
}

test.each([
  ['connectedComponent', g.V().connectedComponent(), 'lacks'],
  ['shortestPath', g.V().shortestPath(), 'lacks'],
  ['withComputer', g.withComputer().V(), 'lacks'],
  ['what iterate() sends', withStep(g.V().drop(), 'none'), '3.7 and 3.8'],
  ['store', g.V().store('x'), '3.7 and 3.8'],
  ['a scoped aggregate', g.V().aggregate(scope.local, 'x'), 'no scope'],
  ['has with a traversal', g.V().has('a', __.is('b')), 'no traversal'],
  ['a lambda', g.V().map(() => 'it.get()'), 'lambdas'],
  ['list cardinality', g.V('a').property(cardinality.list, 'k', 1), 'list cardinality'],
  ['a null property', g.V('a').property('k', null), 'null'],
  ['undefined in a predicate', g.V().has('k', P.lt(undefined)), 'null'],
  ['null deep in a batch', g.inject([new Map([['k', { j: null }]])]), 'null'],
  ['an array as a value', g.V('a').property(cardinality.single, 'k', [1]), 'no list or map'],
  ['a map as a merged value', g.mergeV(vertex('a', 'b')).option(merge.onCreate, { k: {} }), 'no list or map'],
  ['a meta-property', g.V('a').property('k', 1, 'since', 2), 'meta-properties'],
  ['a numeric id', g.addV('a').property(T.id, 1), 'ids are text'],
  ['NUL in text', g.V('a\0'), 'NUL'],
  ['in() without labels', g.V('a').in_(), 'labels'],
  ['bothE() without labels', g.V('a').bothE(), 'labels'],
  ['toE(IN) without labels', withStep(g.V('a'), 'toE', direction.in), 'labels'],
  [
    'a fault nested in by()',
    g
      .V('a')
      .project('n')
      .by(__.repeat(__.inE(...[]))),
    'labels',
  ],
])('the bytecode check refuses %s', (_, traversal, reason) => {
  expect(() => checkBytecode(traversal)).toThrow(reason);
});

test('it passes an upsert and a labelled walk', () => {
  const traversal = g
    .mergeV(vertex('a', 'customer'))
    .option(merge.onCreate, new Map([['created_at', new Date(0)]]))
    .property(cardinality.set, 'lookup', 'x')
    .repeat(__.out().in_('email', 'card').dedup())
    .has('n', P.within('a', 'b').and(P.neq('c')))
    .aggregate('seen');
  expect(() => checkBytecode(traversal)).not.toThrow();
});

const card = () => g.V('card:a');
test.each([
  ['skip', card().where(__.inE('card').skip(1)), 'skip() is not native'],
  ['inject', g.inject(1).V('a'), 'inject() is not native'],
  ['choose', card().choose(__.has('a'), __.id()), 'choose() is not native'],
  ['optional', card().optional(__.out()), 'optional() is not native'],
  ['path', card().path(), 'path() is not native'],
  ['by(fold)', card().project('a').by(__.out().fold()), 'only in a group'],
  ['a union before the end', card().union(__.out()).id(), 'the last step'],
  ['a coalesce that is no upsert', card().coalesce(__.out(), __.id()), 'an upsert'],
  ['a project that lacks a by', card().project('a', 'b').by(T.id), 'for each key'],
  ['a short list that is unfolded', card().sideEffect(__.constant([1]).unfold()), 'constant() is not native'],
  ['a nested bucket', card().where(__.V().has('lookup', 'a')), 'may scan'],
  ['a write that reads holders', card().in_('card').property('a', 1), 'locks edges'],
  ['a write that reads a bucket', g.V().has('lookup', 'a').property('a', 1), 'locks edges or a bucket'],
  [
    '1,500 steps',
    Array(1499)
      .fill()
      .reduce((chain) => chain.identity(), card()),
    '1500 steps',
  ],
])("on checkout's path it refuses %s", (_, traversal, reason) => {
  expect(() => checkBytecode(traversal, 'createCustomer')).toThrow(reason);
});

test('a checking connection never sends a faulty traversal, and remembers it', async () => {
  const sent = [];
  const faults = [];
  const connection = checking({ run: async ({ name }) => sent.push(name) }, faults);
  await connection.run({ name: 'good', build: (g) => g.V('a').out() });
  await expect(connection.run({ name: 'bad', build: (g) => g.V('a').both() })).rejects.toThrow(
    'bad would not',
  );
  expect(sent).toEqual(['good']);
  expect(faults).toEqual([expect.stringContaining('both()')]);
});

test('traversals are found by name, also behind a function that passes the name on', () => {
  const source = `
    function paged(graph: Graph, size: number, name: string) { return graph.read(name, (g) => g.V()); }
    graph.onReplica().read('direct', (g) => g.V('id'));
    graph.write(isNew ? 'create' : 'change', build);
    paged(graph, 10, 'passed');
    readRecords(graph, 'kind', []);
    socket.write('text');`;
  expect(traversalNames([source])).toEqual(['change', 'create', 'direct', 'passed']);
  expect(traversalNames(graphSources())).toEqual(expect.arrayContaining(['readRecords', 'updateRecord']));
});
