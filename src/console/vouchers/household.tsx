import type { VNode } from 'preact';
import { api, bodyOf } from '../api.js';
import type { Schemas } from '../api.js';
import { formatMoney, sentenceCase } from '../format.js';
import { usePages } from '../load.js';
import { Badge, CustomerLink, Time } from '../parts/labels.js';
import { Card } from '../parts/layout.js';
import { Empty, Paged } from '../parts/states.js';
import { Table } from '../parts/table.js';

type Row = Pick<Schemas['Redemption'], 'customer' | 'code'> &
  Partial<Omit<Schemas['Redemption'], 'at'>> & { at: string | null };

const formatValue = (amount: string, currency?: string | null): string =>
  currency ? formatMoney(amount, currency) : amount;

export const formatSum = ({ value }: Schemas['VoucherSum']): string =>
  value.map(({ amount, currency }) => formatValue(amount, currency)).join(', ');

function resultOf({ status = 'confirmed', refusal, release_reason, reasons = [] }: Row): VNode {
  const why = refusal ? (reasons[0]?.message ?? sentenceCase(refusal)) : release_reason;
  const tone = { confirmed: 'completed', held: 'pending', refused: 'failed' }[status as string] ?? status;
  return (
    <>
      <Badge word={tone}>{sentenceCase(status)}</Badge> {why && <small>{why}</small>}
    </>
  );
}

export function HouseholdRedemptions({ id }: { id: string }): VNode {
  const pages = usePages(
    (cursor) =>
      bodyOf(
        api.GET('/v1/customers/{id}/redemptions', { params: { path: { id }, query: { cursor, limit: 10 } } }),
      ),
    [id],
  );
  const rowsOf = ({ redemptions, history, next_cursor }: Schemas['HouseholdRedemptions']): Row[] =>
    next_cursor === null ? [...redemptions, ...history] : redemptions;
  return (
    <Card title="Vouchers" about="Of the whole household, the latest first.">
      <Paged pages={pages} items={rowsOf} empty={<Empty title="This household has asked for no voucher" />}>
        {(rows) => (
          <Table
            label="Vouchers"
            rows={rows}
            columns={[
              ['When', (row) => <Time at={row.at} dayOnly />],
              ['Customer', (row) => row.customer && <CustomerLink id={row.customer} />],
              ['Code', (row) => <bdi>{row.code}</bdi>],
              [
                'Order',
                (row) => (row.order_id ? <bdi>{row.order_id}</bdi> : <span class="muted">At signup</span>),
              ],
              ['Result', resultOf],
              ['Value', (row) => row.value && formatValue(row.value, row.currency), 'number'],
            ]}
          />
        )}
      </Paged>
    </Card>
  );
}
