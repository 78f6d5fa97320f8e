import type { Policy } from '../policy/policy.js';
import { parseAddress } from './address/parse.js';
import { normalizePostcode } from './address/postcode.js';
import { normalizeCardDigits } from './card.js';
import type { BusinessUnit } from './countries.js';
import type { Correct, DetailField, Details } from './customer.js';
import { namesAHouse } from './household.js';
import { businessUnitOf } from './ids.js';
import { parseName } from './names.js';
import { normalizeValue } from './values.js';

/** Fields that are replaced together, and whether some details make anything of them. */
type Group = [fields: DetailField[], isUsable: (details: Details, unit: BusinessUnit) => boolean];

const value = (field: DetailField, type: string): Group => [
  [field],
  (details, { country }) => typeof normalizeValue(type, details[field] ?? '', country) === 'string',
];

const digits = (field: DetailField, length: 2 | 6): Group => [
  [field],
  (details) => typeof normalizeCardDigits(details[field] ?? '', length) === 'string',
];

const name = (field: DetailField): Group => [
  [field],
  (details) => Object.values(parseName({ [field]: details[field] })).flat().length > 0,
];

const GROUPS: Group[] = [
  value('account_email', 'email'),
  value('shopper_email', 'email'),
  value('phone', 'phone'),
  value('card_fingerprint', 'card'),
  value('device_id', 'device'),
  value('ip', 'ip'),
  digits('card_first_6', 6),
  digits('card_last_2', 2),
  name('first_name'),
  name('last_name'),
  [['postcode'], ({ postcode }, { country }) => normalizePostcode(postcode, country) !== ''],
  [
    ['address', 'address_2', 'postcode', 'city'],
    (details, unit) => {
      const address = parseAddress(details, unit);
      return address.isPickupPoint || namesAHouse(address);
    },
  ],
];

/** A later value takes the place of an earlier one that is of no use, such as a mistyped email, if it is of use. */
export function correctUnusable(policy: Policy): Correct {
  return (id, kept, given) => {
    const corrections: Details = {};
    for (const [fields, isUsable] of GROUPS) {
      const differing = fields.filter((field) => kept[field] && given[field] && kept[field] !== given[field]);
      if (differing.length === 0) continue;
      const unit = policy.businessUnit(businessUnitOf(id));
      if (isUsable(kept, unit) || !isUsable({ ...kept, ...given }, unit)) continue;
      for (const field of differing) corrections[field] = given[field];
    }
    return corrections;
  };
}
