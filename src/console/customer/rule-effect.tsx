import type { VNode } from 'preact';
import type { Schemas } from '../api.js';
import { formatNumber, plural } from '../format.js';
import { Badge, Identifier } from '../parts/labels.js';
import { DecisionChanges } from './changes.js';

type Preview = Schemas['RulePreview'];

const MAX_CLUSTERS = 5;
const MAX_NAMES = 3;

function Clusters({ title, clusters }: { title: string; clusters: Preview['clusters'] }): VNode {
  return (
    <div role="group" aria-label={title}>
      <h3>
        {title}: {plural(clusters.length, 'cluster')}
      </h3>
      <ul>
        {clusters.slice(0, MAX_CLUSTERS).map(({ members, cluster_size }) => (
          <li>
            <strong>{formatNumber(cluster_size)}</strong>
            <span>
              {members.slice(0, MAX_NAMES).map(({ id, name }, index) => (
                <>
                  {index > 0 && ', '}
                  <bdi title={id}>{name ?? id}</bdi>
                </>
              ))}
              {cluster_size > MAX_NAMES && ` and ${formatNumber(cluster_size - MAX_NAMES)} more`}{' '}
              {members.some(({ verdict }) => verdict === 'fraud') && <Badge word="fraud" />}
            </span>
          </li>
        ))}
      </ul>
      {clusters.length > MAX_CLUSTERS && (
        <small>and {formatNumber(clusters.length - MAX_CLUSTERS)} more</small>
      )}
    </div>
  );
}

export function Unlinked({ cuts }: Pick<Preview, 'cuts'>): VNode {
  return (
    <ul class="changes" aria-label="What is unlinked" tabIndex={0}>
      {cuts.map(({ customer, identifier }) => (
        <li>
          <Identifier identifier={identifier} /> <small>from {customer}</small>
        </li>
      ))}
    </ul>
  );
}

export function RuleEffect({ preview, title }: { preview: Preview; title: string }): VNode {
  const { clusters, clusters_before, changed_decisions, truncated } = preview;
  const names = new Map(clusters.flatMap(({ members }) => members.map(({ id, name }) => [id, name])));
  return (
    <div class="preview">
      <div class="sides">
        <Clusters title="Now" clusters={clusters_before} />
        <Clusters title={title} clusters={clusters} />
      </div>
      {clusters.length === clusters_before.length && <p class="muted">No cluster would split or join.</p>}
      <DecisionChanges changes={changed_decisions} truncated={truncated} names={names} />
    </div>
  );
}
