import type { VNode } from 'preact';
import { api, bodyOf } from '../api.js';
import { formatMoney } from '../format.js';
import { usePages } from '../load.js';
import { Card } from '../parts/layout.js';
import { Empty, Paged } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { Account, PaymentsTable } from './table.js';

const limit = 10;

export function CustomerPayments({ id }: { id: string }): VNode {
  const pages = usePages(
    (cursor) =>
      bodyOf(api.GET('/v1/customers/{id}/payments', { params: { path: { id }, query: { cursor, limit } } })),
    [id],
  );
  return (
    <Card title="Payments" about="Sent and received, the latest first.">
      <Paged pages={pages} items={(page) => page.payments} empty={<Empty title="No payments" />}>
        {(payments) => <PaymentsTable payments={payments} />}
      </Paged>
    </Card>
  );
}

export function Flows({ id }: { id: string }): VNode {
  const pages = usePages(
    (cursor) =>
      bodyOf(api.GET('/v1/customers/{id}/flows', { params: { path: { id }, query: { cursor, limit } } })),
    [id],
  );
  return (
    <Card
      title="Money between accounts"
      about="What this customer paid each account, less what it paid them."
    >
      <Paged pages={pages} items={(page) => page.flows} empty={<Empty title="None sent or received" />}>
        {(flows) => (
          <Table
            label="Money between accounts"
            rows={flows}
            columns={[
              ['With', (flow) => <Account id={flow.counterparty} />],
              ['Net', (flow) => formatMoney(flow.net, flow.currency), 'number'],
            ]}
          />
        )}
      </Paged>
    </Card>
  );
}
