import type { Status } from '../../../domain/payments/payment.js';

/** What a shop's or a payment provider's export differs in from a file with the usual names. */
export interface ShopExport {
  name: string;
  /** A header that has all the columns of one of these is this export's. */
  signatures: string[][];
  /** An order is a payment and its customer. */
  gives: 'customers' | 'orders';
  /** By field. Of several columns, the first that a row fills in is taken. None, if a usual name would mislead. */
  columns?: Record<string, string[]>;
  /** Columns that repeat others, so that nothing is lost if they go unused. */
  spare?: string[];
  /** The statuses that mean something else at another provider. */
  statuses?: Record<string, Status>;
  /** A row that leaves all of these blank gives another address of the customer above it. */
  continuesWithout?: string[];
  /** Whether an address is one cell, which ends with its postcode. */
  hasWholeAddresses?: boolean;
  /** Why it cannot be read as it comes. */
  drawback?: string;
}

const NO_PAYER = 'It does not say who paid. Load the order export, which has the same payments.';
const WOOCOMMERCE_STATUSES: ShopExport['statuses'] = { processing: 'completed' };

/** In the order that they are tried. */
export const EXPORTS: ShopExport[] = [
  {
    name: 'Shopify orders',
    signatures: [['Name', 'Financial Status', 'Total']],
    gives: 'orders',
    columns: {
      transaction_id: ['Name'],
      amount: ['Total'],
      event_time: ['Created at', 'Paid at'],
      first_name: ['Billing Name', 'Shipping Name'],
      product_id: ['Lineitem sku', 'Lineitem name'],
      register_id: ['Device ID'],
      store_id: ['Location'],
      // Those are the till's and the order's.
      device_id: [],
      name: [],
    },
    spare: ['Billing Street', 'Shipping Street'],
  },
  {
    name: 'Shopify customers',
    signatures: [
      ['Email', 'Total Spent', 'Total Orders'],
      ['Email', 'Accepts Email Marketing'],
      ['Email', 'Default Address Address1'],
    ],
    gives: 'customers',
  },
  {
    name: 'Shopify transactions',
    signatures: [['Order', 'Name', 'Kind', 'Gateway']],
    gives: 'orders',
    columns: { transaction_id: ['Name'], first_name: [] },
    drawback: NO_PAYER,
  },
  {
    name: 'Shopify Payments transactions',
    signatures: [['Transaction Date', 'Order', 'Payout Status']],
    gives: 'orders',
    columns: { transaction_id: ['Order'] },
    drawback: NO_PAYER,
  },
  {
    name: 'Stripe payments',
    signatures: [
      ['Amount', 'Amount Refunded'],
      ['Amount', 'Created date (UTC)'],
    ],
    gives: 'orders',
    columns: { transaction_id: ['id', 'PaymentIntent ID'] },
    statuses: { processing: 'pending' },
  },
  {
    name: 'Stripe customers',
    signatures: [['id', 'Email', 'Created (UTC)']],
    gives: 'customers',
    columns: { customer_id: ['id'] },
  },
  {
    name: 'WooCommerce orders',
    signatures: [['order_total', 'billing_email']],
    gives: 'orders',
    columns: {
      transaction_id: ['order_id', 'order_number'],
      customer_id: ['customer_id', 'customer_user'],
      event_time: ['order_date', 'date'],
      product_id: ['item_sku', 'item_product_id', 'item_name'],
    },
    statuses: WOOCOMMERCE_STATUSES,
  },
  {
    name: 'WooCommerce orders (Advanced Order Export)',
    signatures: [['Order Number', 'Email (Billing)']],
    gives: 'orders',
    columns: {
      customer_id: ['Customer User ID'],
      product_id: ['SKU', 'Item Name', 'Name'],
      product_name: ['Item Name', 'Name'],
      quantity: ['Quantity', 'Quantity (- Refund)'],
      line_number: ['Item #'],
    },
    statuses: WOOCOMMERCE_STATUSES,
  },
  {
    name: 'WooPayments transactions',
    signatures: [
      ['Transaction ID', 'Fees', 'Net', 'Email'],
      ['Transaction ID', 'Fees', 'Net', 'Customer Email'],
    ],
    gives: 'orders',
    columns: {
      event_time: ['Date / Time (UTC)', 'Date / Time', 'Date'],
      amount: ['Amount Paid', 'Customer Amount', 'Amount in Customer Currency', 'Amount'],
      currency: ['Paid Currency', 'Customer Currency', 'Currency'],
      first_name: ['Customer', 'Customer Name'],
    },
  },
  {
    name: 'WooCommerce customers',
    signatures: [
      ['user_email', 'user_registered'],
      ['user_login', 'billing_email'],
      ['date_registered', 'billing_email'],
    ],
    gives: 'customers',
    columns: { customer_id: ['customer_id', 'ID'], created_at: ['user_registered', 'date_registered'] },
  },
  {
    name: 'WooCommerce customers (Analytics)',
    signatures: [['Username', 'Last Active', 'Email']],
    gives: 'customers',
    columns: { created_at: ['Date Registered', 'Sign Up'] },
  },
  {
    name: 'Magento orders',
    signatures: [['ID', 'Purchase Date', 'Grand Total (Purchased)']],
    gives: 'orders',
    columns: { transaction_id: ['ID'], amount: ['Grand Total (Purchased)'], store_id: ['Purchase Point'] },
    statuses: { processing: 'completed', closed: 'refunded' },
    hasWholeAddresses: true,
  },
  {
    name: 'Magento invoices',
    signatures: [['Invoice', 'Invoice Date', 'Order #']],
    gives: 'orders',
    columns: {
      transaction_id: ['Order #'],
      amount: ['Grand Total (Purchased)', 'Amount'],
      event_time: ['Invoice Date'],
    },
    hasWholeAddresses: true,
  },
  {
    name: 'Magento customers (grid)',
    signatures: [['ID', 'Email', 'Customer Since']],
    gives: 'customers',
    columns: { customer_id: ['ID'], first_name: ['Name'], last_name: [] },
    spare: ['Billing Address', 'Shipping Address'],
  },
  {
    name: 'Magento customer addresses',
    signatures: [['_website', '_email', '_entity_id']],
    gives: 'customers',
    // The address's own.
    columns: { created_at: [] },
  },
  {
    name: 'Magento customers',
    signatures: [['email', '_website']],
    gives: 'customers',
    continuesWithout: ['customer_id', 'account_email'],
  },
];
