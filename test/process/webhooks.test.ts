import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SECRET, startReceiver } from '../events/support.js';
import { spawnService } from '../support/process.js';
import { until } from '../support/until.js';

test('events outlive a dead receiver, and a kill -9 in the middle of a delivery', async () => {
  const dataDir = await mkdtemp(join(tmpdir(), 'kindred-webhooks-'));
  const shop = await startReceiver(() => undefined);
  await shop.stop();
  const env = {
    KINDRED_DATA_DIR: dataDir,
    KINDRED_HEAP: '256m',
    KINDRED_WEBHOOKS: `shop:${SECRET}:${shop.url}`,
    KINDRED_WEBHOOK_TIMEOUT_MS: '3000',
  };
  let api = await spawnService(env);
  try {
    const jobs = [await api.runJob('/v1/recounts'), await api.runJob('/v1/recounts')].map(({ id }) => id);
    await until(() => api.output.stdout.includes('ECONNREFUSED'));
    await shop.restart();
    await until(() => shop.deliveries.length > 0);
    jobs.push((await api.runJob('/v1/recounts')).id);
    await api.stop('SIGKILL');

    const unanswered = shop.deliveries.splice(0);
    shop.answer = () => 200;
    api = await spawnService(env);
    await until(() => shop.deliveries.length >= 3);
    expect(shop.deliveries.map(({ verify }) => verify(SECRET).data.job)).toEqual(jobs);
    expect(shop.deliveries[0].headers['webhook-id']).toBe(unanswered[0].headers['webhook-id']);
  } finally {
    await Promise.all([api.stop(), shop.stop()]);
    await rm(dataDir, { recursive: true });
  }
});
