import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Schemas } from '../api.js';
import { plural } from '../format.js';
import { networkOf } from '../graph/network.js';
import { Picture } from '../graph/picture.js';
import { isIdentifier } from '../identifiers.js';
import { Card } from '../parts/layout.js';
import { Empty } from '../parts/states.js';
import { choose, route } from '../route.js';
import type { Route } from '../route.js';
import { Evidence } from './evidence.js';
import { Members } from './members.js';
import { Near } from './near.js';

interface Props {
  customer: Schemas['Customer'];
  cluster: Schemas['Cluster'];
  /** The member whom the link names. */
  to?: string;
}

export function ClusterView({ customer, cluster, to }: Props): VNode {
  const network = useMemo(() => networkOf(cluster, customer.id), [cluster]);
  // A chosen member goes into the link. An identifier is personal data, so it lasts only until the route is next set.
  const [picked, setPicked] = useState<{ identifier: string; over: Route }>();
  function onChoose(id: string): void {
    setPicked(isIdentifier(id) ? { identifier: id, over: route.get() } : undefined);
    if (!isIdentifier(id)) choose({ to: id });
  }

  if (
    network.members.size === 1 &&
    network.identifiers.size + cluster.expired_links.length + cluster.near_misses.length === 0
  ) {
    return (
      <Card title="Cluster">
        <Empty title="No other account is linked to this one" />
      </Card>
    );
  }

  const isOther = (id?: string): boolean => id !== undefined && Boolean(network.hops.get(id));
  const cited = [...customer.current_reasons.map((reason) => reason.customer), ...network.members.keys()];
  const chosen =
    (picked?.over === route.get() && network.identifiers.has(picked.identifier)
      ? picked.identifier
      : undefined) ??
    (to !== undefined && network.members.has(to) ? to : undefined) ??
    cited.find(isOther) ??
    [...network.identifiers.keys()][0];
  const view = { network, chosen, onChoose };
  return (
    <>
      {cluster.truncated && (
        <p class="callout amber">
          Only {plural(cluster.cluster_size, 'member')} could be read, so another account may have been the
          first.
        </p>
      )}
      <div class="cluster">
        <Members {...view} />
        <Picture {...view} />
        <Evidence {...view} />
      </div>
      <Near network={network} />
    </>
  );
}
