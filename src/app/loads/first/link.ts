// What `linkStored` does for a batch, for all of a first load's customers at once.
import type { Workbench } from '../../../adapters/duckdb/workbench.js';
import { Components } from '../../../domain/clusters/components.js';
import { linkState } from '../../../domain/clusters/links.js';
import { chunks } from '../../../domain/common/chunks.js';
import type { Comparison, Doubt } from '../../../domain/evidence/comparison.js';
import { readExisting } from '../../../store/bulk.js';
import { writeFindings } from '../../../store/findings.js';
import { hasPendingIdentifiers, scanChanged } from '../../../store/first-load.js';
import { followUp } from '../../../store/follow-ups.js';
import { listRecords } from '../../../store/lists.js';
import { readPendingIdentifiers } from '../../../store/pending-identifiers.js';
import { createRecords } from '../../../store/records.js';
import type { Context } from '../../contract/context.js';
import { toBeWeighed } from '../../customers/plan.js';
import { alertJoined, linkStored } from '../../customers/store.js';
import { findActiveJobs, type JobBody, readJob } from '../../jobs/job.js';
import { findBlocks, weighBlocks } from '../../pairing/weigh.js';

const CUSTOMERS_PER_BATCH = 125;
const RECENT_JOBS = 100;

export async function writeLinks(
  { graph, policy }: Context,
  bench: Workbench,
  isNeeded: boolean,
): Promise<void> {
  if (!isNeeded)
    return bench.run('CREATE TABLE similar_links (identifier VARCHAR, one VARCHAR, other VARCHAR)');
  await findBlocks(bench, policy);
  await weighBlocks(bench, policy, { withDoubts: true });
  const links = 'SELECT identifier, comparison::JSON AS comparison FROM similar_links';
  for await (const page of bench.pages<{ identifier: string; comparison: Comparison }>(links))
    await writeFindings(graph, { links: page, doubts: [] });
  const doubts = 'SELECT customer, doubt::JSON AS doubt FROM doubts';
  for await (const page of bench.pages<{ customer: string; doubt: Doubt }>(doubts))
    await writeFindings(graph, { links: [], doubts: page.map(({ customer, doubt }) => [customer, doubt]) });
}

/** Leaves follow-ups for the hubs, and for whoever would be in a ring if no link had expired. */
export async function followUpRings(
  { graph, policy }: Context,
  bench: Workbench,
  customers: number,
): Promise<void> {
  const components = new Components(customers);
  const hubs = new Set<string>();
  const shared = `
    FROM (SELECT identifier, ordinal FROM holdings UNION ALL
      SELECT identifier, ordinal FROM (SELECT identifier, unnest([one, other]) AS id FROM similar_links) JOIN ordinals USING (id))
    SELECT identifier, ordinal, min(ordinal) OVER holders AS first, count(*) OVER holders AS holderCount
    WINDOW holders AS (PARTITION BY identifier) QUALIFY ordinal > first`;
  for await (const page of bench.pages<{
    identifier: string;
    ordinal: number;
    first: number;
    holderCount: number;
  }>(shared)) {
    for (const holding of page) {
      const { links, needsReview } = linkState(policy, holding);
      if (links) components.join(holding.ordinal, holding.first);
      else if (needsReview) hubs.add(holding.identifier);
    }
  }

  await bench.run('CREATE TABLE roots (ordinal INTEGER, root INTEGER)');
  const addRoot = await bench.writer('roots');
  for (let ordinal = 1; ordinal <= customers; ordinal++)
    if (components.has(ordinal)) addRoot(ordinal, components.rootOf(ordinal));
  bench.flush();
  const inRings = `
    SELECT id FROM roots JOIN ordinals USING (ordinal)
    QUALIFY count(*) OVER (PARTITION BY root) >= ${Math.min(policy.ringSize, customers + 1)} ORDER BY root`;
  for await (const page of bench.pages<{ id: string }>(inRings))
    await createRecords(graph, [followUp({ customers: page.map(({ id }) => id), isBackfill: true })]);
  for (const some of chunks([...hubs], CUSTOMERS_PER_BATCH))
    await createRecords(graph, [followUp({ hubs: some, isBackfill: true })]);
}

/** Weighs customers against the whole graph, as a load does once it has written them. */
async function linkAgain(context: Context, ids: readonly string[]): Promise<void> {
  const { existing } = await readExisting(context.graph, ids);
  const customers = [...existing].map(([id, { member, lookups }]) => ({
    ...toBeWeighed(context.policy, id, lookups, member.identifiers),
    needsPlacing: Boolean(member.unplaced?.length),
  }));
  await linkStored(context, customers);
}

/** Jobs take turns, but `kindred load` without a service runs its own at once. */
async function hadCompany({ graph }: Context, jobId: string): Promise<boolean> {
  const since = (await readJob(graph, jobId)).body.started_at ?? 0;
  const { items } = await listRecords<JobBody>(graph, { kind: 'job', limit: RECENT_JOBS });
  return [...items, ...(await findActiveJobs(graph))].some(
    ({ id, body }) =>
      id !== jobId && body.kind === 'load' && body.started_at && (body.ended_at ?? Infinity) > since,
  );
}

/** The source alone was paired. Now it meets early payments, and whoever else was written, before or meanwhile. */
export async function meetOtherWriters(
  context: Context,
  bench: Workbench,
  { jobId, customers }: { jobId: string; customers: number },
): Promise<void> {
  const { graph, settings } = context;
  const isShared = await hadCompany(context, jobId);
  if (isShared || (await hasPendingIdentifiers(graph))) {
    for await (const page of bench.pages<{ id: string }>('SELECT id FROM ordinals')) {
      for (const some of chunks(page, CUSTOMERS_PER_BATCH)) {
        const ids = some.map(({ id }) => id);
        const pending = !isShared && (await readPendingIdentifiers(graph, ids, settings.identifierLimit));
        await linkAgain(context, pending ? [...pending.keys()] : ids);
      }
    }
  }
  for await (const changed of scanChanged(graph, customers)) {
    for (const some of chunks(changed, CUSTOMERS_PER_BATCH)) {
      bench.signal?.throwIfAborted();
      await linkAgain(context, some);
      await alertJoined(context, some, () => true);
    }
  }
}
