import { appendFileSync } from 'node:fs';
import gremlin from 'gremlin';
import { LOCAL_ONLY } from './local-only.js';
import { checkoutTraversals, NOT_NATIVE } from '../../src/store/checkout.js';
import { lockFaults, MAX_STEPS, nativeFaults, scanFaults, stepCount } from './native.js';

const { Bytecode, EnumValue, P, Traversal, cardinality, direction, t: T } = gremlin.process;

/** From Neptune's guide: "Native Gremlin step support" and "Gremlin standards compliance". */
const NOT_ON_NEPTUNE = new Set(
  'call connectedComponent io pageRank peerPressure program shortestPath tx withComputer'.split(' '),
);

/** On one line only, or with another meaning on the other. `none` is what `iterate()` sends. */
const NOT_ON_BOTH_LINES = new Set('asBool asDate asNumber dateAdd dateDiff discard none store'.split(' '));

const IN_EDGE_WALKS = new Set(['in', 'inE', 'both', 'bothE']);

const isBytecode = (value) => value instanceof Traversal || value instanceof Bytecode;
const isEnum = (value, type) => value instanceof EnumValue && value.typeName === type;
const isPlain = (value) => value?.constructor?.name === 'Object';
const entriesOf = (value) =>
  value instanceof Map ? [...value] : isPlain(value) ? Object.entries(value) : [];
const isCollection = (value) =>
  Array.isArray(value) || value instanceof Map || value instanceof Set || isPlain(value);

function* valueFaults(value) {
  if (value === null || value === undefined) yield 'Neptune has no null values';
  else if (typeof value === 'function') yield 'Neptune runs no lambdas';
  else if (typeof value === 'string' && value.includes('\0')) yield 'Neptune refuses NUL in text';
  else if (value instanceof Date && Number.isNaN(value.getTime())) yield 'an invalid Date is sent as null';
  else if (value === cardinality.list) yield 'Neptune has no list cardinality';
  else if (isBytecode(value)) yield* faultsOf(value);
  else if (value instanceof P) yield* valueFaults([value.value, value.other ?? []]);
  else if (Array.isArray(value) || value instanceof Set) for (const each of value) yield* valueFaults(each);
  else for (const entry of entriesOf(value)) yield* valueFaults(entry);
}

function* propertyFaults(key, value) {
  if (key === T.id && typeof value !== 'string' && !isBytecode(value)) yield "Neptune's ids are text";
  if (typeof key === 'string' && isCollection(value)) yield 'Neptune stores no list or map as a value';
}

function* stepFaults(step, args) {
  if (NOT_ON_NEPTUNE.has(step)) yield 'Neptune lacks this step';
  if (NOT_ON_BOTH_LINES.has(step)) yield 'it differs between TinkerPop 3.7 and 3.8';
  if (step === 'aggregate' && isEnum(args[0], 'Scope')) yield 'TinkerPop 3.8 takes no scope here';
  if (step === 'has' && args.some(isBytecode)) yield 'TinkerPop 3.8 takes no traversal here';

  const towards = ['to', 'toE'].includes(step) && isEnum(args[0], 'Direction') && args[0] !== direction.out;
  if ((IN_EDGE_WALKS.has(step) && args.length === 0) || (towards && args.length === 1)) {
    yield 'an in-edge walk must name its labels';
  }
  if (step === 'V' || step === 'E') {
    if (args.flat().some((id) => typeof id === 'number')) yield "Neptune's ids are text";
  }
  if (step === 'property') {
    const [key, value, ...meta] = isEnum(args[0], 'Cardinality') ? args.slice(1) : args;
    if (meta.length > 0) yield 'Neptune has no meta-properties';
    yield* propertyFaults(key, value);
  }
  if (step === 'mergeV' || step === 'mergeE' || (step === 'option' && isEnum(args[0], 'Merge'))) {
    for (const [key, value] of args.flatMap(entriesOf)) yield* propertyFaults(key, value);
  }
}

function* faultsOf(traversal) {
  const { sourceInstructions, stepInstructions } = traversal.bytecode ?? traversal;
  for (const [step, ...args] of [...sourceInstructions, ...stepInstructions]) {
    for (const fault of stepFaults(step, args)) yield `${step}(): ${fault}`;
    for (const fault of valueFaults(args)) yield `${step}() > ${fault}`;
    // The driver sends withComputer() as a strategy.
    if (args.some((arg) => arg?.constructor?.name === 'VertexProgramStrategy')) {
      yield 'withComputer(): Neptune lacks this step';
    }
  }
}

const ON_CHECKOUTS_PATH = new Set((await checkoutTraversals()).keys());

function* speedFaults(traversal, name) {
  if (stepCount(traversal) >= MAX_STEPS) yield `it has ${stepCount(traversal)} steps`;
  if (!ON_CHECKOUTS_PATH.has(name)) return;
  yield* [...lockFaults(traversal), ...scanFaults(traversal)];
  if (!NOT_NATIVE.includes(name)) yield* nativeFaults(traversal);
}

/**
 * Throws unless a traversal, with all that it nests, keeps to what Neptune 1.4 and 1.5 both run. One on checkout's path
 * must also be native, scan nothing, and lock only single vertices.
 */
export function checkBytecode(traversal, name = 'A traversal') {
  const faults = new Set([...faultsOf(traversal), ...speedFaults(traversal, name)]);
  if (faults.size > 0) throw new Error(`${name} would not run on Neptune: ${[...faults].join('; ')}`);
}

const seen = new Set();

/** For traversal-reporter.js, which fails a whole run that left a traversal out. */
function noteSeen(name) {
  const { KINDRED_TEST_SEEN: file, KINDRED_TEST_LINE: line = 'own' } = process.env;
  if (file && !seen.has(name)) appendFileSync(file, `${line} ${name}\n`);
  seen.add(name);
}

/** A connection that checks each traversal before running it. `faults` keeps those that a caller swallowed. */
export function checking(connection, faults = []) {
  const g = new gremlin.structure.Graph().traversal();
  return {
    ...connection,
    async run(query) {
      if (LOCAL_ONLY.has(query.name)) return connection.run(query);
      try {
        checkBytecode(query.build(g), query.name);
      } catch (error) {
        faults.push(error.message);
        throw error;
      }
      const rows = await connection.run(query);
      noteSeen(query.name);
      return rows;
    },
  };
}
