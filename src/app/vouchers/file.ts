import type { Row } from '../../adapters/files/row.js';
import { chunks } from '../../domain/common/chunks.js';
import { businessUnitOf } from '../../domain/identity/ids.js';
import { canonicalDecimal } from '../../domain/payments/money.js';
import { CURRENCY_RULE, EVENT_TIME_RULE, isEventTime, toCurrency } from '../../domain/payments/payment.js';
import { campaignOf, foldCode } from '../../domain/vouchers/campaign.js';
import type { Answer } from '../../domain/vouchers/redemption.js';
import { erasedAmong } from '../../store/scan.js';
import type { Context } from '../contract/context.js';
import { customerOfRow } from '../loads/customer-ids.js';
import type { FileKind, StorableKind } from '../loads/file-kind.js';
import { readCampaigns } from './campaigns.js';
import {
  blankEntry,
  type Change,
  commit,
  entriesPerWrite,
  type Entry,
  readEntries,
  withAnswer,
} from './ledger.js';
import { MAX_CODE_LENGTH, MAX_ORDER_ID_LENGTH } from './schemas.js';
import { tallyId } from './tallies.js';

interface PastUse extends Pick<Answer, 'at' | 'value' | 'currency'> {
  customer: string;
  blank: Entry;
}

/** Each row is a use that stands, whatever the limits say now. */
export const redemptionsLoad: StorableKind<PastUse> = {
  name: 'redemptions (order_id, code, at, and customer or business_unit, customer_id)',
  recognise: (header) =>
    header.has('order_id', 'code', 'at') &&
    (header.has('customer') || header.has('business_unit', 'customer_id')),
  columns: [
    'order_id',
    'code',
    'customer',
    'business_unit',
    'customer_id',
    'at',
    'value',
    'currency',
    'status',
  ],
  read(row, options) {
    const customer = customerOfRow(row, options);
    const orderId = required(row, 'order_id', MAX_ORDER_ID_LENGTH);
    const code = foldCode(required(row, 'code', MAX_CODE_LENGTH));
    const at = row.time('at') ?? row.reject('at', 'is blank. Say when the code was used.');
    if (!isEventTime(at)) row.reject('at', `${EVENT_TIME_RULE}.`);
    const [value, currency] = [row.decimal('value'), row.value('currency')];
    const amount = value && canonicalDecimal(value);
    if (value && (!amount || amount.startsWith('-'))) row.reject('value', 'must be a decimal, 0 or more.');
    const status = row.value('status')?.toLowerCase() ?? 'confirmed';
    if (!/^(?:confirmed|released|expired|refused)$/.test(status))
      row.reject('status', 'must be confirmed, released, expired or refused.');
    if (status !== 'confirmed')
      return void row.warn('Redemptions that are not confirmed were passed over, as they are no uses.');
    return {
      customer,
      at,
      value: amount,
      currency: currency && (toCurrency(currency) ?? row.reject('currency', `${CURRENCY_RULE}.`)),
      blank: blankEntry(businessUnitOf(customer), orderId, code),
    };
  },
  async store(context, rows) {
    const distinct = [...new Map(rows.toReversed().map((row) => [row.blank.id, row])).values()];
    let stored = 0;
    for (const some of chunks(distinct, entriesPerWrite(context.graph)))
      stored += await storeUses(context, some);
    return { counts: { redemptions_loaded: stored, rows_repeated: rows.length - stored } };
  },
};

/** For a command that reads a backfill's folder, and has no use for these. */
export const REDEMPTIONS_BESIDE: FileKind = { ...redemptionsLoad, read: () => undefined };

function required(row: Row, column: string, maxLength: number): string {
  const text = row.required(column, maxLength);
  return row.code(column) ?? text;
}

/** Resolves to how many were new. A redemption that checkout has asked about stays as the ledger has it. */
async function storeUses(context: Context, rows: readonly PastUse[]): Promise<number> {
  const { graph } = context;
  const campaigns = await readCampaigns(
    graph,
    rows.map(({ blank }) => blank.body.code),
  );
  for (;;) {
    const [known, erased] = await Promise.all([
      readEntries(
        graph,
        rows.map(({ blank }) => blank.id),
      ),
      erasedAmong(
        graph,
        rows.map(({ customer }) => customer),
      ),
    ]);
    const changes = rows.flatMap(({ blank, customer, ...use }): Change[] => {
      const stored = known.find(({ id }) => id === blank.id) ?? blank;
      if (stored.body.answer) return [];
      const answer: Answer = {
        ...use,
        customer: erased.includes(customer) ? null : customer,
        status: 'confirmed',
        refusal: null,
        isFirstOrder: false,
        isLoaded: true,
        decidedAt: Date.now(),
        tally: tallyId(campaignOf(campaigns, blank.body.businessUnit, blank.body.code), blank.id),
      };
      return [[stored, withAnswer(stored, answer)]];
    });
    const customers = rows.map(({ customer }) => customer).filter((customer) => !erased.includes(customer));
    if (changes.length === 0 || (await commit(context, changes, { customers }))) return changes.length;
  }
}
