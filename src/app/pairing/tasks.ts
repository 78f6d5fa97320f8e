import { task } from '../../adapters/runtime/workers.js';
import { type Candidate, Person } from '../../domain/evidence/person.js';
import { type Findings, Weighing } from '../../domain/evidence/weighing.js';
import type { Policy } from '../../domain/policy/policy.js';

/** Some blocks, as JSON: each member once, with the keys of their blocks and the hubs that they hold. */
type Members = [keys: string[], hubs: string[] | null, candidate: Candidate][];

export const weighMembers = task(
  import.meta.url,
  'weighMembers',
  (policy: Policy, json: string): Findings => {
    const hubs = new Set<string>();
    const blocks = new Map<string, Person[]>();
    for (const [keys, ownHubs, candidate] of JSON.parse(json) as Members) {
      const person = new Person(policy, candidate);
      for (const hub of ownHubs ?? []) hubs.add(hub);
      for (const key of keys) if (!blocks.get(key)?.push(person)) blocks.set(key, [person]);
    }
    const weighing = new Weighing(policy, { isHub: (identifier) => hubs.has(identifier) });
    for (const key of [...blocks.keys()].sort()) weighing.add(key, blocks.get(key) ?? []);
    return weighing.findings();
  },
);
