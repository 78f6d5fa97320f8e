import { upgradeJob } from '../../src/app/upgrade/job.js';
import { until } from '../support/until.js';
import { openFormat } from './support.js';

const keysOf = async (api, id, type) =>
  (await api.customer(id)).identifiers.filter((each) => each.type === type);
const sizeOf = async (api, id) => (await api.cluster(id)).cluster_size;

/** Each is a duplicate of someone in the folder: by a key that has changed, or by one whose text is gone. */
const LATECOMERS = [
  ['US', { account_email: 'zq@yopmail.org' }, 'US_yopmail'],
  ['ES', { address: 'Calle Valdemora 12, 3º B', postcode: '28013' }, 'ES_moved'],
  ['NO', { address: 'Kvistholmvn. 12', postcode: '0484' }, 'NO_short'],
];

async function expectOldKeysToHold(api, tag) {
  // Dated with the folder, so that the test does not expire with the windows.
  const { created_at } = await api.customer('ES_moved');
  for (const [unit, fields, earlier] of LATECOMERS) {
    const { reasons } = await api.signUp(`${unit}_${tag}`, { ...fields, created_at });
    expect(reasons).toMatchObject([{ code: 'duplicate', customer: earlier }]);
  }
  const guest = await api.signUp(`BE_${tag}`, {
    address: 'Av. des Varnettes 12',
    postcode: '1180',
    created_at,
  });
  expect(guest.decision).toBe('new');
  expect([await sizeOf(api, 'BE_ignored2'), await sizeOf(api, 'BE_cut2')]).toEqual([1, 1]);
}

test('before the job has run, a signup meets the old keys and their rules; and the job resumes where it stopped', async () => {
  const { isDue } = upgradeJob;
  upgradeJob.isDue = undefined;
  const api = await openFormat(1);
  try {
    await expectOldKeysToHold(api, 'before');
    expect((await api.customer('NO_short')).matching_version).toBe(1);

    // Each run is stopped at its third update.
    const state = { counts: {}, progress: 0 };
    let runs = 0;
    for (let isDone = false; !isDone; runs++) {
      const controller = new AbortController();
      let updates = 0;
      const update = async (next) => {
        const hasMoved = JSON.stringify(next.checkpoint) !== JSON.stringify(state.checkpoint);
        Object.assign(state, next);
        if (hasMoved && ++updates === 3) controller.abort();
      };
      isDone = await upgradeJob.run({ ...state, signal: controller.signal, update }, api.context).then(
        () => true,
        (error) => (error === controller.signal.reason ? false : Promise.reject(error)),
      );
    }
    expect(runs).toBeGreaterThan(2);
    expect(await isDue(api.context)).toBe(false);
    expect([
      await sizeOf(api, 'ES_short'),
      await sizeOf(api, 'GB_varn'),
      await sizeOf(api, 'NO_short'),
    ]).toEqual([2, 1, 2]);
  } finally {
    upgradeJob.isDue = isDue;
    await api.stop();
  }
});

describe('the job', () => {
  let api;
  let job;
  beforeAll(async () => {
    api = await openFormat(1);
    job = await api.jobEnd(
      (await until(async () => (await api.ok('get', '/v1/jobs?kind=upgrade')).jobs[0])).id,
    );
  });
  afterAll(() => api.stop());

  test('starts by itself, and derives every customer again', async () => {
    expect(job).toMatchObject({ status: 'succeeded', progress: 1 });
    expect(job.counts.rows_loaded).toBeGreaterThan(70);
    expect((await api.customer('US_first')).matching_version).toBe(2);
    expect(await keysOf(api, 'US_yopmail', 'email')).toMatchObject([{ identifier: 'email:zq@yopmail.com' }]);
  });

  test('joins what was missed, and parts what was merged falsely', async () => {
    const sizes = { ES_short: 2, GB_varn: 1, US_dummy1: 1, US_null1: 1, US_moved: 2 };
    for (const [id, size] of Object.entries(sizes)) expect([id, await sizeOf(api, id)]).toEqual([id, size]);
  });

  test('lets search find them by part of a name, or by an address', async () => {
    const find = async (query) =>
      (await api.ok('post', '/v1/search', { query })).customers.map(({ id }) => id);
    expect(await find('Brandvold')).toContain('US_first');
    expect(await find('9 Wombat Rd')).toEqual(['US_moved']);
  });

  test('keeps keys whose text is gone, and rules on old keys', () => expectOldKeysToHold(api, 'after'));

  test('shows an address as it was typed, by whoever still has its text', async () => {
    const labels = (await keysOf(api, 'US_moved', 'address')).map(({ label }) => label);
    expect(labels).toEqual(['418 Alder Street, 43004', '9 Wombat Road, 44399']);
  });
});
