import { DETAIL_FIELDS } from '../../domain/identity/customer.js';

export const CUSTOMER_NEEDS = ['business_unit', 'customer_id'];
export const CUSTOMER_COLUMNS = ['created_at', 'seen_at', 'checkout_success', ...DETAIL_FIELDS];
export const CHECKOUT_FIELDS = [...CUSTOMER_NEEDS, 'identifiers', ...CUSTOMER_COLUMNS, 'house_number'];

export const PAYMENT_NEEDS = ['transaction_id', 'sender_account_id', 'amount', 'currency', 'event_time'];
export const ITEM_FIELDS = [
  ...['product_id', 'name', 'product_name', 'category', 'quantity', 'unit_price'],
  ...['discount_percent', 'line_number', 'items'],
];
export const PAYMENT_FIELDS = [
  ...PAYMENT_NEEDS,
  ...['receiver_account_id', 'region', 'store_id', 'register_id', 'status'],
  ...['card_fingerprint', 'device_id', 'ip_address'],
  ...ITEM_FIELDS,
];

/** All that a column can be mapped to. */
export const FIELDS = [
  ...new Set([
    ...CHECKOUT_FIELDS,
    ...PAYMENT_FIELDS,
    ...['src', 'dst', 'identifier_source', 'first_seen', '~id', '~label', '~from', '~to', 'seen_again'],
    ...['order_id', 'code', 'at', 'customer', 'value', 'from_address', 'to_address'],
  ]),
];

/** The parts of one address, which must come from the same one. */
export const ADDRESS_FIELDS = ['address', 'house_number', 'address_2', 'postcode', 'city'] as const;
export type AddressField = (typeof ADDRESS_FIELDS)[number];

export const isAddressField = (field: string): boolean => ADDRESS_FIELDS.some((each) => each === field);

/** A customer may have several of these, and each counts. */
export const REPEATABLE_FIELDS = [
  'account_email',
  'shopper_email',
  'phone',
  'card_fingerprint',
  'device_id',
  'ip',
];

/** These hold JSON, so a nested column of such a name is not taken apart. */
export const JSON_FIELDS = ['identifiers', 'items'];
