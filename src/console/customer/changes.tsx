import type { VNode } from 'preact';
import type { Schemas } from '../api.js';
import { plural } from '../format.js';
import { Badge } from '../parts/labels.js';

const MAX_LISTED = 250;

interface Props {
  changes: Schemas['DecisionChange'][] | null;
  truncated: boolean;
  names?: ReadonlyMap<string, string | null>;
}

/** What a verdict or a rule would do to decisions. */
export function DecisionChanges({ changes, truncated, names }: Props): VNode {
  return (
    <>
      {truncated && (
        <p class="callout amber">There are too many customers to read, so this shows only some.</p>
      )}
      <h3>
        {changes
          ? `${plural(changes.length, 'decision')} would change`
          : 'Too many customers to work out each decision'}
      </h3>
      {changes?.length ? (
        <ul class="changes" aria-label="Decisions that would change" tabIndex={0}>
          {changes.slice(0, MAX_LISTED).map(({ customer, from, to }) => (
            <li key={customer}>
              <span>
                <bdi>{names?.get(customer)}</bdi> <small>{customer}</small>
              </span>
              <span>
                <Badge word={from} /> to <Badge word={to} />
              </span>
            </li>
          ))}
        </ul>
      ) : null}
    </>
  );
}
