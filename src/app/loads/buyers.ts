import type { Row } from '../../adapters/files/row.js';
import type { CustomerRecord } from '../../domain/identity/customer.js';
import { customerId } from '../../domain/identity/ids.js';
import { isPaid } from '../../domain/payments/payment.js';
import { statusInFile } from '../../domain/payments/statuses.js';
import { readCheckout } from './customer-files.js';
import { businessUnitIn, shopCustomerIn } from './customer-ids.js';
import type { RowOptions } from './file-kind.js';

/** The customer of an order's row, and the account that its payment is from. */
export function readBuyer(row: Row, options: RowOptions): { account: string; record?: CustomerRecord } {
  const id = shopCustomerIn(row, options);
  if (id === undefined) {
    row.warn('An order with neither a customer id nor an email was kept as a payment alone.');
    return { account: customerId(businessUnitIn(row), `guest-${row.required('transaction_id')}`) };
  }
  const record = readCheckout(row, id, options, row.time('event_time'));
  if (Object.keys(record.details).length === 0) return { account: id };
  const status = statusInFile(row.value('status') ?? 'completed');
  record.checkoutSuccess ??= status && isPaid(status);
  return { account: id, record };
}
