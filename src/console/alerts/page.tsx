import type { VNode } from 'preact';
import { useContext, useLayoutEffect, useMemo } from 'preact/hooks';
import { api, bodyOf } from '../api.js';
import type { Schemas } from '../api.js';
import { formatPeriod } from '../format.js';
import { refresh, usePages } from '../load.js';
import { Select, Toggle } from '../parts/controls.js';
import { Badge, Identifier, Time } from '../parts/labels.js';
import { Page } from '../parts/layout.js';
import { Empty, Paged } from '../parts/states.js';
import { choose, go, hrefOf, oneOf } from '../route.js';
import type { Route } from '../route.js';
import { CallerContext } from '../session.js';
import { AlertDetail } from './detail.js';
import { KINDS, stakeInWords, STATUSES } from './kinds.js';

type Alert = Schemas['Alert'];

const FILTERS = { ...STATUSES, all: 'All' };
const SORTS = { stake: 'Most at stake first', created_at: 'Latest first', count: 'Most payments first' };
const OWNERS = { anyone: 'Anyone’s', mine: 'Mine', unassigned: 'Unassigned' };

function Row({ alert, showStatus }: { alert: Alert; showStatus: boolean }): VNode {
  return (
    <>
      <span class="badges">
        <strong>{KINDS[alert.kind]}</strong>
        <Badge word={alert.severity} />
        {showStatus && <Badge word={alert.status}>{STATUSES[alert.status]}</Badge>}
      </span>
      <small>{stakeInWords(alert)}</small>
      {alert.identifier ? (
        <Identifier identifier={alert.identifier} />
      ) : (
        <span>{alert.customer ?? alert.payments?.[0]}</span>
      )}
      <small>
        {alert.assignee && `${alert.assignee} · `}
        {alert.period ? formatPeriod(alert.period) : <Time at={alert.created_at} dayOnly />}
      </small>
    </>
  );
}

/** j and k, as in a mail program. */
function useStepKeys(step: (by: number) => void): void {
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      const by = { j: 1, k: -1 }[event.key];
      const isTyping =
        event.target instanceof Element && event.target.closest('input, textarea, select, dialog');
      if (by && !isTyping && !event.ctrlKey && !event.metaKey && !event.altKey) step(by);
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  });
}

export function AlertsPage({ id, query }: Pick<Route, 'id' | 'query'>): VNode {
  const status = oneOf(FILTERS, query.status) ?? 'open';
  const kind = oneOf(KINDS, query.kind);
  const sort = oneOf(SORTS, query.sort) ?? 'stake';
  const owner = oneOf(OWNERS, query.owner) ?? 'anyone';
  const me = useContext(CallerContext)?.name;
  const filters = {
    kind,
    sort,
    status: status === 'all' ? undefined : status,
    assignee: owner === 'mine' ? me : undefined,
    assigned: owner === 'unassigned' ? 'false' : undefined,
    include_gathered: 'false',
  } as const;
  const pages = usePages(
    (cursor) => bodyOf(api.GET('/v1/alerts', { params: { query: { ...filters, cursor, limit: 50 } } })),
    [status, kind, sort, owner],
  );
  const alerts = pages.data?.flatMap((page) => page.alerts) ?? [];
  // A newer alert must not take the place of the one that is being read.
  const first = useMemo<{ id?: string }>(() => ({}), [id, status, kind, sort, owner]);
  const current = id ?? (first.id ??= alerts[0]?.id);
  const index = alerts.findIndex((alert) => alert.id === current);

  const filter = (change: Route['query']): void =>
    id ? go(hrefOf('alerts', undefined, { ...query, ...change })) : choose(change);

  function step(by: number): boolean {
    const row = document.querySelectorAll<HTMLElement>('.queue a')[index + by];
    row?.focus();
    row?.click();
    return row !== undefined;
  }
  useStepKeys(step);
  useLayoutEffect(() => void scrollTo(0, 0), [id]);

  const actions = (
    <>
      <Toggle label="Status" options={FILTERS} value={status} onChange={(status) => filter({ status })} />
      <Select
        label="Kind"
        options={{ '': 'Every kind', ...KINDS }}
        value={kind ?? ''}
        onChange={(kind) => filter({ kind })}
      />
      <Select label="Whose" options={OWNERS} value={owner} onChange={(owner) => filter({ owner })} />
      <Select label="Order" options={SORTS} value={sort} onChange={(sort) => filter({ sort })} />
      <button onClick={refresh}>Refresh</button>
    </>
  );
  return (
    <Page
      title="Alerts"
      about="What needs a reviewer. The keys j and k step through the queue."
      actions={actions}
    >
      <div class={`triage ${id ? 'opened' : ''}`}>
        <div class="card queue">
          <Paged
            pages={pages}
            items={(page) => page.alerts}
            empty={
              <Empty title={status === 'all' ? 'No alerts' : `No ${STATUSES[status].toLowerCase()} alerts`}>
                {(kind ?? owner !== 'anyone') && 'The filters above may hide some.'}
              </Empty>
            }
          >
            {(rows) => (
              <ul aria-label="Alerts">
                {rows.map((alert) => (
                  <li key={alert.id}>
                    <a href={hrefOf('alerts', alert.id, query)} aria-current={alert.id === current}>
                      <Row alert={alert} showStatus={status === 'all'} />
                    </a>
                  </li>
                ))}
              </ul>
            )}
          </Paged>
        </div>
        {current !== undefined && (
          <AlertDetail
            key={current}
            id={current}
            onMoved={() => status !== 'all' && index >= 0 && (step(1) || step(-1))}
          />
        )}
      </div>
    </Page>
  );
}
