import type { Member } from '../../domain/clusters/cluster.js';
import { businessUnitOf } from '../../domain/identity/ids.js';
import { addMonths, shareOf, type Sum, totalOf } from '../../domain/vouchers/tally.js';
import type { Context } from '../contract/context.js';
import { entriesOf, usesOf } from './household.js';
import { tags } from './ledger.js';

export interface Cost {
  granted: Sum;
  /** Of those, to accounts that are not the first of their business unit. */
  toDuplicates: Sum;
  refused: Sum;
  isPartial: boolean;
}

/** The vouchers of a cluster's members, who are in cluster order. A code stored with a signup counts, with no value. */
export async function costOf(context: Context, members: readonly Member[]): Promise<Cost> {
  const { entries, isPartial } = await entriesOf(context, members, tags.of);
  const answers = entries.flatMap(({ body }) => body.answer ?? []);
  const historic = usesOf(members, entries).filter(({ code, orderId }) => code && orderId === undefined);
  const firsts = new Set(new Map(members.toReversed().map(({ id }) => [businessUnitOf(id), id])).values());
  const isDuplicate = ({ customer }: { customer: string | null }): boolean => !firsts.has(customer ?? '');
  const sumOf = (some: typeof answers, kind: 'granted' | 'refused', more = 0): Sum => {
    const { count, value } = totalOf(addMonths(some.map((answer) => shareOf(answer, 1))), kind);
    return { count: count + more, value };
  };
  return {
    granted: sumOf(answers, 'granted', historic.length),
    toDuplicates: sumOf(answers.filter(isDuplicate), 'granted', historic.filter(isDuplicate).length),
    refused: sumOf(answers, 'refused'),
    isPartial,
  };
}
