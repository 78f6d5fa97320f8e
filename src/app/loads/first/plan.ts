// The pure part of a first load, which runs on worker threads. Text crosses threads more cheaply than objects.
import { task } from '../../../adapters/runtime/workers.js';
import type { Candidate } from '../../../domain/evidence/person.js';
import { blockKeys } from '../../../domain/evidence/blocks.js';
import { parseSighting } from '../../../domain/evidence/profile.js';
import { correctUnusable } from '../../../domain/identity/corrections.js';
import { type CustomerRecord, mergeRecords } from '../../../domain/identity/customer.js';
import { typeOf } from '../../../domain/identity/ids.js';
import type { Policy } from '../../../domain/policy/policy.js';
import { planWrite, toBeWeighed } from '../../customers/plan.js';
import { type LoadRows, loadRowsOf } from '../bulk/tables.js';

/** Customers are numbered from 1, in the order in which the source first names them. Their rows keep its order. */
export type StagedCustomer = [ordinal: number, rows: CustomerRecord[]];

export interface Page {
  /** JSON of some `StagedCustomer`s. */
  customers: string;
  identifierLimit: number;
}

export interface PlannedCustomer {
  id: string;
  ordinal: number;
  sourceRows: number;
  /** Absent if they must go the usual way. */
  rows?: LoadRows;
  /** Why some of their identifiers were left out. */
  skip?: string;
}

interface PlannedPage {
  customers: PlannedCustomer[];
  /** A line of JSON for each, with what is weighed. */
  people: string;
  /** Whether any has what a link or a doubt needs. */
  needsWeighing: boolean;
}

function plan(policy: Policy, { customers, identifierLimit }: Page): PlannedPage {
  const page: PlannedPage = { customers: [], people: '', needsWeighing: false };
  const correct = correctUnusable(policy);
  const context = { policy, settings: { identifierLimit } };
  for (const [ordinal, records] of JSON.parse(customers) as StagedCustomer[]) {
    const [merged] = mergeRecords(records, correct) as [CustomerRecord];
    const { write, skipped } = planWrite(context, undefined, merged, { movesInLine: false, rows: records });
    const { id, createdAt, checkoutSuccess, details, seen, lookups } = write;
    const identifiers = write.holdings.map(({ identifier }) => identifier);
    // An export can name a `similar` identifier that went with its other customer, which only the graph knows.
    const rows = identifiers.some((each) => typeOf(each) === 'similar') ? undefined : loadRowsOf(write);
    const [skip] = skipped.values();
    page.customers.push({ id, ordinal, sourceRows: records.length, rows, skip: skip?.message });

    const sightings = write.sightings?.map(parseSighting);
    const candidate: Candidate = { id, createdAt, checkoutSuccess, details, sightings, identifiers, seen };
    const blocks = blockKeys(policy, lookups, []);
    page.people += `${JSON.stringify({ ordinal, customer: id, blocks, candidate })}\n`;
    page.needsWeighing ||= toBeWeighed(policy, id, lookups, identifiers).blockKeys.length > 0;
  }
  return page;
}

export const planPage = task(import.meta.url, 'planPage', plan);
