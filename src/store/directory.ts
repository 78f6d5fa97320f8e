import { MATCHING_VERSION } from '../domain/identity/derive.js';
import { once } from './chain.js';
import { mergeVertex } from './elements.js';
import { systemId, systemLabel } from './format.js';
import type { Graph } from './graph.js';
import { add, texts } from './gremlin.js';
import type { Properties } from './gremlin.js';
import { writeWithRecords } from './records.js';
import type { GraphRecord } from './records.js';

export const DIRECTORY = systemId('directory', 'all');
export const RETIRED_TYPE = 'retired_type';
/** Versions of the matching rules. A directory with neither was made under version 1. */
const [BORN_UNDER, UPGRADED_TO] = ['matching_version', 'upgraded_to'];
/** On a graph whose customers are all in today's buckets: those that search reads, and their candidate keys. */
const FILED_FOR_SEARCH = ['search_version', 2] as const;

/** The identifier types and business units that the graph has taken in. A retired type is in both lists. */
export type Directory = Record<'type' | 'business_unit' | typeof RETIRED_TYPE, string[]>;

/** Whether this instance has seen the entry. Entries are never removed. */
export function isListed({ learnt }: Graph, key: keyof Directory, value: string): boolean {
  return learnt.registered.has(`${key}/${value}`);
}

/** Those values of which `isListed` is true. */
export function listed({ learnt }: Graph, key: keyof Directory): string[] {
  return [...learnt.registered].flatMap((entry) =>
    entry.startsWith(`${key}/`) ? entry.slice(key.length + 1) : [],
  );
}

export function noteListed({ learnt }: Graph, entries: Partial<Directory>): void {
  for (const [key, values] of Object.entries(entries))
    for (const value of values) learnt.registered.add(`${key}/${value}`);
}

export async function readDirectory(graph: Graph): Promise<Directory> {
  const [row] = (await graph.read('readDirectory', (g) => g.V(DIRECTORY).valueMap())) as Properties[];
  graph.learnt.age = !row || row.has(BORN_UNDER) ? 'current' : row.has(UPGRADED_TO) ? 'upgraded' : 'old';
  graph.learnt.isFiled = !row || (row.get(FILED_FOR_SEARCH[0]) ?? []).includes(FILED_FOR_SEARCH[1]);
  const read = (key: keyof Directory): string[] => (row ? texts(row, key) : []);
  const directory = {
    type: read('type'),
    business_unit: read('business_unit'),
    [RETIRED_TYPE]: read(RETIRED_TYPE),
  };
  noteListed(graph, directory);
  return directory;
}

export async function addToDirectory(
  graph: Graph,
  entries: Partial<Directory>,
  records: GraphRecord[] = [],
): Promise<void> {
  if (Object.values(entries).flat().length === 0) return;
  await writeWithRecords(
    graph,
    'addToDirectory',
    (g) => {
      const born = new Map<string, number>([[BORN_UNDER, MATCHING_VERSION], FILED_FOR_SEARCH]);
      const directory = mergeVertex(once(g), DIRECTORY, systemLabel('directory'), born);
      for (const [key, values] of Object.entries(entries))
        for (const value of values) add(directory, key, value);
      return directory.id();
    },
    records,
  );
  noteListed(graph, entries);
}

/** Whether the graph was first written under older matching rules, and if so whether its customers have been derived again. */
export async function ageOf(graph: Graph): Promise<Graph['learnt']['age']> {
  if (graph.learnt.age === undefined) await readDirectory(graph);
  return graph.learnt.age;
}

export async function markUpgraded(graph: Graph): Promise<void> {
  await graph.write('markUpgraded', (g) => add(g.V(DIRECTORY), UPGRADED_TO, MATCHING_VERSION).id());
  graph.learnt.age = 'upgraded';
}

export async function isFiledForSearch(graph: Graph): Promise<boolean> {
  await readDirectory(graph);
  return graph.learnt.isFiled;
}

export async function markFiledForSearch(graph: Graph): Promise<void> {
  await graph.write('markFiledForSearch', (g) => add(g.V(DIRECTORY), ...FILED_FOR_SEARCH).id());
  graph.learnt.isFiled = true;
}
