import type { VNode } from 'preact';
import { api, bodyOf, byId } from '../api.js';
import type { Schemas } from '../api.js';
import { ClusterSummary, readSummary } from '../clusters/summary.js';
import { formatNumber, plural } from '../format.js';
import { useLoad } from '../load.js';
import { AuditTrail } from '../pages/audit.js';
import { Badge, Time } from '../parts/labels.js';
import { Card, Page } from '../parts/layout.js';
import { LoadedPage } from '../parts/states.js';
import { CustomerPayments, Flows } from '../payments/customer.js';
import { hrefOf } from '../route.js';
import { HouseholdRedemptions } from '../vouchers/household.js';
import { ClusterView } from './cluster.js';
import { Decision } from './decision.js';
import { Details, Identifiers, Matches } from './records.js';
import { VerdictButtons } from './verdicts.js';

function Standing({
  customer,
  cluster,
}: {
  customer: Schemas['Customer'];
  cluster: Schemas['Cluster'];
}): VNode {
  const { nth_in_cluster, cluster_size, hops_to_fraud } = cluster;
  const isOutdated = customer.verdict === 'legitimate' && customer.current_decision !== 'new';
  return (
    <span class="badges">
      <span>
        {customer.id} · signed up <Time at={customer.created_at} />
        {cluster_size > 1 && ` · member ${formatNumber(nth_in_cluster)} of ${formatNumber(cluster_size)}`}
      </span>
      {cluster_size > 1 && <a href={hrefOf('clusters', customer.id)}>Whole cluster</a>}
      {customer.verdict && (
        <Badge word={isOutdated ? 'review' : customer.verdict}>
          Marked {customer.verdict}
          {isOutdated && ', before a later link'}
        </Badge>
      )}
      {hops_to_fraud ? <Badge word="fraud">{plural(hops_to_fraud, 'step')} from fraud</Badge> : null}
    </span>
  );
}

export function CustomerPage({ id, to }: { id: string; to?: string }): VNode {
  const load = useLoad(async () => {
    const [customer, cluster] = await Promise.all([
      bodyOf(api.GET('/v1/customers/{id}', byId(id))),
      bodyOf(api.GET('/v1/customers/{id}/cluster', byId(id))),
    ]);
    // Only another `format` gives text.
    const read = cluster as Schemas['Cluster'];
    return { customer, cluster: read, summary: read.cluster_size > 1 ? await readSummary(id) : undefined };
  }, [id]);
  return (
    <LoadedPage title={id} load={load}>
      {({ customer, cluster, summary }) => (
        <Page
          title={customer.name ?? customer.id}
          tab={customer.id}
          about={<Standing customer={customer} cluster={cluster} />}
          actions={<VerdictButtons customer={customer} />}
        >
          <Decision customer={customer} />
          {summary?.is_ring && <ClusterSummary id={customer.id} summary={summary} />}
          <ClusterView customer={customer} cluster={cluster} to={to} />
          <div class="columns">
            <div class="column">
              <Identifiers customer={customer} cluster={cluster} />
              <HouseholdRedemptions id={customer.id} />
              <Matches customer={customer} />
              <CustomerPayments id={customer.id} />
            </div>
            <div class="column">
              <Details customer={customer} />
              <Flows id={customer.id} />
            </div>
          </div>
          <Card title="History">
            <AuditTrail subject={customer.id} />
          </Card>
        </Page>
      )}
    </LoadedPage>
  );
}
