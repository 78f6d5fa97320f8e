// What the candidate keys find, and what they cost a signup, among many people. No graph is needed to count that.
import { filingKeys, kindOf } from '../../src/domain/evidence/blocks.js';
import { Person } from '../../src/domain/evidence/person.js';
import { comparePeople } from '../../src/domain/evidence/similar.js';
import type { Details } from '../../src/domain/identity/customer.js';
import { DEFAULT_POLICY as policy } from '../../src/domain/policy/policy.js';
import { idOf } from './customers.js';
import type { Run } from './run.js';
import { disguised, resident } from './town.js';

const NEWCOMERS = 20_000;

const personOf = (n: number, details: Details): Person =>
  new Person(policy, { id: idOf(n), details, identifiers: [] });
const keysOf = (person: Person): string[] => filingKeys(person).filter((key) => kindOf(key) === 'candidate');

export function benchKeys({ report, sizes }: Run): Promise<void> {
  // Each is a resident in disguise. Only those whom a comparison would link can be missed.
  const newcomers = Array.from({ length: Math.min(NEWCOMERS, sizes[0]) }, (_, n) => {
    const [own, person] = [personOf(n, resident(n)), personOf(-1 - n, disguised(n))];
    return { n, keys: keysOf(person), isLinkable: comparePeople(policy, own, person) !== undefined };
  });
  const { crowdLimit } = policy.similar;
  const holders = new Map(newcomers.flatMap(({ keys }) => keys.map((key) => [key, [] as number[]])));
  let filed = 0;
  for (const size of sizes) {
    for (; filed < size; filed++) {
      for (const key of keysOf(personOf(filed, resident(filed))))
        if ((holders.get(key)?.length ?? Infinity) < crowdLimit) holders.get(key)?.push(filed);
    }
    let [linkable, found, compared] = [0, 0, 0];
    for (const { n, keys, isLinkable } of newcomers) {
      const open = keys.map((key) => holders.get(key) ?? []).filter(({ length }) => length < crowdLimit);
      const candidates = new Set(open.flat());
      linkable += Number(isLinkable);
      found += Number(isLinkable && candidates.has(n));
      compared += candidates.size - Number(candidates.has(n));
    }
    const recall = (100 * found) / linkable;
    report.add({ work: 'Near matches that the candidate keys find', size, unit: '%', ours: recall });
    const strangers = compared / newcomers.length;
    report.add({ work: 'Strangers compared for a signup, mean', size, unit: '', ours: strangers });
  }
  return Promise.resolve();
}
