// The dear part of reading checkout details, which runs on worker threads. Text crosses threads more cheaply than objects.
import { task } from '../../adapters/runtime/workers.js';
import { blockKeys, filingKeys } from '../../domain/evidence/blocks.js';
import { Person } from '../../domain/evidence/person.js';
import type { CustomerRecord, Details } from '../../domain/identity/customer.js';
import { deriveIdentifiers } from '../../domain/identity/derive.js';
import { businessUnitOf } from '../../domain/identity/ids.js';
import type { Policy } from '../../domain/policy/policy.js';

/** What a row gives besides its first details. */
interface Further {
  details: Details[];
  identifiers: { type: string; value: string }[];
}

/** Checkout details as a row gives them. `readDerived` makes their identifiers. */
export interface Checkout extends CustomerRecord {
  toDerive?: { line: number; firstSeen?: number; further?: Further };
  /** If they were asked for, the keys of the blocks that the first sighting is in, with spaces between. */
  keys?: string;
}

export type Given = [id: string, details: Details, further: Further | null];
/** `keys` are those of the blocks of the first details, with spaces between. */
export type Derived = [identifiers: string[], warnings: string[], keys?: string];

function derive(policy: Policy, [id, details, further]: Given, withKeys: boolean): Derived {
  const businessUnit = businessUnitOf(id);
  let { identifiers, warnings } = deriveIdentifiers(policy, businessUnit, details, further?.identifiers);
  for (const each of further?.details ?? []) {
    const more = deriveIdentifiers(policy, businessUnit, each);
    identifiers = [...new Set([...identifiers, ...more.identifiers])];
    warnings = [...warnings, ...more.warnings];
  }
  const messages = [...new Set(warnings.map(({ message }) => message))];
  // A name may yet come in another row, and change the keys.
  if (!withKeys || further?.details.length || !(details.first_name ?? details.last_name))
    return [identifiers, messages];
  const filed = filingKeys(new Person(policy, { id, details, identifiers: [] }));
  return [identifiers, messages, blockKeys(policy, filed, []).join(' ')];
}

/** From JSON of `Given`s to JSON of `Derived`s. */
export const deriveRows = task(
  import.meta.url,
  'deriveRows',
  (policy: Policy, { rows, withKeys }: { rows: string; withKeys: boolean }): string =>
    JSON.stringify((JSON.parse(rows) as Given[]).map((given) => derive(policy, given, withKeys))),
);
