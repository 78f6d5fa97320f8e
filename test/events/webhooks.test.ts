import { backOffMs } from '../../src/app/events/webhooks.js';
import { readRecords } from '../../src/store/records.js';
import { range } from '../support/customers.js';
import { startService } from '../support/service.js';
import { until } from '../support/until.js';
import { SECRET, secretOf, startReceiver, verdictFor, write } from './support.js';

const running = [];
const started = async (starting) => (running.unshift(await starting), running[0]);
afterEach(async () => {
  for (const each of running.splice(0)) await each.stop();
});

const metric = async (api, name) =>
  Number(new RegExp(`^${name} (\\d+)$`, 'm').exec((await api.get('/metrics')).body)?.[1]);

test('two instances deliver each event once, in order, signed with the old secret and the new', async () => {
  const shop = await started(startReceiver());
  const env = { KINDRED_WEBHOOKS: `shop:${SECRET}:${shop.url}, shop:${secretOf('b')}:${shop.url}` };
  const api = await started(startService({ env }));
  const other = await started(startService({ env, graph: api.graph }));
  for (const i of range(12))
    await write(i % 2 ? api : other, ...range(10).map((j) => verdictFor(`US_${i}-${j}`)));

  await until(() => shop.deliveries.length >= 120);
  await until(async () => (await metric(api, 'kindred_webhook_backlog{webhook="shop"}')) === 0);
  const events = await api.all('/v1/events', 'events');
  expect(shop.deliveries.map(({ verify }) => verify(SECRET))).toEqual(
    events.map((data) => ({ type: data.type, timestamp: data.at, data })),
  );
  const [{ verify, headers }] = shop.deliveries;
  expect(verify(secretOf('b')).data.id).toBe(headers['webhook-id']);
  expect(() => verify(secretOf('c'))).toThrow(/signature/);
});

test('a redirect and silence are tried again, ever later, and hold up no other receiver', async () => {
  const answers = [307, undefined, 200, 200];
  const [sick, well] = [await started(startReceiver(() => answers.shift())), await started(startReceiver())];
  const env = {
    KINDRED_WEBHOOKS: `sick:${SECRET}:${sick.url}?token=hush,well:${SECRET}:${well.url}`,
    KINDRED_WEBHOOK_TIMEOUT_MS: '1000',
  };
  const api = await started(startService({ env }));
  await write(api, verdictFor('US_1'), verdictFor('US_2'));

  await until(() => well.customers().includes('US_2'));
  expect(await metric(api, 'kindred_webhook_backlog{webhook="sick"}')).toBe(2);
  await until(() => answers.length === 0);
  expect(sick.customers()).toEqual(['US_1', 'US_1', 'US_1', 'US_2']);
  expect(new Set(sick.deliveries.map(({ url }) => url))).toEqual(new Set(['/hook?token=hush']));
  const [first, second, third] = sick.deliveries.map(({ time }) => time);
  expect([second - first >= 750, third - second >= 1500]).toEqual([true, true]);

  const failures = api.logs.filter(({ webhook }) => webhook === 'sick').map(({ failure }) => failure);
  expect(failures.slice(0, 2)).toEqual(['status 307', 'timeout']);
  expect(JSON.stringify(api.logs)).not.toMatch(/hush|whsec/);
  expect(await metric(api, 'kindred_webhook_requests_total{webhook="sick",outcome="failed"}')).toBe(2);
});

test('an instance that stops in the middle of a delivery hands it to another', async () => {
  const shop = await started(startReceiver(() => undefined));
  const env = { KINDRED_WEBHOOKS: `shop:${SECRET}:${shop.url}`, KINDRED_WEBHOOK_TIMEOUT_MS: '60000' };
  const api = await started(startService());
  const leaving = await startService({ env, graph: api.graph });
  await write(api, verdictFor('US_1'));
  await until(() => shop.deliveries.length === 1);
  await leaving.stop();

  const [lease] = await readRecords(api.context.graph, 'webhook', ['shop']);
  expect(lease.body).toEqual({ delivered: 0, failures: 0, notBefore: 0 });
  shop.answer = () => 200;
  await started(startService({ env, graph: api.graph }));
  await until(() => shop.deliveries.length === 2);
  expect(shop.customers()).toEqual(['US_1', 'US_1']);
});

test('the wait stops growing at five minutes', () => {
  for (const failures of [10, 100, 100_000]) {
    expect(backOffMs(failures)).toBeGreaterThan(200_000);
    expect(backOffMs(failures)).toBeLessThanOrEqual(300_000);
  }
});
