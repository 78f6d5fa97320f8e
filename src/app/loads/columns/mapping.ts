import { Header } from '../../../adapters/files/header.js';
import type { FileKind } from '../file-kind.js';
import type { ReadOptions } from '../read-options.js';
import { findAddresses } from './addresses.js';
import { EXPORTS, type ShopExport } from './exports.js';
import {
  ADDRESS_FIELDS,
  CHECKOUT_FIELDS,
  CUSTOMER_NEEDS,
  ITEM_FIELDS,
  PAYMENT_NEEDS,
  REPEATABLE_FIELDS,
} from '../fields.js';
import { CUSTOMER_NAMES, FULL_NAME, type Names, PAYMENT_NAMES } from './usual-names.js';

/** Where a field's value comes from. */
export interface Origin {
  /** Indexes into the header. An address's parts have one for each address, with -1 where it lacks the part. */
  columns: number[];
  /** For a row that leaves them blank. */
  value?: string;
}

/** How a file's columns are read. */
export interface Mapping {
  kind: FileKind;
  export?: ShopExport;
  /** Whether each payment also gives its customer. */
  hasBuyers: boolean;
  /** By field. */
  origins: Map<string, Origin>;
  /** The fields without which the file cannot be read. */
  missing: string[];
}

/** A line that is or may be a header, and how far it goes. */
export interface Layout {
  header: Header;
  mapping?: Mapping;
}

const CONTACT_FIELDS = ['account_email', 'shopper_email', 'phone', 'address'];
const ITEM_NEEDS = ['product_id', 'quantity', 'unit_price'];

/** A field comes from the column that the user names, or else an export's, or else one with its own or a usual name. */
export function mappingOf(
  written: Header,
  kinds: readonly FileKind[],
  options: ReadOptions,
): Mapping | undefined {
  const header = written.without(options.ignoreColumns ?? []);
  const plain = new Finder(header, options);
  const given = plain.givenFields();
  const named = kinds.find((kind) => kind.recognise(given));
  const [customers, payments] = [CUSTOMER_NEEDS, PAYMENT_NEEDS].map((needs) =>
    kinds.find((kind) => kind.recognise(new Header(needs))),
  );
  const asNamed = named && { kind: named, hasBuyers: false, origins: plain.find(named.columns), missing: [] };
  if (!customers || (named && named !== customers && named !== payments)) return asNamed;

  if (payments && named === payments) {
    // A payment alone makes no customer, unless the user says whose customers they are.
    const orders = options.businessUnit === undefined ? undefined : mapOrders(payments, plain);
    return orders && hasContact(orders.origins) ? orders : asNamed;
  }
  const shop = EXPORTS.find(({ signatures }) => signatures.some((columns) => header.has(...columns)));
  const finder = new Finder(header, options, shop);
  const orders = payments && mapOrders(payments, finder);
  const isCheckout = header.has(...CUSTOMER_NEEDS) && finder.asked('transaction_id').length === 0;
  const isOrders = shop
    ? shop.gives === 'orders'
    : !isCheckout && orders?.origins.has('transaction_id') && orders.origins.has('amount');
  return isOrders && orders
    ? orders
    : mapCustomers(customers, finder, orders?.origins.has('amount') ?? false);
}

function mapCustomers(kind: FileKind, finder: Finder, hasAmounts: boolean): Mapping {
  const { header, shop } = finder;
  const origins = finder.findCustomer(CHECKOUT_FIELDS);
  // Beside an amount, a bare id is likelier an order's.
  const mayGuess = !shop && !hasAmounts && finder.asked('customer_id').length === 0;
  if (!origins.has('customer_id') && mayGuess && header.has('id') && hasContact(origins))
    origins.set('customer_id', { columns: [header.indexOf('id')] });
  const isKnownByEmail = shop !== undefined && origins.has('account_email');
  const needs = isKnownByEmail ? ['business_unit'] : CUSTOMER_NEEDS;
  return { kind, export: shop, hasBuyers: false, origins, missing: lacking(origins, needs) };
}

function mapOrders(kind: FileKind, finder: Finder): Mapping {
  const origins = finder.find(kind.columns, PAYMENT_NAMES);
  const isItemised = origins.has('product_name') || origins.has('name');
  if (!isItemised || lacking(origins, ITEM_NEEDS).length > 0)
    for (const field of ITEM_FIELDS) if (field !== 'items') origins.delete(field);
  if (origins.has('product_name')) origins.delete('name');

  const buyer = finder.findCustomer(CHECKOUT_FIELDS);
  // The order's time stands for it.
  if (finder.asked('created_at').length === 0) buyer.delete('created_at');
  // A bare `name` may be the product's, or the order's.
  const taken = [...origins.values()].flatMap(({ columns }) => columns);
  const names = buyer.get('first_name')?.columns.filter((index) => !taken.includes(index)) ?? [];
  if (names.length > 0) buyer.set('first_name', { columns: names });
  else buyer.delete('first_name');
  const account = origins.get('sender_account_id') ?? buyer.get('customer_id');
  const hasBuyers = hasContact(buyer) || (account !== undefined && buyer.has('business_unit'));
  if (!hasBuyers) {
    if (account) origins.set('sender_account_id', account);
    return { kind, export: finder.shop, hasBuyers, origins, missing: lacking(origins, PAYMENT_NEEDS) };
  }
  origins.delete('sender_account_id');
  if (account) origins.set('customer_id', account);
  for (const [field, origin] of buyer) if (!origins.has(field)) origins.set(field, origin);
  const needs = ['business_unit', ...PAYMENT_NEEDS.filter((field) => field !== 'sender_account_id')];
  return { kind, export: finder.shop, hasBuyers, origins, missing: lacking(origins, needs) };
}

const hasContact = (origins: Mapping['origins']): boolean =>
  CONTACT_FIELDS.some((field) => origins.has(field));

const lacking = (origins: Mapping['origins'], needs: string[]): string[] =>
  needs.filter((field) => !origins.has(field));

class Finder {
  constructor(
    readonly header: Header,
    private readonly options: ReadOptions,
    readonly shop?: ShopExport,
  ) {}

  asked(field: string): string[] {
    return this.options.columns?.[field] ?? [];
  }

  /** The header as it would be if the user had renamed and added columns. */
  givenFields(): Header {
    const fields = ['business_unit', 'currency', ...Object.keys(this.options.columns ?? {})];
    return new Header([...this.header.names, ...this.find(fields).keys()]);
  }

  find(fields: readonly string[], names: Names = {}): Mapping['origins'] {
    const { businessUnit, currency } = this.options;
    const origins: Mapping['origins'] = new Map();
    for (const field of fields) {
      const columns = this.columnsOf(field, names[field]);
      const value = field === 'business_unit' ? businessUnit : field === 'currency' ? currency : undefined;
      if (columns.length > 0 || value !== undefined) origins.set(field, { columns, value });
    }
    return origins;
  }

  findCustomer(fields: readonly string[]): Mapping['origins'] {
    const origins = this.find(fields, CUSTOMER_NAMES);
    if (!origins.has('first_name') && !origins.has('last_name'))
      for (const entry of this.find(['first_name'], { first_name: FULL_NAME })) origins.set(...entry);
    const asked = (field: string): string[] => this.asked(field).filter((name) => this.header.covers(name));
    const addresses = findAddresses(this.header, asked, this.shop?.spare);
    for (const field of ADDRESS_FIELDS) {
      const columns = addresses.map((address) => address[field] ?? -1);
      if (columns.some((index) => index >= 0)) origins.set(field, { columns });
    }
    const whole = this.shop?.hasWholeAddresses && origins.get('address');
    if (whole) origins.set('postcode', whole);
    return origins;
  }

  private columnsOf(field: string, patterns: RegExp[] = []): number[] {
    const { header, shop } = this;
    const indexes = (names: string[]): number[] =>
      names.map((name) => header.indexOf(name)).filter((index) => index >= 0);
    const asked = indexes(this.asked(field));
    if (asked.length > 0) return asked;
    const exported = shop?.columns?.[field];
    if (exported && (exported.length === 0 || indexes(exported).length > 0)) return indexes(exported);
    const own = indexes([field]);
    // No guess may stand in for a column that the user named and misspelt.
    if (!shop && this.asked(field).length > 0) return own;
    const usual = patterns.flatMap((pattern) => header.matching(pattern));
    if (REPEATABLE_FIELDS.includes(field)) return [...new Set([...own, ...usual])];
    const isName = field === 'first_name' || field === 'last_name';
    if (isName && (shop || own.length === 0)) return [...new Set([...own, ...usual])];
    return [...own, ...usual].slice(0, 1);
  }
}
