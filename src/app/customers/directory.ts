import type { Warning } from '../../domain/identity/customer.js';
import { addToDirectory, isListed, listed, readDirectory, RETIRED_TYPE } from '../../store/directory.js';
import { type Policy, relinked } from '../../domain/policy/policy.js';
import type { Graph } from '../../store/graph.js';
import type { Context } from '../contract/context.js';

/** Why an identifier was skipped. */
export type Skip = Omit<Warning, 'field'>;

export interface Refusals {
  types: Map<string, Skip>;
  businessUnits: Set<string>;
}

const RETIRED: Skip = {
  code: 'retired_type',
  message: 'has a type that ops have retired, so it was skipped',
};

const excess = (fresh: string[], inUse: number, limit: number): string[] =>
  fresh.slice(Math.max(limit - inUse, 0));

export function businessUnitRefusal({ settings }: Context): string {
  return `The graph has ${settings.businessUnitLimit} business units already, and takes no other. Check business_unit, name it in the policy, or raise KINDRED_BUSINESS_UNIT_LIMIT.`;
}

/**
 * Lists new identifier types and business units while there is room, and says which are refused. The policy's own,
 * and the codes of countries, always have room. Each walk names the types, and each search tries the business units.
 */
export async function admit(
  { graph, policy, settings, locks }: Context,
  wanted: { types: Iterable<string>; businessUnits: Iterable<string> },
  { dryRun = false } = {},
): Promise<Refusals> {
  const isOwnType = (type: string): boolean => !policy.types.includes(type);
  const isOwnUnit = (unit: string): boolean => !policy.knowsBusinessUnit(unit);
  const isRetired = (type: string): boolean => isListed(graph, RETIRED_TYPE, type);
  const [types, units] = [[...new Set(wanted.types)].filter(isOwnType), [...new Set(wanted.businessUnits)]];
  const newTypes = (): string[] => types.filter((type) => !isListed(graph, 'type', type));
  const newUnits = (): string[] => units.filter((unit) => !isListed(graph, 'business_unit', unit));

  const refusals: Refusals = { types: new Map(), businessUnits: new Set() };
  const register = async (): Promise<void> => {
    const type = newTypes().filter((each) => !refusals.types.has(each));
    const business_unit = newUnits().filter((each) => !refusals.businessUnits.has(each));
    if (!dryRun) await addToDirectory(graph, { type, business_unit });
  };
  if (newTypes().length + newUnits().filter(isOwnUnit).length === 0) await register();
  else {
    await locks.hold(['directory'], graph.deadline, async () => {
      const directory = await readDirectory(graph);
      const typesInUse = directory.type.filter((type) => isOwnType(type) && !isRetired(type)).length;
      const message = `has a new type, and was skipped: the graph takes ${settings.typeLimit} types besides the policy's`;
      for (const type of excess(newTypes(), typesInUse, settings.typeLimit))
        refusals.types.set(type, { code: 'too_many_types', message });
      const unitsInUse = directory.business_unit.filter(isOwnUnit).length;
      refusals.businessUnits = new Set(
        excess(newUnits().filter(isOwnUnit), unitsInUse, settings.businessUnitLimit),
      );
      await register();
    });
  }
  for (const type of types.filter(isRetired)) refusals.types.set(type, RETIRED);
  return refusals;
}

/** The policy, under which a type that ops have retired links no one unless the policy names it. */
export function withoutRetiredTypes(policy: Policy, graph: Graph): Policy {
  const isRetired = (type: string): boolean =>
    isListed(graph, RETIRED_TYPE, type) && !policy.types.includes(type);
  return relinked(
    policy,
    (type) => policy.links(type) && !isRetired(type),
    () => listed(graph, RETIRED_TYPE),
  );
}
