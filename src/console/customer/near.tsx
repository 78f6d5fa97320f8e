import type { VNode } from 'preact';
import type { Network } from '../graph/network.js';
import { append } from '../graph/network.js';
import { Badge, CustomerLink, Identifier, Seen } from '../parts/labels.js';
import { Card } from '../parts/layout.js';
import { Table } from '../parts/table.js';
import { RuleButton } from './rule-dialog.js';

type Row = [kind: string, what: VNode, who: VNode, pair?: string[]];

/** Says in words what the picture draws faintly. */
export function Near({ network }: { network: Network }): VNode | null {
  const { expired_links, near_misses, outsiders } = network.near;
  const holders = new Map<string, string[]>();
  for (const { customer, identifier } of expired_links) append(holders, identifier, customer);
  const nameOf = (id: string): string | null | undefined =>
    (network.members.get(id) ?? outsiders.find((each) => each.id === id))?.name;
  const rows = [
    ...near_misses.map(({ member, reason }): Row => [
      'Fell short',
      <>{reason.message}</>,
      <span class="chips">
        {[member, reason.customer ?? ''].map((id) => (
          <CustomerLink id={id} name={nameOf(id)} />
        ))}
      </span>,
      [member, reason.customer ?? ''],
    ]),
    ...[...holders].map(([identifier, ids]): Row => [
      'Expired',
      <Identifier identifier={identifier} />,
      <span class="chips">
        {[...(network.identifiers.get(identifier)?.holders ?? []), ...ids].map((id) => (
          <span>
            <CustomerLink id={id} name={nameOf(id)} /> <Seen days={network.seen(id, identifier)} />
          </span>
        ))}
      </span>,
    ]),
  ];
  if (rows.length === 0) return null;
  return (
    <Card title="Near, but not linked" about="Shared too long apart, or too little to link.">
      <Table
        label="Near, but not linked"
        rows={rows}
        columns={[
          ['Kind', ([kind]) => <Badge word="idle">{kind}</Badge>],
          ['Evidence', ([, what]) => what],
          ['Customers', ([, , who]) => who],
          [
            'Corrections',
            ([, , , pair]) =>
              pair && (
                <span class="actions">
                  <RuleButton action="join" customers={pair} />
                  <RuleButton action="part" customers={pair} />
                </span>
              ),
            'buttons',
          ],
        ]}
      />
    </Card>
  );
}
