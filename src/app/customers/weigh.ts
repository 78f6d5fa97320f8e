import { shouldYield, yieldToEventLoop } from '../../adapters/runtime/event-loop.js';
import { toWeigh } from '../../domain/evidence/blocks.js';
import type { Candidate } from '../../domain/evidence/person.js';
import type { SimilarLink } from '../../domain/evidence/similar.js';
import { type Findings, type Occasion, Weighing } from '../../domain/evidence/weighing.js';
import type { Blocks } from '../../store/blocks.js';
import { type Prefetched, readCandidates } from '../../store/candidates.js';
import type { Context } from '../contract/context.js';

export interface Weighed extends Required<Pick<Occasion, 'isFresh'>>, Pick<Occasion, 'writer'> {
  /** Of the fresh customers' identifiers, the hubs that do not link. */
  hubs: Iterable<string>;
  prefetched?: Prefetched;
  /** Before a write: the customer as they would be stored, given what is. */
  asWritten?: (stored: Candidate | undefined) => Candidate | undefined;
}

/** Reads the blocks' customers, if any block has two, and gives the links and doubts that the graph lacks. */
export async function weighBlocks(
  { graph, policy }: Context,
  blocks: Blocks,
  occasion: Weighed,
): Promise<Findings> {
  const { isFresh, writer, asWritten, prefetched } = occasion;
  const wanted = [...blocks].map(([key, entries]) => [key, toWeigh(policy, key, entries, isFresh)] as const);
  const read = await readCandidates(
    graph,
    policy,
    [...new Set(wanted.flatMap(([, ids]) => ids))],
    prefetched,
  );
  const candidates = new Map(read.candidates.map((each) => [each.id, each]));
  const written = writer && asWritten?.(candidates.get(writer));
  if (written) candidates.set(writer, written);

  const hubs = new Set([...occasion.hubs, ...read.hubs]);
  const weighing = new Weighing(policy, { isFresh, writer, isHub: (identifier) => hubs.has(identifier) });
  for (const [key, ids] of wanted) {
    if (shouldYield()) await yieldToEventLoop();
    weighing.add(
      key,
      ids.flatMap((id) => candidates.get(id) ?? []),
    );
  }
  const { links, doubts } = weighing.findings();
  const isHeld = ({ identifier, comparison }: SimilarLink): boolean =>
    comparison.customers.every((id) => candidates.get(id)?.identifiers.includes(identifier));
  // A load may have brought a link's edges without its comparison.
  return { links: writer ? links.filter((link) => !isHeld(link)) : links, doubts };
}
