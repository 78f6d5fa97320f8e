import { __, P } from '../../src/store/gremlin.js';
import { backfill, holding, range } from '../support/customers.js';
import { startService } from '../support/service.js';

let api;
beforeAll(async () => {
  api = await startService();
});
afterAll(() => api.stop());

const chain = (name, length) =>
  range(length).map((i) => ({
    id: `US_${name}${i}`,
    createdAt: i,
    identifiers: [`card:${name}${i}`, `card:${name}${i + 1}`],
  }));

async function tripsOf(service, work) {
  const from = service.trips.length;
  await work();
  // The job runner looks for work meanwhile.
  return service.trips.slice(from).filter((name) => name !== 'findRecords').length;
}

describe('a chain of 500', () => {
  beforeAll(() => backfill(api, chain('c', 500)));

  test('is one cluster, read in one round trip', async () => {
    expect(await api.cluster('US_c250')).toMatchObject({
      cluster_size: 500,
      root_in_cluster: 'US_c0',
      nth_in_cluster: 251,
      truncated: false,
    });
    expect(await tripsOf(api, () => api.cluster('US_c499'))).toBe(1);
    expect(await api.ok('get', '/v1/customers/US_c0/path/US_c499')).toMatchObject({
      linked: true,
      hops: 499,
    });
  });

  test('is truncated only past the walk limit, and a signup there is sent to review', async () => {
    const limited = await startService({ graph: api.graph, env: { KINDRED_WALK_LIMIT: '500' } });
    try {
      expect((await limited.cluster('US_c0')).truncated).toBe(false);
      let reply;
      // An instance lists each business unit once.
      await limited.signUp('DE_first');
      expect(
        await tripsOf(
          limited,
          async () => (reply = await limited.signUp('DE_c', { card_fingerprint: 'c500' })),
        ),
      ).toBe(3);
      expect(reply).toMatchObject({
        decision: 'review',
        cluster_size: 500,
        reasons: [{ code: 'truncated' }],
      });
      expect(await limited.cluster('US_c0')).toMatchObject({ cluster_size: 500, truncated: true });
    } finally {
      await limited.stop();
    }
  });
});

test('types that another instance registered cost one more round trip, however many', async () => {
  await backfill(
    api,
    range(6).map((i) => ({ id: `US_t${i}`, identifiers: [`kind${i}:x`, `kind${i + 1}:x`] })),
  );
  const fresh = await startService({ graph: api.graph });
  try {
    expect(
      await tripsOf(fresh, async () => expect((await fresh.cluster('US_t0')).cluster_size).toBe(6)),
    ).toBe(2);
  } finally {
    await fresh.stop();
  }
});

test('no request reads more of a hub than one holder past the limit', async () => {
  await backfill(
    api,
    range(2000).map((i) => ({ id: `US_h${i}`, identifiers: ['device:kiosk'] })),
  );
  // Each traversal is run again with a tally after every step that leads from an identifier to its holders.
  const { connection } = api.context.graph;
  const { run } = connection;
  const tallies = [];
  const tally = (bytecode) => {
    bytecode.stepInstructions = bytecode.stepInstructions.flatMap((step) => {
      for (const arg of step) if (arg?.stepInstructions ?? arg?.bytecode) tally(arg.bytecode ?? arg);
      return ['in', 'inE'].includes(step[0])
        ? [step, ['local', __.aggregate(`read${tallies.push(0) - 1}`).by(__.constant(1)).bytecode]]
        : [step];
    });
  };
  const most = [];
  connection.run = async (query) => {
    const build = (g) => {
      tallies.length = 0;
      const traversal = query.build(g);
      tally(traversal.bytecode);
      return tallies.length === 0
        ? traversal.limit(0)
        : traversal
            .fold()
            .union(...tallies.map((_, i) => __.select(`read${i}`).unfold().count()))
            .is(P.gt(0));
    };
    if (query.access !== 'write') most.push(...(await run({ ...query, name: 'tally', build })));
    return run(query);
  };
  try {
    expect((await api.signUp('US_hx', { device_id: 'kiosk' })).decision).toBe('review');
    expect((await api.customer('US_h1')).identifiers).toMatchObject([
      { hub: true, links: false, count_connections: null, direct_parent: null },
    ]);
    expect(await api.matches('US_h1')).toMatchObject({
      matches: [],
      hubs: [{ identifier: 'device:kiosk', type: 'device' }],
    });
    expect(await api.cluster('US_h1')).toMatchObject({
      cluster_size: 1,
      hubs: [{ identifier: 'device:kiosk', customers: ['US_h1'] }],
    });
  } finally {
    connection.run = run;
  }
  // The traversals ask for 51. TinkerPop's own limit() looks one further before it stops.
  expect([51, 52]).toContain(Math.max(...most));
});

test('matches come strongest first, a page at a time', async () => {
  await api.signUp('US_m0', { ...holding('card:m', 'device:m'), ip: '198.51.100.1' });
  await api.signUp('US_m1', { ip: '198.51.100.1' });
  await api.signUp('US_m2', holding('device:m'));
  await api.signUp('US_m3', holding('card:m'));
  await api.signUp('US_m4', holding('card:m', 'device:m'));
  const matches = await api.all('/v1/customers/US_m0/matches', 'matches', 1);
  expect(matches.map(({ id }) => id)).toEqual(['US_m4', 'US_m3', 'US_m2', 'US_m1']);
  expect(matches[3].shared).toEqual([{ identifier: 'ip:198.51.100.1', type: 'ip', links: false }]);
  expect((await api.get('/v1/customers/US_m0/matches?cursor=x')).body.errors).toMatchObject([
    { field: 'cursor' },
  ]);
});

test('links hold only what joins two members, and DOT keeps text as text', async () => {
  const device = 'x"]; evil [label="\\N&amp;';
  await api.signUp('US_d1', { device_id: device, card_fingerprint: 'alone' });
  await api.signUp('US_d2', { device_id: device });
  expect((await api.cluster('US_d1')).links).toEqual(
    ['US_d1', 'US_d2'].map((customer) => ({
      customer,
      identifier: `device:${device}`,
      type: 'device',
      seen: expect.any(Array),
    })),
  );
  const { type, body } = await api.get('/v1/customers/US_d2/cluster?format=dot');
  expect(type).toBe('text/vnd.graphviz');
  expect(body).toContain(String.raw`"US_d1" -> "device:x\"]; evil [label=\"\\N&amp;amp;";`);
});

test('a path to a stranger is no link, and to nobody a 404', async () => {
  await backfill(api, [{ id: 'US_p1' }, { id: 'US_p2' }]);
  expect(await api.ok('get', '/v1/customers/US_p1/path/US_p2')).toEqual({
    linked: false,
    hops: null,
    path: [],
    truncated: false,
  });
  expect(await api.ok('get', '/v1/customers/US_p1/path/us_p1')).toMatchObject({ linked: true, hops: 0 });
  expect((await api.get('/v1/customers/US_p1/path/US_p3')).status).toBe(404);
});

test.each(['US_none', 'card:m', '@directory/all'])('%s is no customer', async (id) => {
  for (const rest of ['', '/matches', '/cluster']) {
    expect((await api.get(`/v1/customers/${encodeURIComponent(id)}${rest}`)).body.code).toBe(
      'customer_not_found',
    );
  }
});
