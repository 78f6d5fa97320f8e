import type { VNode } from 'preact';
import { api, bodyOf } from '../api.js';
import type { Schemas } from '../api.js';
import { formatMonth, formatNumber, plural } from '../format.js';
import { usePages } from '../load.js';
import { dialog, Dialog } from '../parts/dialog.js';
import { Time } from '../parts/labels.js';
import { Card, Page } from '../parts/layout.js';
import { Empty, Paged } from '../parts/states.js';
import { type Column, Table } from '../parts/table.js';
import { useIsOps } from '../session.js';
import { formatSum } from './household.js';
import { TermsDialog } from './terms-dialog.js';

type Campaign = Schemas['Campaign'];
type Row = Pick<Campaign, 'granted' | 'refused' | 'repeats'> & { month?: string };

const MAX_CODES_SHOWN = 5;

function termsInWords(campaign: Campaign): string {
  const { codes, code_prefixes, business_units, limit, per, window_days, limit_per_code, limit_total } =
    campaign;
  const covered = [...codes, ...code_prefixes.map((prefix) => `${prefix}…`)];
  return [
    covered.slice(0, MAX_CODES_SHOWN).join(', ') +
      (covered.length > MAX_CODES_SHOWN ? ` and ${covered.length - MAX_CODES_SHOWN} more` : ''),
    business_units.length > 0 && `in ${business_units.join(', ')}`,
    `${plural(limit, 'use')} for each ${per}${window_days ? ` in ${plural(window_days, 'day')}` : ''}`,
    campaign.first_order_only && 'first order only',
    limit_per_code !== null && `${plural(limit_per_code, 'use')} of each code`,
    limit_total !== null && `${formatNumber(limit_total)} in all`,
  ]
    .filter(Boolean)
    .join(' · ');
}

function sumColumns(title: string, kind: 'granted' | 'refused' | 'repeats', isKnown = true): Column<Row>[] {
  return [
    [title, (row) => (isKnown ? formatNumber(row[kind].count) : '–'), 'number'],
    [`${title}, value`, (row) => formatSum(row[kind]) || '–', 'number'],
  ];
}

function CampaignCard({ campaign }: { campaign: Campaign }): VNode {
  const edit = useIsOps() && (
    <button
      class="small"
      aria-label={`Edit ${campaign.id}`}
      onClick={() => dialog.set(<TermsDialog campaign={campaign} />)}
    >
      Edit
    </button>
  );
  return (
    <Card title={campaign.id} about={termsInWords(campaign)} actions={edit}>
      <Table<Row>
        label={`${campaign.id} by month`}
        rows={[campaign, ...campaign.months.toReversed()]}
        columns={[
          ['Month', ({ month }) => (month ? formatMonth(month) : <strong>In all</strong>)],
          ...sumColumns('Granted', 'granted'),
          ...sumColumns('Refused', 'refused'),
          ...sumColumns('Found to be repeats', 'repeats', campaign.recounted_at !== null),
        ]}
      />
    </Card>
  );
}

function RecountDialog(): VNode {
  const act = (): Promise<string> =>
    bodyOf(api.POST('/v1/recounts')).then(() => 'The recount is queued. See Jobs.');
  return (
    <Dialog title="Recount the repeats?" confirm="Recount" act={act}>
      <p>A job checks every confirmed use against today’s households. It takes nothing back.</p>
    </Dialog>
  );
}

export function CampaignsPage(): VNode {
  const pages = usePages(
    (cursor) => bodyOf(api.GET('/v1/campaigns', { params: { query: { cursor, limit: 20 } } })),
    [],
  );
  const recountedAt = pages.data?.[0]?.campaigns[0]?.recounted_at;
  const actions = useIsOps() && (
    <>
      <button onClick={() => dialog.set(<RecountDialog />)}>Recount repeats</button>
      <button class="primary" onClick={() => dialog.set(<TermsDialog />)}>
        New campaign
      </button>
    </>
  );
  const about = (
    <>
      Repeats are uses that later links put over a household’s limit.{' '}
      {recountedAt ? (
        <>
          They were counted on <Time at={recountedAt} />.
        </>
      ) : (
        'They have not been counted yet.'
      )}
    </>
  );
  const empty = <Empty title="No campaigns">Until a code is in one, each household may use it once.</Empty>;
  return (
    <Page title="Campaigns" about={about} actions={actions}>
      <Paged pages={pages} items={(page) => page.campaigns} empty={empty}>
        {(campaigns) => (
          <div class="column">
            {campaigns.map((campaign) => (
              <CampaignCard key={campaign.id} campaign={campaign} />
            ))}
          </div>
        )}
      </Paged>
    </Page>
  );
}
