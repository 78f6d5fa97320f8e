import type { VNode } from 'preact';
import { api, bodyOf } from '../api.js';
import type { Schemas } from '../api.js';
import { formatNumber } from '../format.js';
import { usePages } from '../load.js';
import { dialog } from '../parts/dialog.js';
import { Badge, CustomerLink, Identifier, Seen } from '../parts/labels.js';
import { Card, Facts } from '../parts/layout.js';
import { Empty, Paged } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { hrefOf } from '../route.js';
import { useIsOps } from '../session.js';
import { JoinForm, RuleButton } from './rule-dialog.js';
import { EraseDialog } from './erase.js';

type Held = Schemas['HeldIdentifier'];

interface Props {
  customer: Schemas['Customer'];
}

function effectOf({ cut, ignored, hub, links, count_connections }: Held): VNode {
  if (cut || ignored) return <a href={hrefOf('rules')}>{cut ? 'Unlinked by a rule' : 'Ignored'}</a>;
  if (hub) return <Badge word="hub">{links ? 'Hub that links' : 'Hub'}</Badge>;
  if (count_connections === 1) return <span class="muted">Not shared</span>;
  return links ? <>Links</> : <span class="muted">Evidence only</span>;
}

export function Identifiers({ customer, cluster }: Props & { cluster: Schemas['Cluster'] }): VNode {
  const share = (held: Held): number => held.count_connections ?? Number.MAX_SAFE_INTEGER;
  const rows = customer.identifiers.toSorted((a, b) => share(b) - share(a));
  function holders({ count_connections: count, key }: Held): VNode | string {
    if (count === 1) return '1';
    return (
      <a href={hrefOf('holders', customer.id, { key })}>{count === null ? 'Many' : formatNumber(count)}</a>
    );
  }
  function corrections({ identifier, links, count_connections }: Held): VNode {
    const isIdleHub = cluster.hubs.some((hub) => hub.identifier === identifier && !hub.links);
    const isLink = links && count_connections !== 1;
    return (
      <span class="actions">
        {isLink && <RuleButton identifier={identifier} action="ignore" customer={customer.id} />}
        {isIdleHub && <RuleButton identifier={identifier} action="link" />}
        {(isLink || isIdleHub) && <RuleButton identifier={identifier} action="ignore" />}
      </span>
    );
  }
  return (
    <Card title="Identifiers" about="A correction shows its effect before you apply it.">
      {rows.length === 0 ? (
        <Empty title="This customer has no identifiers" />
      ) : (
        <Table
          label="Identifiers"
          rows={rows}
          columns={[
            ['Identifier', (held) => <Identifier identifier={held.identifier} />],
            ['Holders', holders, 'number'],
            ['Seen', (held) => <Seen days={held.seen} />],
            ['Effect', effectOf],
            ['Corrections', corrections, 'buttons'],
          ]}
        />
      )}
    </Card>
  );
}

export function Details({ customer }: Props): VNode {
  const { id, card_first_6, card_last_2, checkout_success } = customer;
  const erase = useIsOps() && (
    <button class="small warning" onClick={() => dialog.set(<EraseDialog id={id} />)}>
      Erase
    </button>
  );
  return (
    <Card title="Details" about="As they were typed." actions={erase}>
      <Facts
        facts={{
          'Business unit': customer.business_unit,
          'First name': customer.first_name,
          'Last name': customer.last_name,
          'Account email': customer.account_email,
          'Shopper email': customer.shopper_email,
          Phone: customer.phone,
          Address: customer.address,
          'Address line 2': customer.address_2,
          City: customer.city,
          Postcode: customer.postcode,
          'Card digits': (card_first_6 ?? card_last_2) && [card_first_6, card_last_2].join('…'),
          'Card fingerprint': customer.card_fingerprint,
          Device: customer.device_id,
          'IP address': customer.ip,
          Voucher: customer.voucher_code,
          Checkout: checkout_success !== null && (checkout_success ? 'Succeeded' : 'Failed'),
          'Subscribed, local': customer.subscribed_at_local,
          UUID: customer.customer_uuid,
          'Policy at signup': customer.policy_version,
        }}
      />
    </Card>
  );
}

export function Matches({ customer: { id } }: Props): VNode {
  const pages = usePages(
    (cursor) =>
      bodyOf(
        api.GET('/v1/customers/{id}/matches', { params: { path: { id }, query: { cursor, limit: 10 } } }),
      ),
    [id],
  );
  const shared = (match: Schemas['Match']): VNode => (
    <span class="chips">
      {match.shared.map(({ identifier, links, expired }) => (
        <span>
          <Identifier identifier={identifier} />{' '}
          {!links && <Badge word="idle">{expired ? 'Expired' : 'No link'}</Badge>}
        </span>
      ))}
    </span>
  );
  return (
    <Card
      title="Direct matches"
      about="Who shares an identifier that is no hub, the strongest evidence first."
    >
      <Paged pages={pages} items={(page) => page.matches} empty={<Empty title="No direct matches" />}>
        {(matches) => (
          <Table
            label="Direct matches"
            rows={matches}
            columns={[
              ['Customer', (match) => <CustomerLink id={match.id} name={match.name} />],
              ['Shares', shared],
              ['Verdict', (match) => match.verdict && <Badge word={match.verdict} />],
            ]}
          />
        )}
      </Paged>
      <JoinForm id={id} />
    </Card>
  );
}
