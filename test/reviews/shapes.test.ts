import fc from 'fast-check';
import { Cluster, clusterOf, splitIntoClusters } from '../../src/domain/clusters/cluster.js';
import { cutsToPart } from '../../src/domain/clusters/parting.js';
import { rankLinks } from '../../src/domain/clusters/ranking.js';
import { underRule } from '../../src/domain/clusters/rules.js';
import { currentDecision, standings } from '../../src/domain/decisions/decision.js';
import { DEFAULT_POLICY } from '../../src/domain/policy/policy.js';

const IDENTIFIERS = [
  'email:a',
  'email:b',
  'card:a',
  'device:a',
  'device:b',
  'phone:a',
  'address:a',
  'address:b',
];

function neighbourhoodOf(members) {
  return {
    members: members.map((member, i) => ({ id: `US_${i}`, createdAt: i, cut: [], ...member })),
    linking: new Set(members.flatMap(({ identifiers }) => identifiers)),
    windows: new Map(),
    hubs: new Set(),
    truncated: false,
  };
}
const identifiers = fc.subarray(IDENTIFIERS, { maxLength: 3 });
const graphs = fc.array(fc.record({ identifiers }), { minLength: 2, maxLength: 12 }).map(neighbourhoodOf);
const cutting = (seen, cuts) => underRule(DEFAULT_POLICY, seen, { action: 'part', cuts }, true);

test('the cuts part the two, and none of them is needless', () => {
  fc.assert(
    fc.property(graphs, (seen) => {
      const cuts = cutsToPart(clusterOf(seen, 'US_0'), 'US_1');
      const areLinked = (some) => clusterOf(cutting(seen, some), 'US_0').has('US_1');
      expect(areLinked(cuts)).toBe(false);
      for (const spared of cuts) expect(areLinked(cuts.filter((cut) => cut !== spared))).toBe(true);
    }),
  );
});

test('a shared device is cut sooner than a mailbox', () => {
  const seen = neighbourhoodOf(
    [['email:a'], ['device:a'], ['email:a', 'device:a']].map((identifiers) => ({ identifiers })),
  );
  expect(cutsToPart(clusterOf(seen, 'US_0'), 'US_1')).toEqual([{ customer: 'US_2', identifier: 'device:a' }]);
});

test('an identifier splits off as many as ignoring it would', () => {
  fc.assert(
    fc.property(graphs, (seen) => {
      const cluster = clusterOf(seen, 'US_0');
      for (const { identifier, splitsOff } of rankLinks(cluster)) {
        const linking = new Set([...seen.linking].filter((each) => each !== identifier));
        const [largest] = splitIntoClusters({ ...seen, members: cluster.members, linking });
        expect(splitsOff).toBe(cluster.members.length - largest.length);
      }
    }),
  );
});

test('the middle of a long chain ranks first', () => {
  const seen = neighbourhoodOf(
    Array.from({ length: 5000 }, (_, i) => ({ identifiers: [`card:${i}`, `card:${i + 1}`] })),
  );
  expect(rankLinks(clusterOf(seen, 'US_0'))[0]).toMatchObject({ identifier: 'card:2500', splitsOff: 2500 });
});

test('one customer and a whole cluster are decided alike under verdicts', () => {
  const member = fc.record({
    identifiers,
    verdict: fc.constantFrom(undefined, 'fraud', 'legitimate'),
    review: fc.constantFrom(undefined, 'r1', 'r2'),
    reviewedIn: fc.subarray(['r1', 'r2']),
  });
  fc.assert(
    fc.property(fc.array(member, { maxLength: 10 }).map(neighbourhoodOf), (seen) => {
      const all = standings(seen);
      for (const each of seen.members)
        expect(all.get(each.id).decision).toBe(currentDecision(new Cluster(seen, each)).decision);
    }),
  );
});
