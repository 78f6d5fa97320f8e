import { startService } from '../support/service.js';
test('x', async () => {
  const api = await startService({
    env: { KINDRED_TIMEOUT_MS: '3000', LOG_LEVEL: 'debug', KINDRED_LOG_LEVEL: 'debug' },
  });
  await api.signUp('US_1', { card_fingerprint: 'a' });
  await api.ok('delete', '/v1/customers/US_1');
  console.log(
    await api.signUp('US_2', { card_fingerprint: 'a' }).catch((e) => e.message),
    api.logs.filter((l) => l.reason).slice(-2),
  );
});
