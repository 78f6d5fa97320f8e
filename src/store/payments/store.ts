import { LOOKUP, systemId, systemLabel, tombstoneId } from '../format.js';
import type { Graph } from '../graph.js';
import { __, field, P, T } from '../gremlin.js';
import type { Properties } from '../gremlin.js';
import { writeWithRecords } from '../records.js';
import { swapAll } from '../swap.js';
import type { Swap } from '../swap.js';
import { reviseDays } from './days.js';

const PAYMENT = 'payment';
/** A receipt can be over a megabyte. */
const DOCUMENTS_PER_FRAME = 16;

export const PAYMENT_LABEL = systemLabel(PAYMENT);
export const paymentVertex = (key: string): string => systemId(PAYMENT, key);

/** The vertices that exist, and which of `accounts` were erased. */
export async function readForChange(
  graph: Graph,
  keys: readonly string[],
  accounts: readonly string[],
): Promise<{ vertices: { revision: string; format: number; document: string }[]; erased: Set<string> }> {
  const graves = new Map(accounts.map((account) => [tombstoneId(account), account]));
  const rows = await graph.read(
    'readPaymentsForChange',
    (g) =>
      g
        .V(...keys.map(paymentVertex), ...graves.keys())
        .project('id', 'properties')
        .by(T.id)
        .by(__.valueMap('revision', 'format', PAYMENT)),
    DOCUMENTS_PER_FRAME,
  );
  const vertices = rows
    .map((row) => field<Properties>(row, 'properties'))
    .filter((properties) => properties.has(PAYMENT))
    .map((properties) => ({
      revision: properties.get('revision')?.[0] as string,
      format: properties.get('format')?.[0] as number,
      document: properties.get(PAYMENT)?.[0] as string,
    }));
  return { vertices, erased: new Set(rows.flatMap((row) => graves.get(field(row, 'id')) ?? [])) };
}

/** Of those that exist, in no order. */
export async function readDocuments(graph: Graph, keys: readonly string[]): Promise<string[]> {
  if (keys.length === 0) return [];
  return (await graph.read(
    'readPayments',
    (g) => g.V(...keys.map(paymentVertex)).values(PAYMENT),
    DOCUMENTS_PER_FRAME,
  )) as string[];
}

/** One transaction. Writes nothing, and resolves to false, if a payment has changed or an account was erased. */
export async function writePayments(
  graph: Graph,
  swaps: readonly Swap[],
  { accounts, days, revised }: Record<'accounts' | 'days' | 'revised', readonly string[]>,
): Promise<boolean> {
  const listed = days.map((day) => ({ kind: PAYMENT, id: '', at: 0, body: {}, buckets: { [PAYMENT]: day } }));
  const rows = await writeWithRecords(
    graph,
    'writePayments',
    (g) => reviseDays(swapAll(g, swaps, accounts.map(tombstoneId)), revised),
    [],
    listed,
  );
  return rows.length > 0;
}

/** The UTC days on which there have been payments, the latest first. */
export async function readDays(graph: Graph): Promise<string[]> {
  const days = await graph.read('readPaymentDays', (g) => g.V(systemId('list', PAYMENT)).values('bucket'));
  return (days as string[]).sort().reverse();
}

export async function readCustomerIds(graph: Graph, lookups: string[], limit: number): Promise<string[]> {
  if (lookups.length === 0) return [];
  return (await graph.read('readCustomerIds', (g) =>
    g.V().has(LOOKUP, P.within(lookups)).limit(limit).id(),
  )) as string[];
}
