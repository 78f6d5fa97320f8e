// Every traversal that a signup, a change, a payment or a redemption can send. A test holds the list to what they do
// send, and each to Neptune's native steps. `kindred doctor` asks a cluster for their plans.
import gremlin from 'gremlin';
import type { Findings } from '../domain/evidence/weighing.js';
import { DEFAULT_POLICY as policy } from '../domain/policy/policy.js';
import { readBlocks } from './blocks.js';
import { readExisting, writeBulk } from './bulk.js';
import { readCandidates } from './candidates.js';
import type { Query } from './connection/types.js';
import { createCustomer, type CustomerWrite, readCustomer, writeChange } from './customers.js';
import type { StoredDecision } from './decisions.js';
import { addToDirectory, readDirectory } from './directory.js';
import { writeFindings } from './findings.js';
import { readFormerKeys } from './former-keys.js';
import { Graph } from './graph.js';
import type { Traversal } from './gremlin.js';
import { findShared, readIdentifiers } from './identifiers.js';
import { storePlacement } from './line.js';
import { readBuckets } from './payments/buckets.js';
import { readDocuments, readForChange, writePayments } from './payments/store.js';
import { readPendingIdentifiers, readSenders, writePendingIdentifiers } from './pending-identifiers.js';
import { createRecords, type GraphRecord, readRecords, toSwap } from './records.js';
import { countTagged, findRevised, swapRecords } from './revisions.js';
import { erasedAmong } from './scan.js';
import { freezeHistory, readHubHolders } from './vouchers.js';
import { walk } from './walk.js';

/** Reads that cannot be native. docs/neptune.md says why. */
export const NOT_NATIVE: readonly string[] = ['walk'];

// Made-up values, which take each traversal through all its parts.
const [id, other, card, email, device] = ['US_1', 'US_2', 'card:a', 'email:a@example.com', 'device:a'];
const write: CustomerWrite = {
  id,
  details: { first_name: 'Ada' },
  checkoutSuccess: true,
  holdings: [{ identifier: card, firstSeen: Date.UTC(2025, 0) }],
  lookups: ['customers/1'],
  changes: [card],
  paidAt: 0.5,
};
const findings = {
  links: [{ identifier: 'similar:a', comparison: { customers: [id, other] } }],
  doubts: [[id, { customer: other, score: 7, clues: [] }]],
} as unknown as Findings;
const signup = { id, decision: { reasons: [] } as unknown as StoredDecision };
const near = {
  id,
  blockKeys: ['candidate/a', 'building/a', device],
  mailboxes: [email],
  arrivals: ['building/a 1 US_1'],
};
const note = (name: string): GraphRecord => ({
  kind: 'note',
  id: name,
  at: 1,
  body: {},
  tags: ['a'],
  buckets: { note: 'a' },
});
const record = note(card);
/** A new record, and one that changes. */
const revised = [record, { ...note(email), revision: 'a' }];
const followers = [id, other].map((each) => ({ id: each, changes: [], inLineAt: 1 }));

/** Each stands for the first traversal that it sends. */
const CALLS: ((graph: Graph) => Promise<unknown>)[] = [
  (graph) => readDirectory(graph),
  (graph) => addToDirectory(graph, { business_unit: ['US'] }),
  (graph) => readFormerKeys(graph, [email]),
  (graph) => createCustomer(graph, { ...write, paidAt: undefined }, 0.5),
  (graph) => readCustomer(graph, id),
  (graph) => writeChange(graph, write),
  (graph) => walk(graph, policy, { from: [id], limit: 100, customer: id, pendingOf: id, near }),
  (graph) => readBlocks(graph, policy, ['building/a']),
  (graph) => readBlocks(graph, policy, ['building/a', 'building/b']),
  (graph) => readBlocks(graph, policy, ['candidate/a', 'candidate/b']),
  (graph) => readBlocks(graph, policy, [email, device]),
  (graph) => readCandidates(graph, policy, [id]),
  (graph) => readIdentifiers(graph, policy, [card], 100),
  (graph) => writeFindings(graph, findings, { writer: id, pending: write }),
  (graph) => storePlacement(graph, [{ id, changes: [card], inLineAt: 1 }], [record], signup),
  (graph) => storePlacement(graph, followers, []),
  (graph) => createRecords(graph, [record]),
  (graph) => erasedAmong(graph, [id]),
  (graph) => readForChange(graph, ['a'], [id]),
  (graph) =>
    writePayments(graph, [toSwap(record, 'b'), toSwap(note(email), 'b', 'a')], {
      accounts: [id],
      days: ['2025-01-01'],
      revised: ['2025-01-01'],
    }),
  (graph) => readDocuments(graph, ['a']),
  (graph) => readBuckets(graph, { key: 'use', stretches: [[['paid/1', 'paid/2']]] }).next(),
  (graph) => readSenders(graph, policy, [write]),
  (graph) => readExisting(graph, [id]),
  (graph) => writeBulk(graph, [{ ...write, backdated: [{ id: 'a', firstSeen: 1 }] }]),
  (graph) => findShared(graph, policy, [card]),
  (graph) => readPendingIdentifiers(graph, [id], 100),
  (graph) => writePendingIdentifiers(graph, policy, [{ id, details: {}, holdings: write.holdings }]),
  (graph) => freezeHistory(graph, id, { hasOrder: false, codes: [] }),
  (graph) => readHubHolders(graph, [card], 100),
  (graph) => readRecords(graph, record.kind, [record.id]),
  (graph) => findRevised(graph, record.kind, ['a', 'b'], 100, 1),
  (graph) => countTagged(graph, record.kind, ['a'], 100),
  (graph) => swapRecords(graph, revised, { customers: [id], creating: [note(device)] }),
];

/** A sample of each, by name. Nothing is sent anywhere. */
export async function checkoutTraversals(): Promise<Map<string, Traversal>> {
  const samples = new Map<string, Traversal>();
  const noted = new Error('The traversal has been noted.');
  const run = ({ name, build }: Query): Promise<never> => {
    samples.set(name, build(new gremlin.structure.Graph().traversal()));
    return Promise.reject(noted);
  };
  const graph = new Graph({ run, close: () => Promise.resolve(), recordsPerWrite: 1 }, Infinity);
  for (const call of CALLS) {
    await call(graph).catch((error: unknown) => {
      if (error !== noted) throw error;
    });
  }
  return samples;
}
