import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { KINDS } from '../alerts/kinds.js';
import { api, bodyOf } from '../api.js';
import type { Schemas } from '../api.js';
import { formatMonth, formatNumber, formatPercent, plural } from '../format.js';
import { lookOf } from '../identifiers.js';
import { useAction, useLoad, usePolling } from '../load.js';
import { Select } from '../parts/controls.js';
import { DownloadButton } from '../parts/download.js';
import { Time } from '../parts/labels.js';
import { Card, Figures, Page } from '../parts/layout.js';
import { Empty, Failure, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { choose, hrefOf, oneOf } from '../route.js';
import type { Route } from '../route.js';
import { formatSum } from '../vouchers/household.js';

type Overview = Schemas['Overview'];

const PERIODS = { '30': 'Last 30 days', '90': 'Last 90 days', '365': 'Last year' };
const REVIEW_CAUSES = new Map([
  ['fraud', 'A link to fraud'],
  ['hub', 'Something shared by many'],
  ['clues', 'Clues that fell short'],
  ['truncated', 'A cluster too large to read'],
  ['identifier_limit', 'Too many identifiers'],
]);

function formatAge(hours: number | null): string {
  if (hours === null) return '–';
  if (hours < 1) return 'Under an hour';
  return hours < 48 ? plural(Math.round(hours), 'hour') : plural(Math.round(hours / 24), 'day');
}

const shareOf = ({ overturned, reviewed }: Record<'overturned' | 'reviewed', number>): string =>
  reviewed > 0 ? formatPercent((100 * overturned) / reviewed) : '–';

function figuresOf({ money, decisions, queue }: Overview): [string, string, string][] {
  const ofSum = (name: string, sum: Schemas['VoucherSum']): [string, string, string] =>
    money.counted_at
      ? [name, formatSum(sum) || '–', plural(sum.count, 'voucher')]
      : [name, '–', 'Not counted yet'];
  return [
    ofSum('Refused to repeats and fraud', money.refused),
    ofSum('Lost to repeats', money.lost),
    ['Overturned', shareOf(decisions), `of ${plural(decisions.reviewed, 'decision')} reviewed`],
    [
      'Open cases',
      formatNumber(queue.open) + (queue.truncated ? '+' : ''),
      `${formatNumber(queue.unassigned)} unassigned`,
    ],
    ['Oldest case', formatAge(queue.oldest_hours), `${formatNumber(queue.over_1_day)} older than a day`],
  ];
}

function Money({ money, action }: Pick<Overview, 'money'> & { action: VNode }): VNode {
  const about = money.counted_at && (
    <>
      Lost vouchers were granted, and later found to be repeats. Counted on <Time at={money.counted_at} />.
    </>
  );
  return (
    <Card title="Money" about={about} actions={action} kind="capped">
      {money.months.length === 0 ? (
        <Empty title={money.counted_at ? 'Nothing was refused or lost' : 'Not counted yet'} />
      ) : (
        <Table
          label="Money"
          rows={money.months.toReversed()}
          columns={[
            ['Month', ({ month }) => formatMonth(month)],
            ['Refused', ({ refused }) => formatNumber(refused.count), 'number'],
            ['Refused, value', ({ refused }) => formatSum(refused) || '–', 'number'],
            ['Lost', ({ lost }) => formatNumber(lost.count), 'number'],
            ['Lost, value', ({ lost }) => formatSum(lost) || '–', 'number'],
          ]}
        />
      )}
    </Card>
  );
}

function Decisions({ decisions, action }: Pick<Overview, 'decisions'> & { action: VNode }): VNode {
  return (
    <Card
      title="Decisions overturned"
      about="Duplicates and reviews on which a reviewer ruled."
      actions={action}
    >
      {decisions.evidence.length === 0 ? (
        <Empty title="None was reviewed in this time" />
      ) : (
        <Table
          label="Decisions overturned"
          rows={decisions.evidence}
          columns={[
            ['Evidence', ({ kind }) => REVIEW_CAUSES.get(kind) ?? lookOf(kind).label],
            ['Reviewed', ({ reviewed }) => formatNumber(reviewed), 'number'],
            ['Overturned', ({ overturned }) => formatNumber(overturned), 'number'],
            ['Share', shareOf, 'number'],
          ]}
        />
      )}
      {decisions.truncated && <p class="foot">There are too many to count, so these are the latest.</p>}
    </Card>
  );
}

function Queue({ queue }: Pick<Overview, 'queue'>): VNode {
  return (
    <Card title="The queue" about="Open cases, and how long they have waited.">
      {queue.open === 0 ? (
        <Empty title="No case is open" />
      ) : (
        <Table
          label="The queue"
          rows={queue.kinds}
          columns={[
            [
              'Kind',
              ({ kind }) => (
                <a href={hrefOf('alerts', undefined, { kind })}>{KINDS[kind as keyof typeof KINDS]}</a>
              ),
            ],
            ['Open', ({ open }) => formatNumber(open), 'number'],
            ['Unassigned', ({ unassigned }) => formatNumber(unassigned), 'number'],
            ['Over a day', (row) => formatNumber(row.over_1_day), 'number'],
            ['Over a week', (row) => formatNumber(row.over_7_days), 'number'],
            ['Median wait', (row) => formatAge(row.median_hours), 'number'],
            ['Longest wait', (row) => formatAge(row.oldest_hours), 'number'],
          ]}
        />
      )}
      {queue.truncated && <p class="foot">There are too many to count, so these are the latest.</p>}
    </Card>
  );
}

export function OverviewPage({ query }: Pick<Route, 'query'>): VNode {
  const period = oneOf(PERIODS, query.days) ?? '90';
  const days = Number(period);
  const load = useLoad(
    () => bodyOf(api.GET('/v1/overview', { params: { query: { days } } })) as Promise<Overview>,
    [days],
  );
  const countedAt = load.data?.money.counted_at;
  const [outdated, setOutdated] = useState<string | null>();
  const isCounting = outdated !== undefined && outdated === countedAt;
  const { run, error } = useAction();
  const recount = (): void =>
    run(() => bodyOf(api.POST('/v1/overview/recount')).then(() => setOutdated(countedAt)));
  useEffect(() => void (countedAt === null && recount()), [countedAt]);
  usePolling(load, isCounting);

  const readCsv = (): Promise<Blob> =>
    bodyOf(api.GET('/v1/overview', { params: { query: { days, format: 'csv' } }, parseAs: 'blob' }));
  const countButton = (
    <button class="small" disabled={isCounting} onClick={recount}>
      {isCounting ? 'Counting…' : 'Count again'}
    </button>
  );
  const periods = (
    <Select label="Period" options={PERIODS} value={period} onChange={(days) => choose({ days })} />
  );
  return (
    <Page
      title="Overview"
      about="What Kindred saves, what it gets wrong, and how the queue is doing."
      actions={
        <DownloadButton name="overview.csv" read={readCsv}>
          Export CSV
        </DownloadButton>
      }
    >
      <Failure error={error} />
      <Loaded load={load}>
        {(overview) => (
          <>
            <Figures figures={figuresOf(overview)} />
            <div class="reports">
              <Money money={overview.money} action={countButton} />
              <Decisions decisions={overview.decisions} action={periods} />
            </div>
            <Queue queue={overview.queue} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
