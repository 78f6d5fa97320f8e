import type { VNode } from 'preact';
import { api, bodyOf, byId } from '../api.js';
import type { Schemas } from '../api.js';
import { RuleButton } from '../customer/rule-dialog.js';
import { formatNumber, plural } from '../format.js';
import { useLoad, usePages } from '../load.js';
import { Identifier, Seen, SUMMARY_COLUMNS } from '../parts/labels.js';
import { Card, Page } from '../parts/layout.js';
import { Empty, Loaded, Paged } from '../parts/states.js';
import { Table } from '../parts/table.js';

function inWords({ count, truncated, marked_fraud, ignored, links, hub }: Schemas['Holders']): string {
  const effect = ignored
    ? 'It is ignored'
    : links
      ? 'It links them'
      : `${hub ? 'As so many share it, it' : 'It'} links no one`;
  const frauds = marked_fraud > 0 ? formatNumber(marked_fraud) : 'none';
  return `${truncated ? 'At least ' : ''}${plural(count, 'customer')}, ${frauds} marked fraud. ${effect}.`;
}

export function Holders({ identifier, hasRules }: { identifier: string; hasRules?: boolean }): VNode {
  const pages = usePages(
    (cursor) => bodyOf(api.POST('/v1/holders', { body: { identifier, cursor, limit: 100 } })),
    [identifier],
  );
  const [first] = pages.data ?? [];
  const rules = hasRules && first && !first.ignored && (
    <>
      {first.hub && !first.links && <RuleButton identifier={identifier} action="link" />}
      <RuleButton identifier={identifier} action="ignore" />
    </>
  );
  return (
    <Card title="Holders" kind={hasRules ? '' : 'capped'} about={first && inWords(first)} actions={rules}>
      <Paged pages={pages} items={(page) => page.holders} empty={<Empty title="No one holds it" />}>
        {(holders) => (
          <Table<Schemas['Holder']>
            label="Holders"
            rows={holders}
            columns={[
              ...SUMMARY_COLUMNS,
              [
                'Seen with it',
                ({ seen, cut }) => (cut ? 'Unlinked by a rule' : seen && <Seen days={seen} />),
              ],
            ]}
          />
        )}
      </Paged>
    </Card>
  );
}

/** A link names the identifier by one of its holders and a hash, since the identifier itself is personal data. */
export function HoldersPage({ id, identifierKey }: { id: string; identifierKey?: string }): VNode {
  const customer = useLoad(() => bodyOf(api.GET('/v1/customers/{id}', byId(id))), [id]);
  const identifier = customer.data?.identifiers.find(({ key }) => key === identifierKey)?.identifier;
  return (
    <Page title="Who shares this" about={identifier && <Identifier identifier={identifier} />}>
      <Loaded load={customer}>
        {() =>
          identifier ? (
            <Holders identifier={identifier} hasRules />
          ) : (
            <Empty title={`${id} no longer holds it`} />
          )
        }
      </Loaded>
    </Page>
  );
}
