import type { z } from 'zod';
import { mapYielding } from '../../adapters/runtime/event-loop.js';
import { clusterOrder } from '../../domain/identity/customer.js';
import type { Details } from '../../domain/identity/customer.js';
import { foldCode } from '../../domain/vouchers/campaign.js';
import { readDirectory } from '../../store/directory.js';
import type { Graph } from '../../store/graph.js';
import { findCustomers } from '../../store/search.js';
import type { Found } from '../../store/search.js';
import type { Context } from '../contract/context.js';
import { presentSummary } from '../lookups/present.js';
import { readPayment } from '../payments/scan.js';
import { findEntries, tags } from '../vouchers/ledger.js';
import { Query } from './readings.js';
import type { Reading } from './readings.js';
import type { searchSchema } from './schemas.js';

type Result = z.infer<typeof searchSchema>;
type Match = Found & { matchedBy: string };

/** The most customers of one reading who are compared with the text. */
const MAX_COMPARED = 1000;
const MAX_EARLIER_ADDRESSES = 3;
/** These come after all others, in this order. */
const LOOSE = ['address', 'name_part', 'similar_name', 'building'];

/** Those who placed this order or asked for this code, by the ledger and the payments. */
async function readingsOfOrders(graph: Graph, text: string, limit: number): Promise<Reading[]> {
  const askers = async (anyOf: string[]): Promise<string[]> =>
    (await findEntries(graph, anyOf, limit)).flatMap(
      ({ body }) => (body.answer ?? body.claim)?.customer ?? [],
    );
  const orders = [...new Set([text, text.replace(/^#\s*/, '')])];
  const [redeemers, users, ...payments] = await Promise.all([
    askers(orders.map(tags.order)),
    askers((['use', 'tried'] as const).map((state) => tags.code(state, foldCode(text)))),
    ...orders.map((order) => readPayment(graph, order)),
  ]);
  return [
    { matchedBy: 'order', where: { ids: [...redeemers, ...payments.flatMap((each) => each?.sender ?? [])] } },
    { matchedBy: 'voucher_code', where: { ids: users }, isCut: users.length === limit },
  ];
}

async function match(
  graph: Graph,
  readings: Reading[],
  limit: number,
): Promise<{ matches: Match[]; isCut: boolean }> {
  let isCut = readings.some((reading) => reading.isCut);
  const lists = await Promise.all(
    readings.map(async ({ where, matchedBy }) => {
      const most = (typeof matchedBy === 'string' ? limit : MAX_COMPARED) + 1;
      const found = await findCustomers(graph, where, most);
      isCut ||= found.length === most;
      return mapYielding(
        found.sort((a, b) => clusterOrder(a.member, b.member)),
        (each) => ({ ...each, matchedBy: typeof matchedBy === 'string' ? matchedBy : matchedBy(each) }),
      );
    }),
  );
  const ranked = lists
    .flat()
    .filter((each): each is Match => each.matchedBy !== undefined)
    .sort((a, b) => LOOSE.indexOf(a.matchedBy) - LOOSE.indexOf(b.matchedBy));
  const hasFlat = ranked.some(({ matchedBy }) => matchedBy.endsWith('address'));
  const matches = new Map<string, Match>();
  for (const each of ranked)
    if (!matches.has(each.member.id) && !(hasFlat && each.matchedBy === 'building'))
      matches.set(each.member.id, each);
  return { matches: [...matches.values()], isCut };
}

function addressOf({ address, address_2, city, postcode }: Details): string {
  return [address, address_2, city, postcode].filter(Boolean).join(', ');
}

function present({ member, details, sightings, matchedBy }: Match): Result['customers'][number] {
  const address = addressOf(details);
  const earlier = new Set(sightings.map(addressOf).filter((each) => each !== address));
  return {
    ...presentSummary(member),
    matched_by: matchedBy,
    address: address || null,
    earlier_addresses: [...earlier].slice(-MAX_EARLIER_ADDRESSES),
    email: details.account_email ?? details.shopper_email ?? null,
    phone: details.phone ?? null,
  };
}

export async function search({ graph, policy }: Context, text: string, limit: number): Promise<Result> {
  const [directory, orders] = await Promise.all([
    readDirectory(graph),
    readingsOfOrders(graph, text, MAX_COMPARED),
  ]);
  const query = new Query(policy, text, directory.business_unit);
  const narrow = await match(graph, [...query.narrow(), ...orders], limit);
  const { matches, isCut } = narrow.matches.length > 0 ? narrow : await match(graph, query.wide(), limit);
  return { customers: matches.slice(0, limit).map(present), truncated: isCut || matches.length > limit };
}
