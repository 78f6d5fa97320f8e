import type { VNode } from 'preact';
import { api, bodyOf, byId } from '../api.js';
import type { Schemas } from '../api.js';
import { ClusterSummary, readSummary } from '../clusters/summary.js';
import { Decision } from '../customer/decision.js';
import { RuleButton } from '../customer/rule-dialog.js';
import { formatPeriod, plural } from '../format.js';
import { useLoad, usePages } from '../load.js';
import { Holders } from '../pages/holders.js';
import { Badge, CustomerLink, Identifier, Time } from '../parts/labels.js';
import { Card, Facts } from '../parts/layout.js';
import { Empty, Loaded, Paged } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { PaymentsById } from '../payments/table.js';
import { hrefOf } from '../route.js';
import { KINDS, stakeInWords, STATUSES } from './kinds.js';
import { Workflow } from './workflow.js';

type Alert = Schemas['Alert'];

const CLOSERS = { verdict: 'A verdict', evidence: 'A rule, or a change in the evidence', parent: 'Its case' };

function CustomerDecision({ id }: { id: string }): VNode {
  const customer = useLoad(() => bodyOf(api.GET('/v1/customers/{id}', byId(id))), [id]);
  const doubted = customer.data?.current_reasons.flatMap((reason) =>
    reason.code === 'clues' ? (reason.customer ?? []) : [],
  );
  return (
    <Loaded load={customer}>
      {(data) => (
        <>
          <Decision customer={data} />
          {doubted?.map((other) => (
            <Card
              key={other}
              title={`Is ${other} the same household?`}
              about={<CustomerLink id={other} />}
              actions={(['join', 'part'] as const).map((action) => (
                <RuleButton key={action} action={action} customers={[id, other]} />
              ))}
            />
          ))}
        </>
      )}
    </Loaded>
  );
}

function Ring({ id, isOpen }: { id: string; isOpen: boolean }): VNode {
  const summary = useLoad(() => readSummary(id), [id]);
  return (
    <Loaded load={summary}>
      {(data) => <ClusterSummary id={id} summary={data} hasVerdicts={!isOpen} />}
    </Loaded>
  );
}

function Gathered({ alert: { id: parent, gathered } }: { alert: Alert }): VNode {
  const pages = usePages(
    (cursor) =>
      bodyOf(api.GET('/v1/alerts', { params: { query: { parent, status: 'open', cursor, limit: 50 } } })),
    [parent],
  );
  return (
    <Card
      title="Waiting for review"
      about={`${plural(gathered, 'signup')} with the same cause.`}
      kind="capped"
    >
      <Paged pages={pages} items={(page) => page.alerts} empty={<Empty title="No one is waiting" />}>
        {(reviews) => (
          <Table
            label="Waiting for review"
            rows={reviews}
            columns={[
              ['Customer', ({ customer }) => customer && <CustomerLink id={customer} />],
              ['Since', (review) => <Time at={review.created_at} />],
              ['Actions', ({ id }) => <a href={hrefOf('alerts', id)}>Decide alone</a>, 'buttons'],
            ]}
          />
        )}
      </Paged>
    </Card>
  );
}

function About({ alert }: { alert: Alert }): VNode {
  const other = (id?: string): VNode | undefined =>
    id ? <a href={hrefOf('alerts', id)}>Another case</a> : undefined;
  return (
    <Facts
      facts={{
        [alert.kind === 'ring' ? 'A member' : 'Customer']: alert.customer && (
          <CustomerLink id={alert.customer} />
        ),
        'Ahead in line': alert.other_customer && <CustomerLink id={alert.other_customer} />,
        Identifier: alert.identifier && <Identifier identifier={alert.identifier} />,
        Period: alert.period && formatPeriod(alert.period),
        'At stake': alert.status !== 'withdrawn' && stakeInWords(alert),
        'Part of': other(alert.parent),
        'Merged into': other(alert.merged_into),
        'Assigned to': alert.assignee,
        'Closed by': alert.closed_by && CLOSERS[alert.closed_by],
        Raised: <Time at={alert.created_at} />,
        Changed: alert.updated_at && (
          <>
            <Time at={alert.updated_at} /> {alert.updated_by && `by ${alert.updated_by}`}
          </>
        ),
        'Saved note': alert.note,
      }}
    />
  );
}

export function AlertDetail({ id, onMoved }: { id: string; onMoved: () => void }): VNode {
  const load = useLoad(() => bodyOf(api.GET('/v1/alerts/{id}', byId(id))), [id]);
  return (
    <div class="column">
      <Loaded load={load}>
        {(alert) => {
          const { kind, status, customer, identifier, payments } = alert;
          return (
            <>
              <Card
                title={KINDS[kind]}
                about={alert.summary}
                actions={<Badge word={status}>{STATUSES[status]}</Badge>}
              >
                <About alert={alert} />
                {status !== 'withdrawn' && <Workflow alert={alert} onMoved={onMoved} />}
              </Card>
              {customer && kind === 'ring' && status !== 'withdrawn' && (
                <Ring id={customer} isOpen={status === 'open'} />
              )}
              {customer && kind !== 'ring' && !payments && <CustomerDecision id={customer} />}
              {identifier && kind === 'hub' && <Holders identifier={identifier} />}
              {alert.gathered > 0 && <Gathered alert={alert} />}
              {payments && <PaymentsById ids={payments} count={alert.count} />}
            </>
          );
        }}
      </Loaded>
    </div>
  );
}
