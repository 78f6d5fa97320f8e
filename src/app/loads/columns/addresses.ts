import { type Header, keyOf } from '../../../adapters/files/header.js';
import { ADDRESS_FIELDS, type AddressField } from '../fields.js';
import { ADDRESS_OWNERS, ADDRESS_PARTS } from './usual-names.js';

/** The columns of one address, such as the one for shipping. */
export type AddressColumns = Partial<Record<AddressField, number>>;

/** A header's addresses. `asked` has the names that the user gave for a part. */
export function findAddresses(
  header: Header,
  asked: (field: AddressField) => string[],
  spare: readonly string[] = [],
): AddressColumns[] {
  const all = ADDRESS_OWNERS.map((owner) => addressOf(header, owner));
  const whole = all.filter(({ address }) => address !== undefined);
  const needed = whole.filter(({ address }) => !spare.some((name) => header.indexOf(name) === address));
  let found = needed.length > 0 ? needed : whole;

  const given = ADDRESS_FIELDS.filter((field) => asked(field).length > 0);
  if (given.includes('address')) {
    found = asked('address').map((name) => {
      const address = header.indexOf(name);
      if (address < 0) return addressOf(header, keyOf(name));
      return whole.find((each) => each.address === address) ?? { address };
    });
  } else if (given.length > 0) {
    const isMeant = (each: AddressColumns): boolean =>
      given.some((field) => each[field] === header.indexOf(asked(field)[0] ?? ''));
    found = [found.find(isMeant) ?? found[0] ?? {}];
  }
  // A lone address takes the parts that belong to no other, as `address.line1` does `postcode`.
  if (found.length <= 1) {
    const loose = all.filter(({ address }) => address === undefined).reverse();
    found = [Object.assign({}, ...loose, found[0]) as AddressColumns];
  }
  return found.map((address, i) => {
    const parts = given.map((field) => [field, header.indexOf(asked(field)[i] ?? '')] as const);
    return { ...address, ...Object.fromEntries(parts.filter(([, index]) => index >= 0)) };
  });
}

function addressOf(header: Header, owner: string): AddressColumns {
  const columns: AddressColumns = {};
  for (const field of ADDRESS_FIELDS) {
    const index = ADDRESS_PARTS[field]
      .flatMap((part) => [owner + part, `${owner}address${part}`, `${owner}addresses${part}`, part + owner])
      .map((key) => header.keys.indexOf(key))
      .find((each) => each >= 0);
    if (index !== undefined) columns[field] = index;
  }
  return columns;
}
