import fc from 'fast-check';
import { keysOf } from '../../src/app/customers/keys.js';
import { withinEdits } from '../../src/domain/identity/spelling.js';
import { DEFAULT_POLICY } from '../../src/domain/policy/policy.js';
import { typosOf } from '../../src/domain/search/names.js';

// Few letters, so that many pairs are one edit apart.
const word = fc.stringMatching(/^[abz]{3,4}$/);

test("a word's typos are the words one edit away, and no others", () => {
  fc.assert(
    fc.property(word, word, (a, b) => typosOf(a).includes(b) === (a !== b && withinEdits(a, b, 1))),
    { numRuns: 1000 },
  );
});

test.each([
  ['Ada', 'Quillow', 3],
  ['a b c d e f '.repeat(20).replaceAll(' ', 'x '), 'One Two Three Four Five', 11],
])('a name adds few buckets to a signup', (first_name, last_name, count) => {
  const details = { first_name, last_name, address: '418 Alder St', postcode: '43004', voucher_code: 'HI' };
  const { lookups } = keysOf(DEFAULT_POLICY, { id: 'US_1', details, sightings: [{ details }] });
  expect(lookups.filter((each) => /^(names|surname|street|code)\//.test(each))).toHaveLength(count);
});
