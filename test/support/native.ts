// What Neptune's guide asks of a traversal that is to be fast and to lock little.
import gremlin from 'gremlin';
import { MAX_CHAINED_STEPS } from '../../src/store/chain.js';

const words = (text) => new Set(text.split(/\s+/));

/** "Native Gremlin step support": always converted, or generally so in the forms that pass `stepFault`. */
const LISTED =
  words(`and as count E emit group groupCount identity is key label limit local loops not or properties
  until V value valueMap values addV coalesce fold has hasId hasLabel hasNot id mergeE mergeV order project repeat union where`);
/** The list is silent on these. The guide's plans and upserts show moves and `property()` as native. */
const UNLISTED = words('out outE outV in inE inV property dedup select');
const MODULATORS = words('by option');
const WRITES = words('addV addE mergeV mergeE property drop');
const EDGE_READS = words('out outE in inE both bothE E drop');

export const MAX_STEPS = 1500;

const isChild = (value) => value instanceof gremlin.process.Traversal;
const stepsOf = (traversal) => traversal.bytecode.stepInstructions;

/** Each instruction, with the list that it is in, and the step that holds that list. */
function* instructionsOf(traversal, parent) {
  const steps = stepsOf(traversal);
  let owner;
  for (const [at, [name, ...args]] of steps.entries()) {
    if (!MODULATORS.has(name)) owner = name;
    yield { name, args, at, steps, parent };
    for (const child of args.filter(isChild)) yield* instructionsOf(child, owner);
  }
}

function stepFault({ name, args, at, steps, parent }) {
  if (![LISTED, UNLISTED, MODULATORS].some((names) => names.has(name))) return 'is not native';
  const isLast = at === steps.length - 1;
  const firstOf = (child) => stepsOf(child)[0][0];
  const modulators = steps.slice(at + 1).findIndex(([next]) => !MODULATORS.has(next));
  switch (name) {
    case 'fold':
      return !(parent === 'group' && isLast) && 'is native only in a group';
    case 'union':
      return (parent || !isLast) && 'is native only as the last step';
    case 'coalesce':
      return args.map(firstOf).join() !== 'V,addV' && 'is native only as an upsert';
    case 'order':
      return parent && 'is not native in a child';
    case 'project':
      return (
        (modulators < 0 ? steps.length - at - 1 : modulators) !== args.length && 'needs a by() for each key'
      );
    case 'mergeV':
    case 'mergeE':
    case 'option':
    case 'property':
      return args.some(isChild) && 'is native only with constants';
  }
}

const faultsBy = (traversal, faultOf) =>
  [...instructionsOf(traversal)].flatMap((each) => (faultOf(each) ? `${each.name}() ${faultOf(each)}` : []));

/** A write that is too long to be chained may unfold its lists instead. */
export function nativeFaults(traversal) {
  const isUnfolded = ([name, child]) => name === 'sideEffect' && stepsOf(child)[0][0] === 'constant';
  const steps = stepsOf(traversal);
  const unfolded = steps
    .filter(isUnfolded)
    .reduce((sum, [, child]) => sum + stepsOf(child)[0][1].length * 2, 0);
  const isTooLong = steps.length + unfolded > MAX_CHAINED_STEPS;
  const stepInstructions = isTooLong ? steps.filter((step) => !isUnfolded(step)) : steps;
  return faultsBy({ bytecode: { stepInstructions } }, stepFault);
}

export function scanFaults(traversal) {
  return faultsBy(traversal, ({ name, args, at, steps, parent }) => {
    const startsAtBucket = !parent && at === 0 && steps[1]?.slice(0, 2).join() === 'has,lookup';
    return (
      name === 'V' &&
      args.length === 0 &&
      !startsAtBucket &&
      'may scan, unless it starts the traversal at a bucket'
    );
  });
}

export function lockFaults(traversal) {
  if (![...instructionsOf(traversal)].some(({ name }) => WRITES.has(name))) return [];
  return faultsBy(traversal, ({ name, args }) => {
    const readsRange = EDGE_READS.has(name) || (name === 'V' && args.length === 0);
    return readsRange && 'in a write locks edges or a bucket';
  });
}

export function stepCount(traversal) {
  return [...instructionsOf(traversal)].filter(({ name }) => !MODULATORS.has(name)).length;
}

/** The labels and property values that a flat chain can write. */
export function recordCount(traversal) {
  const inMap = (map) =>
    [...map.keys()].filter((key) => typeof key === 'string' || key.elementName === 'label').length;
  return [...instructionsOf(traversal)].reduce((sum, { name, args }) => {
    if (name === 'property') return sum + 1;
    return ['mergeV', 'mergeE', 'option'].includes(name) && args.at(-1) instanceof Map
      ? sum + inMap(args.at(-1))
      : sum;
  }, 0);
}
