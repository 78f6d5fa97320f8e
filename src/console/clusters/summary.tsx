import type { VNode } from 'preact';
import { api, bodyOf, byId } from '../api.js';
import type { Schemas } from '../api.js';
import { RuleButton } from '../customer/rule-dialog.js';
import { UndoReviewDialog, VerdictButton } from '../customer/verdicts.js';
import { formatDay, formatNumber } from '../format.js';
import { dialog } from '../parts/dialog.js';
import { DownloadButton } from '../parts/download.js';
import { Identifier } from '../parts/labels.js';
import { Card, Figures } from '../parts/layout.js';
import { Table } from '../parts/table.js';
import { Chart, COLOURS } from '../reports/chart.js';
import { formatSum } from '../vouchers/household.js';

type Summary = Schemas['ClusterOverview'];

const DAY_MS = 86_400_000;
const MAX_POINTS = 120;

export const readSummary = (id: string): Promise<Summary> =>
  bodyOf(api.GET('/v1/customers/{id}/cluster/summary', byId(id)));

/** At even steps from the day before the first signup, so that a burst looks steep. */
function Growth({ growth }: Pick<Summary, 'growth'>): VNode {
  const days = growth.map(({ day, joined }) => ({ at: Date.parse(day), joined }));
  const [first = 0, last = 0] = [days[0]?.at, days.at(-1)?.at];
  const step = Math.ceil(((last - first) / DAY_MS + 1) / MAX_POINTS) * DAY_MS;
  const count = Math.floor((last - first) / step) + 2;
  const times = Array.from({ length: count }, (_, index) => last - (count - 1 - index) * step);
  const sizeAt = (time: number): number =>
    days.reduce((size, { at, joined }) => size + (at <= time ? joined : 0), 0);
  return (
    <Chart
      kind="lines"
      label="The cluster's size over time"
      labels={times.map((time) => formatDay(new Date(time).toISOString()))}
      series={[['Accounts', times.map(sizeAt), COLOURS.main]]}
    />
  );
}

function figuresOf(summary: Summary): [string, string, string][] {
  const { cluster_size, truncated, business_units, verdicts, vouchers } = summary;
  const ofSum = (name: string, sum: Schemas['VoucherSum']): [string, string, string] => [
    name,
    formatNumber(sum.count),
    sum.value.length > 0 ? `worth ${formatSum(sum)}` : '',
  ];
  return [
    ['Accounts', formatNumber(cluster_size) + (truncated ? '+' : ''), `in ${business_units.join(', ')}`],
    [
      'Joined in 30 days',
      formatNumber(summary.joined_last_30_days),
      `${formatNumber(summary.joined_last_7_days)} in the last 7`,
    ],
    ofSum('Vouchers lost', vouchers.to_duplicates),
    ofSum('Vouchers refused', vouchers.refused),
    ['Marked fraud', formatNumber(verdicts.fraud), `${formatNumber(verdicts.legitimate)} marked legitimate`],
  ];
}

interface Props {
  /** Any member. */
  id: string;
  summary: Summary;
  /** False where the page has such buttons of its own. */
  hasVerdicts?: boolean;
}

export function ClusterSummary({ id, summary, hasVerdicts = true }: Props): VNode {
  const { review, growth, identifiers, is_ring } = summary;
  const readCsv = (): Promise<Blob> =>
    bodyOf(
      api.GET('/v1/customers/{id}/cluster', {
        params: { path: { id }, query: { format: 'csv' } },
        parseAs: 'blob',
      }),
    );
  const actions = (
    <>
      <DownloadButton name={`cluster-${summary.root_in_cluster}.csv`} read={readCsv}>
        Export CSV
      </DownloadButton>
      {review && (
        <button onClick={() => dialog.set(<UndoReviewDialog review={review} />)}>Undo verdict</button>
      )}
      {hasVerdicts && (
        <>
          <VerdictButton id={id} scope="cluster" verdict="legitimate">
            Let them all through
          </VerdictButton>
          <VerdictButton id={id} scope="cluster" verdict="fraud">
            Mark all as fraud
          </VerdictButton>
        </>
      )}
    </>
  );
  return (
    <Card title={is_ring ? 'The ring' : 'The cluster'} kind="summary" actions={actions}>
      <Figures figures={figuresOf(summary)} />
      <div class="halves">
        <Table
          label="What holds it together"
          rows={identifiers}
          columns={[
            ['What holds it together', ({ identifier }) => <Identifier identifier={identifier} />],
            ['Links', ({ holders }) => formatNumber(holders), 'number'],
            ['Would leave without it', ({ splits_off }) => formatNumber(splits_off), 'number'],
            [
              'Corrections',
              ({ identifier }) => <RuleButton identifier={identifier} action="ignore" />,
              'buttons',
            ],
          ]}
        />
        {growth.length > 0 && <Growth growth={growth} />}
      </div>
    </Card>
  );
}
