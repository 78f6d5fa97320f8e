import type { AddressField } from '../fields.js';

// Patterns for a column's key: its name in lower case, with only the letters and digits.

/** Words which say that a detail is the customer's own. A referrer's or an office's would link strangers. */
const OWN =
  '(?:customer|user|account|member|buyer|client|contacts?|profile|details|info|primary|secondary|alternate|home|personal|main|default|billing|billto|shipping|shipto|delivery|address(?:es)?|receipt){0,3}';

const whole = (...patterns: string[]): RegExp[] => patterns.map((pattern) => new RegExp(`^(?:${pattern})$`));
const own = (pattern: string): RegExp[] => whole(`${OWN}(?:${pattern})${OWN}`);

/** By field, the likeliest first. */
export type Names = Record<string, RegExp[] | undefined>;

export const CUSTOMER_NAMES: Names = {
  customer_id: whole('cust(?:omer)?(?:id|no|nr|number)', '(?:user|account|member|shopper|buyer)id'),
  account_email: [...own('emails?(?:address)?(?:\\d|value)?'), ...whole('mail')],
  phone: own(
    '(?:phones?|telephone|tel|mobile(?:phone)?|cell(?:phone)?|msisdn|telefono?)(?:numbers?|no|value)?\\d?|contactnumber',
  ),
  first_name: own('(?:first|given|fore|f)name|name(?:first|given)|vorname|pr[eé]nom|voornaam'),
  last_name: own('(?:last|family|sur|l)name|name(?:last|family)|nachname|achternaam'),
  created_at: whole(
    '(?:customer|account|user)?(?:created(?:at|on|date)?|datecreated|creationdate)(?:utc|gmt)?',
    '(?:signup|registration)(?:date|time)|(?:signedup|registered)(?:at|on)|dateregistered|customersince',
  ),
  ip: whole('(?:customer|client|browser|remote|signup)?ip(?:address)?(?:es|s)?'),
  device_id: whole('device(?:ids?|fingerprint)'),
  card_fingerprint: whole('cards?fingerprints?'),
  card_first_6: whole('card(?:bin|iin)'),
  voucher_code: whole('(?:voucher|coupon|discount|promo)code'),
};

/** Taken as the first name, which may hold both, where a file has neither. */
export const FULL_NAME = whole(
  '(?:full|customer)?name',
  'bill(?:ing|to)name|cardname',
  'ship(?:ping|to)name',
);

export const PAYMENT_NAMES: Names = {
  transaction_id: whole('(?:payment|charge)id', 'order(?:id|number|no)'),
  amount: whole('(?:order|grand)total|total(?:amount|price)?|ordertotalamount'),
  currency: whole('(?:order)?currency(?:code)?'),
  event_time: whole(
    '(?:order|payment|transaction|purchase)(?:date|time)',
    '(?:created(?:at|date)?|datecreated)(?:utc|gmt)?|timestamp|date',
  ),
  status: whole('(?:financial|payment)status', 'orderstatus'),
  ip_address: CUSTOMER_NAMES.ip,
  product_id: whole('(?:line)?(?:item)?sku'),
  product_name: whole('(?:line)?itemname'),
  quantity: whole('(?:line)?(?:item)?(?:quantity|qty)'),
  unit_price: whole('(?:line)?item(?:price|cost)'),
};

/** Whose address it is. The first that a row fills in is the one that is kept as typed. */
export const ADDRESS_OWNERS = [
  ...['', 'customer', 'contact', 'home', 'default'],
  ...['shipping', 'shipto', 'delivery', 'billing', 'billto', 'card'],
];

export const ADDRESS_PARTS: Record<AddressField, string[]> = {
  address: [
    ...['address', 'address1', 'addressline1', 'addr1', 'line1', 'street1', 'streetaddress', 'street'],
    ...['streetname', 'address12', 'addresses', 'addr', 'strasse', 'straße', 'adresse', 'straat'],
  ],
  house_number: ['housenumber', 'houseno', 'streetnumber', 'addressnumber', 'hausnummer', 'huisnummer'],
  address_2: ['address2', 'addressline2', 'addr2', 'line2', 'street2', 'apartment', 'apt', 'addressunit'],
  postcode: ['postcode', 'postalcode', 'zip', 'zipcode', 'postal', 'plz', 'codepostal', 'pincode'],
  city: ['city', 'town', 'ort'],
};
