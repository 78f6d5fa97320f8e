import type { Findings } from '../domain/evidence/weighing.js';
import { unlessErased } from './chain.js';
import { GraphError } from './connection/types.js';
import { addToCustomer } from './customers.js';
import type { CustomerWrite } from './customers.js';
import { mergeHolding, mergeIdentifier } from './elements.js';
import { CHANGES, doubtLookup, DOUBTS, LOOKUP } from './format.js';
import type { Graph } from './graph.js';
import { __, add, put, TextP } from './gremlin.js';
import type { Traversal } from './gremlin.js';
import { erasedAmong } from './scan.js';

/** A part of a write, which is left out if one of the customers that it names has been erased. */
interface Part {
  customers: readonly string[];
  append: (chain: Traversal) => unknown;
}

/** A link takes eight steps, and writes fewer values. */
const RECORDS_PER_FINDING = 8;
/** Enough for a mailbox that has just become a hub, so that its signup takes no more round trips than another. */
const FINDINGS_PER_CHECKOUT = 100;
const DOUBTERS_PER_TRIP = 50;

function partsOf({ links, doubts }: Findings, writer?: string): Part[] {
  return [
    ...links.map(({ identifier, comparison }): Part => {
      const { customers } = comparison;
      const append = (chain: Traversal): void => {
        if (writer && customers.includes(writer)) add(chain.V(writer), CHANGES, identifier);
        put(mergeIdentifier(chain, identifier), 'comparison', JSON.stringify(comparison));
        for (const customer of customers) mergeHolding(chain, customer, identifier);
      };
      return { customers, append };
    }),
    ...doubts.map(([id, doubt]): Part => ({
      customers: [id, doubt.customer],
      append: (chain) =>
        add(add(chain.V(id), DOUBTS, JSON.stringify(doubt)), LOOKUP, doubtLookup(doubt.customer)),
    })),
  ];
}

/** `writer`'s links are changes, to be placed in line. `pending` is what their earlier payments add to them. */
export async function writeFindings(
  graph: Graph,
  findings: Findings,
  { writer, pending }: { writer?: string; pending?: CustomerWrite } = {},
): Promise<void> {
  const parts = partsOf(findings, writer);
  const isOneWrite = writer !== undefined && parts.length <= FINDINGS_PER_CHECKOUT;
  if (pending)
    parts.push({ customers: [pending.id], append: (chain) => addToCustomer(chain.V(pending.id), pending) });
  for (const some of isOneWrite ? [parts] : graph.batches(parts, () => RECORDS_PER_FINDING))
    await writeParts(graph, some);
}

async function writeParts(graph: Graph, parts: readonly Part[]): Promise<void> {
  if (parts.length === 0) return;
  const named = [...new Set(parts.flatMap(({ customers }) => customers))];
  const rows = await graph.write('writeFindings', (g) => {
    const chain = unlessErased(g, named);
    for (const { append } of parts) append(chain);
    return chain.id();
  });
  if (rows.length > 0) return;
  const erased = await erasedAmong(graph, named);
  if (erased.length === 0) throw new GraphError('unavailable', 'A customer left the graph during a write.');
  await writeParts(
    graph,
    parts.filter(({ customers }) => !customers.some((id) => erased.includes(id))),
  );
}

export async function forgetDoubtsAbout(graph: Graph, id: string): Promise<void> {
  const start = JSON.stringify({ customer: id }).slice(0, -1);
  for (;;) {
    const doubters = await graph.read('findDoubters', (g) =>
      g.V().has(LOOKUP, doubtLookup(id)).limit(DOUBTERS_PER_TRIP).id(),
    );
    if (doubters.length === 0) return;
    await graph.write('forgetDoubts', (g) =>
      g
        .V(...doubters)
        .sideEffect(__.properties(DOUBTS).hasValue(TextP.startingWith(start)).drop())
        .sideEffect(__.properties(LOOKUP).hasValue(doubtLookup(id)).drop())
        .id(),
    );
  }
}
