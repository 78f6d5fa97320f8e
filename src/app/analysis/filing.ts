import { task } from '../../adapters/runtime/workers.js';
import { blockKeys, filingKeys } from '../../domain/evidence/blocks.js';
import { type Candidate, Person } from '../../domain/evidence/person.js';
import type { Policy } from '../../domain/policy/policy.js';

/** From customers as JSON, each one's id and the keys of their blocks, with spaces between. */
export const fileCustomers = task(import.meta.url, 'fileCustomers', (policy: Policy, json: string) =>
  (JSON.parse(json) as Omit<Candidate, 'identifiers'>[]).map((customer): [string, string] => {
    const person = new Person(policy, { ...customer, identifiers: [] });
    return [customer.id, blockKeys(policy, filingKeys(person), []).join(' ')];
  }),
);
