import { clusterOf } from '../../domain/clusters/cluster.js';
import { isCleared } from '../../domain/decisions/decision.js';
import { campaignOf } from '../../domain/vouchers/campaign.js';
import type { Answer, Redemption } from '../../domain/vouchers/redemption.js';
import { countedUses } from '../../domain/vouchers/refusal.js';
import { addMonths, type Months, shareOf } from '../../domain/vouchers/tally.js';
import type { Campaign } from '../../domain/vouchers/campaign.js';
import type { Graph } from '../../store/graph.js';
import { listRecords } from '../../store/lists.js';
import { readRevised, swapRecords } from '../../store/revisions.js';
import { walk } from '../../store/walk.js';
import type { Context } from '../contract/context.js';
import type { JobKind } from '../jobs/kind.js';
import { readCampaigns } from './campaigns.js';
import { accountsOf, entriesOf, usesOf } from './household.js';
import { REDEMPTION } from './ledger.js';

/** By campaign, and under `OVERALL` for all codes, with the repeats that were refused. */
type Repeats = [id: string, Months][];

const [RECOUNT, LATEST] = ['recount', 'latest'];
const PAGE = 100;
/** No campaign has this id. */
const OVERALL = '';
const AS_ABUSE: Answer['refusal'][] = [
  'self_referral',
  'fraud',
  'already_used',
  'used_by_household',
  'not_first_order',
];

export async function readRepeats(
  graph: Graph,
): Promise<{ at?: number; byCampaign: Map<string, Months>; overall?: Months }> {
  const [record] = await readRevised<Repeats>(graph, RECOUNT, [LATEST]);
  const byCampaign = new Map(record?.body);
  return { at: record?.at, byCampaign, overall: byCampaign.get(OVERALL) };
}

/** Finds the uses that today's households would not have been granted. It takes none back. */
export const recountJob: JobKind<unknown, { cursor?: string; repeats: Repeats }> = {
  kind: 'recount',
  async run(job, context) {
    const { graph } = context;
    const repeats = new Map(job.checkpoint?.repeats ?? [[OVERALL, {}]]);
    const count = (id: string, share: Months): unknown =>
      repeats.set(id, addMonths([repeats.get(id) ?? {}, share]));
    let rows_read = job.counts.rows_read ?? 0;
    for (let cursor: string | null | undefined = job.checkpoint?.cursor; cursor !== null;) {
      const page: { items: { body: Redemption }[]; nextCursor: string | null } =
        await listRecords<Redemption>(graph, { kind: REDEMPTION, limit: PAGE, cursor });
      const campaigns = await readCampaigns(
        graph,
        page.items.map(({ body }) => body.code),
      );
      for (const { body } of page.items) {
        const campaign = campaignOf(campaigns, body.businessUnit, body.code);
        const answer = body.answer as Answer;
        if (body.answer && AS_ABUSE.includes(answer.refusal)) count(OVERALL, shareOf(answer, 1));
        else if (await isRepeat(context, campaign, body))
          for (const id of new Set([OVERALL, campaign.id ?? OVERALL]))
            count(id, shareOf(answer, 1, 'repeats'));
      }
      rows_read += page.items.length;
      cursor = page.nextCursor;
      if (cursor !== null)
        await job.update({
          stage: 'recounting',
          counts: { rows_read },
          checkpoint: { cursor, repeats: [...repeats] },
        });
      job.signal.throwIfAborted();
    }
    for (let isSaved = false; !isSaved;) {
      const [stored] = await readRevised(graph, RECOUNT, [LATEST]);
      const record = {
        kind: RECOUNT,
        id: LATEST,
        at: Date.now(),
        body: [...repeats],
        revision: stored?.revision,
      };
      isSaved = (await swapRecords(graph, [record])) !== undefined;
    }
    await job.update({ counts: { rows_read } });
  },
};

async function isRepeat(
  context: Context,
  campaign: Campaign,
  { orderId, code, answer }: Redemption,
): Promise<boolean> {
  const { graph, policy, settings } = context;
  if (answer?.status !== 'confirmed' || answer.customer === null) return false;
  const { customer, at } = answer;
  const cluster = clusterOf(
    await walk(graph, policy, { from: [customer], limit: settings.walkLimit }),
    customer,
  );
  if (!cluster) return false;
  const { household } = await accountsOf(context, cluster);
  const earlier = usesOf(household, (await entriesOf(context, household)).entries).filter((use) => {
    const isBefore =
      use.at === at ? `${use.orderId ?? ''}\0${use.code}` < `${orderId}\0${code}` : (use.at ?? 0) < at;
    return isBefore && !use.isHeld;
  });
  const counted = countedUses(
    campaign,
    { uses: earlier, isLegitimate: isCleared(cluster) },
    { customer, orderId, at },
  );
  return counted.ofCodes.length >= campaign.limit;
}
