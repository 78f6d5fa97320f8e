import type { VNode } from 'preact';
import { api, bodyOf } from '../api.js';
import { formatNumber } from '../format.js';
import { AnalysisAge, NoAnalysis } from '../jobs/start.js';
import { usePages } from '../load.js';
import { Toggle } from '../parts/controls.js';
import { Time } from '../parts/labels.js';
import { Page } from '../parts/layout.js';
import { Empty, Paged } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { choose, hrefOf, oneOf } from '../route.js';
import type { Route } from '../route.js';

const SORTS = { size: 'Largest', growth: 'Fastest-growing' };

export function ClustersPage({ query }: Pick<Route, 'query'>): VNode {
  const sort = oneOf(SORTS, query.sort) ?? 'size';
  const pages = usePages(
    (cursor) => bodyOf(api.GET('/v1/clusters', { params: { query: { sort, cursor, limit: 50 } } })),
    [sort],
  );
  const analysis = pages.data?.[0]?.analysis;
  return (
    <Page
      title="Clusters"
      about={
        <>
          Accounts that are linked to each other. <AnalysisAge analysis={analysis} />
        </>
      }
      actions={<Toggle label="Order" options={SORTS} value={sort} onChange={(sort) => choose({ sort })} />}
    >
      <div class="card">
        <Paged
          pages={pages}
          items={(page) => page.clusters}
          empty={analysis ? <Empty title="No two customers are linked" /> : <NoAnalysis />}
        >
          {(clusters) => (
            <Table
              label="Clusters"
              rows={clusters}
              columns={[
                ['First account', ({ root_in_cluster: id }) => <a href={hrefOf('clusters', id)}>{id}</a>],
                ['Members', (row) => formatNumber(row.cluster_size), 'number'],
                ['Duplicates', (row) => formatNumber(row.duplicates), 'number'],
                ['Joined in 7 days', (row) => formatNumber(row.joined_last_7_days), 'number'],
                ['In 30 days', (row) => formatNumber(row.joined_last_30_days), 'number'],
                ['Business units', (row) => row.business_units.join(', ')],
                ['First signup', (row) => <Time at={row.first_created_at} dayOnly />],
                ['Latest signup', (row) => <Time at={row.last_created_at} dayOnly />],
              ]}
            />
          )}
        </Paged>
      </div>
    </Page>
  );
}
