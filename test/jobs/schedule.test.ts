import { readdir } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { jest } from '@jest/globals';
import { scheduleTask } from '../../src/app/jobs/schedule.js';
import { cancelJob } from '../../src/app/jobs/job.js';
import { range } from '../support/customers.js';
import { startService } from '../support/service.js';
import { until } from '../support/until.js';

let api;
beforeEach(async () => void (api = await startService()));
afterEach(() => api.stop());

test('racing instances queue one job for each due time, and one for all the times that they missed', async () => {
  // No runner knows this kind, so its jobs stay queued.
  const instances = range(3).map(() => scheduleTask('nightly', '0 3 * * *', () => ({ nightly: {} })));
  async function queuedAt(time) {
    const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.parse(time));
    await Promise.all(instances.map((task) => task.run(api.context))).finally(() => clock.mockRestore());
    return (await api.ok('get', '/v1/jobs?kind=nightly&status=queued')).jobs;
  }
  const take = async (time) => {
    const jobs = await queuedAt(time);
    for (const { id } of jobs) await cancelJob(api.context.graph, id, 'test');
    return jobs.length;
  };

  expect(await take('2025-02-05T12:00:00Z')).toBe(0);
  expect(await take('2025-02-06T02:59:59Z')).toBe(0);
  expect(await take('2025-02-06T03:00:00Z')).toBe(1);
  expect(await take('2025-02-06T03:00:01Z')).toBe(0);
  expect(await take('2025-02-09T15:00:00Z')).toBe(1);
  expect(await take('2025-02-09T15:00:01Z')).toBe(0);

  const waiting = await queuedAt('2025-02-10T03:00:00Z');
  expect(waiting).toHaveLength(1);
  expect(await queuedAt('2025-02-11T03:00:00Z')).toEqual(waiting);
});

test('the setting runs an analysis into a folder of its own, and a recount', async () => {
  const place = pathToFileURL(api.folder).href;
  const env = {
    KINDRED_ANALYSIS_SCHEDULE: '* * * * * *',
    KINDRED_ANALYSIS_DESTINATION: place,
    KINDRED_LOCATIONS: place,
  };
  await api.signUp('US_1', { account_email: 'ada@example.net' });
  const scheduled = await startService({ graph: api.graph, env });
  const firstOf = (kind) => until(async () => (await api.ok('get', `/v1/jobs?kind=${kind}`)).jobs.at(-1));
  const ended = [
    await api.jobEnd((await firstOf('analysis')).id),
    await api.jobEnd((await firstOf('recount')).id),
  ];
  await scheduled.stop();
  expect(ended).toMatchObject([{ status: 'succeeded' }, { status: 'succeeded' }]);
  expect((await readdir(api.folder))[0]).toMatch(/^\d{4}-\d\d-\d\dT\d{6}Z$/);
});
