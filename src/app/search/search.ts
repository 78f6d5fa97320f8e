import type { z } from 'zod';
import type { Context } from '../contract/context.js';
import { readDirectory } from '../../store/directory.js';
import { searchCustomers } from '../../store/search.js';
import type { Readings } from '../../store/search.js';
import { clusterOrder } from '../../domain/identity/customer.js';
import { normalizeIdentifier } from '../../domain/identity/derive.js';
import { customerId, isIdentifier, parseCustomerId, typeOf, valueOf } from '../../domain/identity/ids.js';
import { nameKey } from '../../domain/identity/names.js';
import type { Policy } from '../../domain/policy/policy.js';
import { presentSummary } from '../lookups/present.js';
import type { searchSchema } from './schemas.js';

type Result = z.infer<typeof searchSchema>;

/** A person does not say what they typed, nor for which country, so every reading is tried. */
function readingsOf(policy: Policy, query: string, businessUnits: string[]): Readings {
  const units = [undefined, ...businessUnits];
  const normalized = (type: string, value: string): string[] =>
    (type === 'phone' ? units : [undefined]).flatMap(
      (unit) => normalizeIdentifier(policy, unit, type, value).identifier ?? [],
    );
  const identifiers = [
    ...(query.includes('@')
      ? [...normalized('email', query), `email:${query}`, `email:${query.toLowerCase()}`]
      : []),
    ...(/\d/.test(query)
      ? [...normalized('phone', query), `phone:${query}`, ...normalized('ip', query)]
      : []),
    ...(isIdentifier(query) ? [query, ...normalized(typeOf(query), valueOf(query))] : []),
    `card:${query}`,
    `device:${query}`,
  ];
  const words = query.split(/\s+/);
  const turned = [...words.slice(1), ...words.slice(0, 1)].join(' ');
  return {
    ids: [
      ...new Set([parseCustomerId(query) ?? [], businessUnits.map((unit) => customerId(unit, query))].flat()),
    ],
    identifiers: [...new Set(identifiers)],
    nameKeys: [...new Set([query, turned].flatMap((name) => nameKey(name) ?? []))],
  };
}

export async function search({ graph, policy }: Context, query: string, limit: number): Promise<Result> {
  const { business_unit: businessUnits } = await readDirectory(graph);
  const found = new Map<string, Result['customers'][number]>();
  for (const [matchedBy, members] of await searchCustomers(
    graph,
    readingsOf(policy, query, businessUnits),
    limit + 1,
  )) {
    for (const member of members.sort(clusterOrder)) {
      if (!found.has(member.id)) found.set(member.id, { ...presentSummary(member), matched_by: matchedBy });
    }
  }
  return { customers: [...found.values()].slice(0, limit), truncated: found.size > limit };
}
