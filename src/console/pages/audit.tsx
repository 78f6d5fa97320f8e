import type { VNode } from 'preact';
import { api, bodyOf } from '../api.js';
import type { Schemas } from '../api.js';
import { sentenceCase } from '../format.js';
import { usePages } from '../load.js';
import { Select } from '../parts/controls.js';
import { CustomerLink, Identifier, Time } from '../parts/labels.js';
import { Page } from '../parts/layout.js';
import { Empty, Paged } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { choose, hrefOf, oneOf } from '../route.js';
import type { Route } from '../route.js';
import { privateSignal, useIsOps } from '../session.js';
import '../styles/desk.css';

type Entry = Schemas['AuditEntry'];
type Filter = Partial<Record<'actor' | 'action' | 'subject' | 'from' | 'to', string>>;

const ACTIONS = {
  '': 'Anything',
  'customer.reviewed': 'Verdicts given',
  'customer.review_undone': 'Verdicts undone',
  rule: 'Rules',
  alert: 'Alerts',
  'customer.erased': 'Erasures',
  campaign: 'Campaigns',
  job: 'Jobs',
  type: 'Identifier types',
  person: 'Sign-ins',
};

const RULES: Record<string, string | undefined> = {
  link: 'Hub made to link',
  join: 'Two customers joined',
  part: 'Two customers parted',
};

/** A name, so it stays out of the address. */
const who = privateSignal<string>();

function changeOf({ action, from, to, customer }: Entry): string {
  if (action === 'customer.reviewed') return to === 'none' ? 'Verdict taken back' : `Marked ${to}`;
  if (action === 'customer.review_undone') return 'Verdict undone';
  if (action === 'alert.assigned') return to ? `Assigned to ${to}` : 'Assigned to no one';
  if (action === 'alert.updated')
    return from === to ? 'Note added' : `Alert ${to === 'open' ? 'reopened' : to}`;
  if (action === 'rule.deleted') return 'Rule undone';
  if (action === 'job.partial') return 'Job ended with rejected rows';
  if (action === 'person.signed_in') return `Signed in as ${to}`;
  if (action !== 'rule.created') return sentenceCase(action);
  return RULES[to ?? ''] ?? (customer === undefined ? 'Identifier ignored' : 'Unlinked from an identifier');
}

function Subject({ entry }: { entry: Entry }): VNode {
  const { action, subject, customer, other_customer, identifier } = entry;
  const isOps = useIsOps();
  if (/^(customer\.erased|campaign|type|person)/.test(action)) return <>{subject}</>;
  if (action.startsWith('job.')) {
    const label = `Job ${subject.slice(0, 8)}`;
    return isOps ? <a href={hrefOf('jobs', subject)}>{label}</a> : <>{label}</>;
  }
  return (
    <span class="stack">
      {action.startsWith('alert.') && <a href={hrefOf('alerts', subject, { status: 'all' })}>Alert</a>}
      {customer && <CustomerLink id={customer} />}
      {other_customer && <CustomerLink id={other_customer} />}
      {identifier && <Identifier identifier={identifier} />}
    </span>
  );
}

export function AuditTrail({ onActor, ...filter }: Filter & { onActor?: (actor: string) => void }): VNode {
  const pages = usePages(
    (cursor) => bodyOf(api.GET('/v1/audit', { params: { query: { ...filter, cursor, limit: 50 } } })),
    [JSON.stringify(filter)],
  );
  return (
    <Paged
      pages={pages}
      items={(page) => page.entries}
      empty={
        <Empty
          title={
            onActor && Object.values(filter).some(Boolean)
              ? 'Nothing matches all of that'
              : 'Nothing has been changed yet'
          }
        />
      }
    >
      {(entries) => (
        <Table
          label="Audit trail"
          rows={entries}
          columns={[
            ['When', (entry) => <Time at={entry.at} />],
            [
              'Who',
              ({ actor }) =>
                onActor ? (
                  <button class="link" title="Show only theirs" onClick={() => onActor(actor)}>
                    {actor}
                  </button>
                ) : (
                  actor
                ),
            ],
            ['What', changeOf],
            ['Subject', (entry) => <Subject entry={entry} />],
            ['Reason', (entry) => entry.reason],
          ]}
        />
      )}
    </Paged>
  );
}

function Filters({ filter }: { filter: Filter }): VNode {
  function change(next: Filter): void {
    const { actor, ...shared } = { ...filter, ...next };
    who.set(actor || undefined);
    choose(shared);
  }
  const input = (
    name: keyof Filter,
    label: string,
    look: { type: 'date' } | { placeholder: string },
  ): VNode => (
    <label class="field">
      {label}
      <input
        {...look}
        value={filter[name] ?? ''}
        onChange={(event) => change({ [name]: event.currentTarget.value.trim() })}
      />
    </label>
  );
  return (
    <div class="card filters audit-filters" role="search" aria-label="Audit trail">
      {input('actor', 'Who', { placeholder: 'Whole name' })}
      <label class="field">
        What
        <Select
          label="What"
          options={ACTIONS}
          value={oneOf(ACTIONS, filter.action) ?? ''}
          onChange={(action) => change({ action })}
        />
      </label>
      {input('subject', 'Subject', { placeholder: 'An id, such as US_12345' })}
      {input('from', 'From', { type: 'date' })}
      {input('to', 'To', { type: 'date' })}
      <button
        disabled={!Object.values(filter).some(Boolean)}
        onClick={() => change({ actor: '', action: '', subject: '', from: '', to: '' })}
      >
        Clear
      </button>
    </div>
  );
}

export function AuditPage({ query: { action, subject, from, to } }: { query: Route['query'] }): VNode {
  const filter = { actor: who.use(), action: oneOf(ACTIONS, action) || undefined, subject, from, to };
  const given = Object.fromEntries(Object.entries(filter).filter(([, value]) => value));
  return (
    <Page
      title="Audit trail"
      about="Every verdict, rule, alert change, erasure, job and sign-in, the latest first."
    >
      <Filters filter={given} />
      <div class="card">
        <AuditTrail {...given} onActor={who.set} />
      </div>
    </Page>
  );
}
