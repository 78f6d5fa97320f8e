import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { api, bodyOf, byId } from '../api.js';
import type { Schemas } from '../api.js';
import { useLoad } from '../load.js';
import { SUMMARY_COLUMNS } from '../parts/labels.js';
import { Card, Page } from '../parts/layout.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { hrefOf } from '../route.js';
import { ClusterSummary, readSummary } from './summary.js';

const ROWS = 100;

export function ClusterPage({ id }: { id: string }): VNode {
  const summary = useLoad(() => readSummary(id), [id]);
  const cluster = useLoad(
    () => bodyOf(api.GET('/v1/customers/{id}/cluster', byId(id))) as Promise<Schemas['Cluster']>,
    [id],
  );
  const [shown, setShown] = useState(ROWS);
  const members = cluster.data?.members ?? [];
  return (
    <Page
      title={`Accounts linked to ${id}`}
      about={<a href={hrefOf('customers', id)}>See the picture and the evidence</a>}
    >
      <Loaded load={summary}>
        {(data) => (
          <>
            <ClusterSummary id={id} summary={data} />
            <Card title="Members" about="In signup order.">
              <Loaded load={cluster}>
                {() => (
                  <Table<Schemas['Member']>
                    label="Members"
                    rows={members.slice(0, shown)}
                    columns={SUMMARY_COLUMNS}
                  />
                )}
              </Loaded>
              {members.length > shown && (
                <p class="more">
                  <button onClick={() => setShown(shown + ROWS)}>Show more</button>
                </p>
              )}
            </Card>
          </>
        )}
      </Loaded>
    </Page>
  );
}
