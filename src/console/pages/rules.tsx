import type { VNode } from 'preact';
import { api, bodyOf, byId } from '../api.js';
import type { Schemas } from '../api.js';
import { RuleEffect } from '../customer/rule-effect.js';
import { useLoad, usePages } from '../load.js';
import { dialog, Dialog } from '../parts/dialog.js';
import { CustomerLink, Identifier, Time } from '../parts/labels.js';
import { Facts, Page } from '../parts/layout.js';
import { Empty, Loaded, Paged } from '../parts/states.js';
import { Table } from '../parts/table.js';

type Rule = Schemas['Rule'];

function effectOf({ action, customer, customers: [one, other] = [] }: Rule): VNode | string {
  if (one && other)
    return (
      <>
        <CustomerLink id={one} /> {action === 'join' ? 'joined to' : 'separated from'}{' '}
        <CustomerLink id={other} />
      </>
    );
  if (action === 'link') return 'Links, although a hub';
  if (customer === null) return 'Ignored for everyone';
  return (
    <>
      Unlinked from <CustomerLink id={customer} />
    </>
  );
}

const subjectOf = ({ identifier, customers }: Rule): VNode | undefined =>
  customers ? undefined : <Identifier identifier={identifier} />;

function UndoDialog({ rule }: { rule: Rule }): VNode {
  const preview = useLoad(
    () =>
      bodyOf(api.DELETE('/v1/rules/{id}', { params: { path: { id: rule.id }, query: { dry_run: 'true' } } })),
    [],
  );
  const act = (): Promise<string> =>
    bodyOf(api.DELETE('/v1/rules/{id}', byId(rule.id))).then(() => 'The rule is undone.');
  return (
    <Dialog title="Undo this rule?" confirm="Undo rule" act={act}>
      <Facts
        facts={{
          Identifier: subjectOf(rule),
          Rule: effectOf(rule),
          Reason: rule.reason,
        }}
      />
      <Loaded load={preview}>
        {(reply) => reply && <RuleEffect preview={reply} title="Without this rule" />}
      </Loaded>
    </Dialog>
  );
}

export function RulesPage(): VNode {
  const pages = usePages((cursor) => bodyOf(api.GET('/v1/rules', { params: { query: { cursor } } })), []);
  const empty = (
    <Empty title="No rules">Make one from an identifier on a customer’s page, or from a hub alert.</Empty>
  );
  return (
    <Page
      title="Rules"
      about="Corrections in force, the latest first. They outlive reloads and repeated signups."
    >
      <div class="card">
        <Paged pages={pages} items={(page) => page.rules} empty={empty}>
          {(rules) => (
            <Table
              label="Rules"
              rows={rules}
              columns={[
                ['Identifier', subjectOf],
                ['Rule', effectOf],
                ['Reason', (rule) => rule.reason],
                ['By', (rule) => rule.created_by],
                ['When', (rule) => <Time at={rule.created_at} />],
                [
                  'Actions',
                  (rule) => (
                    <button class="small" onClick={() => dialog.set(<UndoDialog rule={rule} />)}>
                      Undo
                    </button>
                  ),
                  'buttons',
                ],
              ]}
            />
          )}
        </Paged>
      </div>
    </Page>
  );
}
