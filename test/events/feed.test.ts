import { eventRetention } from '../../src/app/events/retention.js';
import { createClient } from '../../src/client/index.js';
import { readRecords } from '../../src/store/records.js';
import { range } from '../support/customers.js';
import { startService } from '../support/service.js';
import { verdictFor, write } from './support.js';

const DAY_MS = 86_400_000;
const aged = (event, days) => ({ ...event, at: Date.now() - days * DAY_MS });
const customersIn = ({ events }) => events.map(({ customer }) => customer);

let api;
const read = (cursor = '', limit = 100, from = api) =>
  from.ok('get', `/v1/events?limit=${limit}&cursor=${cursor}`);
const prune = (settings = {}) =>
  eventRetention.run(
    { ...api.context, settings: { ...api.context.settings, ...settings } },
    new AbortController().signal,
  );

beforeEach(async () => {
  api = await startService({ key: 'o', env: { KINDRED_API_KEYS: 'ops:ops:o,shop:checkout:c' } });
});
afterEach(() => api.stop());

test('checkout reads of a finished job at once, and its cursor waits for more', async () => {
  const shop = createClient({ baseUrl: api.url, apiKey: 'c' });
  const empty = await shop.listEvents();
  expect(empty).toMatchObject({ events: [], has_more: false });

  const job = await api.runJob('/v1/recounts');
  const page = await shop.listEvents({ cursor: empty.next_cursor });
  expect(page.events).toEqual([
    {
      id: expect.any(String),
      at: expect.any(String),
      sequence: 1,
      type: 'job.finished',
      customer: null,
      job: job.id,
      job_kind: 'recount',
      status: 'succeeded',
    },
  ]);
  expect(await read(page.next_cursor)).toEqual({ ...page, events: [] });
  expect(await read()).toEqual(page);
  expect((await api.get('/v1/events?cursor=nonsense')).body.code).toBe('invalid_request');
});

test('an event that commits late, or by a slow clock, still comes after the cursor', async () => {
  const late = verdictFor('US_late');
  await write(api, verdictFor('US_1'), verdictFor('US_2'));
  const first = await read('', 1);
  expect([customersIn(first), first.has_more]).toEqual([['US_1'], true]);
  await write(api, late, aged(verdictFor('US_slow'), 1));
  expect(customersIn(await read(first.next_cursor))).toEqual(['US_2', 'US_slow', 'US_late']);
});

test('pollers on racing instances each get every event once, in one order', async () => {
  const other = await startService({ graph: api.graph });
  const instances = [api, other];
  let isWriting = true;
  const writers = Promise.all(
    range(4).map(async (writer) => {
      for (const i of range(15))
        await write(instances[writer % 2], ...range(2).map((j) => verdictFor(`US_${writer}-${i}-${j}`)));
    }),
  ).then(() => (isWriting = false));
  const polled = await Promise.all(
    range(3).map(async (poller) => {
      const seen = [];
      for (let cursor = '', turn = poller; ; turn++) {
        const wasWriting = isWriting;
        const page = await read(cursor, 7 + 20 * poller, instances[turn % 2]);
        seen.push(...page.events);
        cursor = page.next_cursor;
        if (!wasWriting && !page.has_more) return seen;
      }
    }),
  );
  await writers;
  await other.stop();
  expect(polled[0].map(({ sequence }) => sequence)).toEqual(range(120).map((i) => i + 1));
  expect(new Set(customersIn({ events: polled[0] })).size).toBe(120);
  expect(polled).toEqual([polled[0], polled[0], polled[0]]);
});

test('old events go, a poller who has lost any is told, and a once-only event does not come back', async () => {
  const old = range(30).map((i) => aged(verdictFor(`US_${i}`), 60 - i / 100));
  await write(api, ...old, aged(verdictFor('US_once', 'once'), 31), aged(verdictFor('US_kept'), 29));
  const [behind, level] = [await read('', 30), await read('', 31)];

  await prune({ webhooks: [{ name: 'away' }] });
  expect((await read()).events).toHaveLength(32);

  await prune();
  await write(api, verdictFor('US_once', 'once'));
  expect(customersIn(await read())).toEqual(['US_kept']);
  expect(customersIn(await read(level.next_cursor))).toEqual(['US_kept']);
  expect(await api.get(`/v1/events?cursor=${behind.next_cursor}`)).toMatchObject({
    status: 410,
    body: { code: 'cursor_expired' },
  });
  const ids = old.map(({ id }) => id);
  expect(await readRecords(api.context.graph, 'event', ids)).toEqual([]);
});

test('a cursor from before a restore is refused, even once the feed has grown past it', async () => {
  await write(api, verdictFor('US_lost'));
  const path = `/v1/events?cursor=${(await read()).next_cursor}`;
  await api.stop();
  api = await startService();
  expect((await api.get(path)).status).toBe(410);
  await write(api, verdictFor('US_1'), verdictFor('US_2'));
  expect((await api.get(path)).status).toBe(410);
});
