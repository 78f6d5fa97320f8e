import Big from 'big.js';
import { DAY_MS, parseSeen, type Seen } from '../../domain/clusters/seen.js';
import { sighted, sightingText } from '../../domain/evidence/profile.js';
import type { ScannedCustomer } from '../../store/scan.js';
import { DETAIL_FIELDS, mergeRecords } from '../../domain/identity/customer.js';
import type { Correct, DetailField, Details } from '../../domain/identity/customer.js';
import type { Payment } from '../../domain/payments/payment.js';
import type { Checkout } from '../loads/derive-task.js';
import { sql } from './sql.js';
import type { Workbench } from '../../adapters/duckdb/workbench.js';

/** As much of a payment as flows and reports need. A transfer has no time, and may lack more. */
export type Movement = Pick<Payment, 'currency' | 'status'> &
  Partial<Pick<Payment, 'sender' | 'receiver' | 'amount' | 'eventTime' | 'storeId' | 'items'>>;

/** Fills the tables of sql/staging.sql, from files or from the graph. */
export interface Staging {
  /** The graph gives the days `seen`. In a row, an identifier was seen at its `firstSeen`. */
  addRecord(record: Checkout & Seen): void;
  addRules(customer: ScannedCustomer): void;
  addMovement(movement: Movement): void;
  /** Makes `details`. No record may follow. */
  mergeDetails(correct?: Correct): Promise<void>;
}

export type DetailsRow = { customer: string } & Partial<Record<DetailField, string | null>>;

export function detailsIn(row: DetailsRow): Details {
  const details: Details = {};
  for (const field of DETAIL_FIELDS) if (typeof row[field] === 'string') details[field] = row[field];
  return details;
}

export async function openStaging(bench: Workbench): Promise<Staging> {
  await bench.run(sql('staging'));
  const columns = DETAIL_FIELDS.map((field) => `${field} VARCHAR`);
  await bench.run(`CREATE TABLE raw_details (customer VARCHAR, created_at BIGINT, ${columns.join(', ')})`);
  const records = await bench.writer('records');
  const rawDetails = await bench.writer('raw_details');
  const sighting = await bench.writer('sightings');
  const paid = await bench.writer('paid');
  const cuts = await bench.writer('cuts');
  const flags = await bench.writer('identifier_flags');
  const payments = await bench.writer('payments');
  const lines = await bench.writer('items');
  let payment = 0;

  return {
    addRecord({
      id,
      createdAt,
      checkoutSuccess,
      details,
      holdings,
      sightings = sighted(details, createdAt),
      seen,
      keys,
    }) {
      if (holdings.length === 0) records(id, createdAt, checkoutSuccess, undefined, undefined, undefined);
      for (const { identifier, firstSeen, seenAgain = [] } of holdings) {
        records(id, createdAt, checkoutSuccess, identifier, firstSeen, seen ? undefined : firstSeen);
        for (const at of seenAgain) records(id, undefined, undefined, identifier, at, at);
      }
      for (const [day, identifier] of seen?.map(parseSeen) ?? []) {
        if (!identifier) paid(id, day * DAY_MS);
        else if (holdings.some((each) => each.identifier === identifier))
          records(id, undefined, undefined, identifier, undefined, day * DAY_MS);
      }
      for (const each of sightings)
        sighting(id, sightingText(each), sightings.length === 1 ? keys : undefined);
      if (Object.keys(details).length > 0)
        rawDetails(id, createdAt, ...DETAIL_FIELDS.map((key) => details[key]));
    },
    addRules({ id, cut, marked }) {
      for (const identifier of cut) cuts(id, identifier);
      for (const mark of marked) flags(mark.identifier, mark.isIgnored, mark.isLinked, mark.comparison);
    },
    addMovement({ sender, receiver, amount, currency, eventTime, storeId, status, items = [] }) {
      payments(++payment, sender, receiver, amount, currency, eventTime, storeId, status === 'completed');
      for (const { productId, category, quantity, unitPrice, discountPercent = '0' } of items) {
        const revenue = Big(100).minus(discountPercent).times('0.01').times(unitPrice).times(quantity);
        lines(payment, productId, category, quantity, revenue.toFixed());
      }
    },
    async mergeDetails(correct) {
      bench.flush();
      const repeated = await bench.lastQuery(sql('details'));
      const details = await bench.writer('details');
      await bench.eachGroup<DetailsRow>(repeated, 'customer', (rows) => {
        const copies = rows.map((row) => ({ id: row.customer, details: detailsIn(row), holdings: [] }));
        for (const merged of mergeRecords(copies, correct))
          details(merged.id, ...DETAIL_FIELDS.map((field) => merged.details[field]));
      });
      bench.flush();
    },
  };
}
