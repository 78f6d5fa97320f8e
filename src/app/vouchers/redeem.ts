import { parseCustomerId, businessUnitOf } from '../../domain/identity/ids.js';
import { localTimeToInstant } from '../../domain/identity/times.js';
import type { Warning } from '../../domain/identity/customer.js';
import { historyOf } from '../../domain/vouchers/history.js';
import { isUse } from '../../domain/vouchers/redemption.js';
import { freezeHistory } from '../../store/vouchers.js';
import type { Context } from '../contract/context.js';
import { findCluster, toCustomerId } from '../customers/find.js';
import { readPayment } from '../payments/scan.js';
import { changeCustomer } from '../signups/change.js';
import { previewChange } from '../signups/dry-run.js';
import { readCampaign } from './campaigns.js';
import { decide, type Order, preview } from './decide.js';
import type { Entry } from './ledger.js';
import type { RedemptionRequest } from './schemas.js';
import { confirm, settle } from './settle.js';

export async function redeem(
  context: Context,
  request: RedemptionRequest,
  isDryRun: boolean,
): Promise<{ entry: Entry; isFirst: boolean; warnings: Warning[] }> {
  const { graph } = context;
  const { order_id: orderId, code, details } = request;
  const customer = toCustomerId(request.customer);
  const [before, campaign] = await Promise.all([
    findCluster(context, customer),
    readCampaign(graph, businessUnitOf(customer), code),
  ]);
  const order: Order = {
    customer,
    orderId,
    code,
    campaign,
    isDryRun,
    at: localTimeToInstant(request.at ?? '', 'UTC') ?? Date.now(),
    referrer: parseCustomerId(request.referrer ?? ''),
    value: request.value ?? undefined,
    currency: request.currency ?? undefined,
    confirm: request.confirm ?? false,
  };
  // Before the details, which may report this very checkout.
  const history = historyOf(before.subject);
  if (isDryRun) {
    const { cluster, warnings } = details
      ? await previewChange(context, customer, details)
      : { cluster: before, warnings: [] };
    cluster.subject.history = history;
    return { entry: await preview(context, order, cluster), isFirst: false, warnings };
  }
  if (!before.subject.history) await freezeHistory(graph, customer, history);
  const warnings = details ? (await changeCustomer(context, customer, details, [])).warnings : [];

  const decided = await decide(context, order, before.root.id);
  let { entry } = decided;
  if (order.confirm && entry.body.answer?.status === 'held') ({ entry } = await confirm(context, entry));
  if (isUse(entry.body.answer)) {
    // A payment is stored before it looks for redemptions. Doing the reverse here, one of us sees the other.
    const payment = await readPayment(graph, orderId);
    if (payment) entry = await settle(context, entry, payment);
  }
  return { entry, isFirst: decided.isFirst, warnings };
}
