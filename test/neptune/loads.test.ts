import { changed } from '../../src/app/jobs/job.js';
import { updateRecord } from '../../src/store/records.js';
import { HISTORY, RETURNER, ROSALIND } from '../loads/history.js';
import { backfill } from '../support/customers.js';
import { until } from '../support/until.js';
import { useService } from './stand-in/service.js';

const world = useService();
const loads = () => world.neptune.loader.loads;

const PAIR = {
  'pair.csv': 'business_unit,customer_id,device_id,card_fingerprint\nUS,1,d1,shared\nUS,2,d2,shared\n',
};
const WHOLE = { status: 'succeeded', counts: { rows_read: 2, rows_loaded: 2, rows_rejected: 0 } };

/** Starts loading PAIR, and holds the load between its vertices and its edges. */
async function holdLoad() {
  const release = world.neptune.loader.hold();
  const id = await world.startLoad(PAIR);
  await until(() => loads()[0]?.hasVertices);
  return { id, release };
}

async function expectWhole(job) {
  expect(job).toMatchObject(WHOLE);
  expect((await world.service.cluster('US_1')).cluster_size).toBe(2);
  expect(await world.errorsOf(job)).toEqual([]);
}

afterEach(async () => expect(await world.staged()).toEqual([]));

describe('both load paths', () => {
  const HEADER =
    'business_unit,customer_id,created_at,checkout_success,first_name,last_name,address,postcode,account_email,device_id';
  const FILES = {
    'details.csv': [
      HEADER,
      'US,early,2025-06-01T00:00:00.001Z,false,Other,Name,,,early@shop.org,d0',
      'US,late,2020-01-01T00:00:00.999Z,true,,,,,late@shop.org,d0',
      'US,gone,2025-01-01T00:00:00Z,true,,,,,gone@shop.org,d0',
      'DE,1,2025-02-05T12:51:03.123+01:00,True,Zoë,Brien,"Hauptstraße 1, Hof",10115,Z.oe+a@gmail.com,"😀""x"',
      'DE,1,2025-02-05T11:51:03.122Z,false,,,,,,kiosk',
      'US,semi;colon,1970-01-01T00:00:00.001Z,,Ann,Lee,"12 Oak Street\nApt 4",94110,,a;b\\c',
      'US,2,1969-12-31T23:59:59.999Z,,Katherine,Johnson,742 Evergreen Terrace,97403,,kiosk',
      'US,3,2025-03-01T00:00:00.5Z,,Kathy,Jonhson,742 Evergren Terrace Apt 9,97403,,',
      'US,bad,yesterday,,,,,,,',
    ].join('\n'),
    'vertices/part-0.csv':
      '~id,~label,created_at,checkout_success\nUS_4,customer,2025-02-05T12:51:03.045+00:00,True\nloyalty:none,identifier,,\n',
    'edges/part-0.csv': [
      '~id,~from,~to,~label,first_seen',
      '1,US_4,"loyalty:a,b",loyalty,2025-02-05T12:51:03.046Z',
      '2,US_5,email:Zoe@googlemail.com,email,',
      '3,US_dated,device:d9,device,2019-01-01T00:00:00.007Z',
    ].join('\n'),
    'edges/_SUCCESS': '',
  };

  /** What differs from one run to the next. */
  const timeless = (dump) =>
    JSON.parse(
      JSON.stringify(dump, (key, value) =>
        ['in_line_at', 'signup', 'ignored_by'].includes(key) ? value.length : value,
      ),
    );

  async function loadOverSignups() {
    const { service } = world;
    const created_at = '2024-01-01T00:00:00.500Z';
    await service.signUp('US_early', {
      created_at,
      device_id: 'd0',
      first_name: 'Eve',
      checkout_success: true,
    });
    await service.signUp('US_late', { created_at, device_id: 'd0', checkout_success: false });
    await service.signUp('US_dated', { created_at, device_id: 'd9' });
    await service.signUp('US_ruled', { created_at, device_id: 'kiosk' });
    await service.signUp('US_gone');
    await service.ok('delete', '/v1/customers/US_gone');
    await service.ok('post', '/v1/rules', {
      identifier: 'device:kiosk',
      action: 'ignore',
      reason: 'In a shop',
    });
    const before = await world.dump();
    const job = await world.load(FILES);
    return { before, after: await world.dump(), job, errors: await world.errorsOf(job) };
  }

  test('give the same graph, and overwrite no earlier time, detail, rule or decision', async () => {
    const bulk = await loadOverSignups();
    const { before, after } = bulk;
    expect(loads()).toMatchObject([{ status: 'LOAD_COMPLETED', errors: [] }]);
    const stagedText = Object.values(loads()[0].files).join();
    for (const id of ['DE_1', 'US_4', 'device:kiosk']) expect(stagedText).toContain(id);
    // A row that moves a signup in line goes through Gremlin.
    expect(stagedText).not.toMatch(/gone|semi|early|late/);

    for (const id of ['US_early', 'US_late']) expect(after[id].signup).toEqual([...before[id].signup]);
    expect(after['device:kiosk'].ignored_by).toEqual([...before['device:kiosk'].ignored_by]);
    expect(after.US_early).toMatchObject({ first_name: ['Eve'], checkout_success: [true] });
    expect(after.US_gone).toBeUndefined();
    expect(Object.keys(after).some((id) => id.startsWith('similar:'))).toBe(true);
    const createdAt = async (id) => (await world.service.customer(id)).created_at;
    expect(await Promise.all(['US_early', 'US_late', 'DE_1', 'US_2', 'US_4'].map(createdAt))).toEqual([
      '2024-01-01T00:00:00.500Z',
      '2020-01-01T00:00:00.999Z',
      '2025-02-05T11:51:03.122Z',
      '1969-12-31T23:59:59.999Z',
      '2025-02-05T12:51:03.045Z',
    ]);

    await world.load(FILES);
    expect(await world.dump()).toEqual(after);
    await world.clear();
    await world.start({ KINDRED_NEPTUNE_STAGING: '' });
    const direct = await loadOverSignups();
    expect(loads()).toHaveLength(1);
    expect(timeless(after)).toEqual(timeless(direct.after));
    expect([bulk.job.status, bulk.job.counts, bulk.errors]).toEqual([
      'partial',
      direct.job.counts,
      direct.errors,
    ]);
  });
});

describe('a first load', () => {
  test('goes to the loader once, with no read of who is near, and meets a signup that comes meanwhile', async () => {
    const { service } = world;
    await service.signUp('US_split', { first_name: 'Live' });
    await service.signUp('US_gone');
    await service.ok('delete', '/v1/customers/US_gone');
    const release = world.neptune.loader.hold();
    const id = await world.startLoad(HISTORY);
    await until(() => loads()[0]?.hasVertices);
    await service.signUp('US_returner', RETURNER);
    release();
    const job = await service.jobEnd(id);

    expect(job).toMatchObject({ status: 'partial', counts: { rows_rejected: 2, rows_erased: 1 } });
    expect(loads()).toMatchObject([{ status: 'LOAD_COMPLETED', errors: [] }]);
    expect(service.trips.filter((name) => name === 'readExisting').length).toBeLessThan(6);
    expect((await service.cluster(ROSALIND)).members.map((each) => each.id)).toContain('US_returner');
    expect((await service.cluster('US_ring0')).cluster_size).toBe(12);
    const graph = await world.dump();
    expect(graph.US_split).toMatchObject({ first_name: ['Live'], last_name: ['Halves'] });
    expect([graph.US_gone, graph['device:gone']]).toEqual([undefined, undefined]);
    expect(graph['device:a;b\\c']).toBeDefined();
  });
});

describe('starting', () => {
  test('a load is new, queued, overwrites nothing, and has a prefix to itself', async () => {
    const job = await world.load(PAIR);
    await expectWhole(job);
    expect(loads().map(({ request }) => request)).toMatchObject([
      {
        source: expect.stringMatching(`^s3://kindred/staging/${job.id}/[\\w-]+/$`),
        mode: 'NEW',
        queueRequest: true,
        failOnError: false,
        updateSingleCardinalityProperties: false,
      },
    ]);
  });

  test.each([
    ['its reply is lost', { lose: true }],
    ['S3 fails once', { status: 500, message: 'Failed to start load because of unknown error from S3' }],
    ['the queue is full', { status: 400, message: 'Max load task queue size limit breached. Limit is 64' }],
    ['the writer has become a replica', { status: 405, message: 'not permitted on a read replica instance' }],
  ])('it happens once when %s', async (_, fault) => {
    world.neptune.httpFaults.push({ method: 'POST', ...fault });
    await expectWhole(await world.load(PAIR));
    expect([loads().length, world.neptune.httpFaults.length]).toEqual([1, 0]);
  });

  test('a refusal fails the job with a remedy', async () => {
    await world.restart({ KINDRED_NEPTUNE_LOAD_ROLE: 'arn:aws:iam::123456789012:role/other' });
    expect(await world.load(PAIR)).toMatchObject({
      status: 'failed',
      error: { code: 'bulk_load_refused', message: expect.stringContaining('Attach the load role') },
    });
  });
});

describe('ending', () => {
  test('errors make it partial, with the rows of the source named, and loading again cures it', async () => {
    world.neptune.loader.scripts.push({ skip: (row) => row.to === 'device:d2' });
    const job = await world.load(PAIR);
    expect(job).toMatchObject({
      status: 'partial',
      counts: { rows_read: 2, rows_loaded: 1, rows_rejected: 1 },
    });
    expect(loads()).toMatchObject([{ status: 'LOAD_FAILED' }]);
    const errors = await world.errorsOf(job);
    expect(errors).toMatchObject([
      { file: expect.stringMatching(/edges.csv.gz$/), message: expect.stringContaining('PARSING_ERROR') },
      { file: 'pair.csv', line: 3 },
    ]);
    expect(JSON.stringify([errors, world.service.logs])).not.toContain('device:d2');
    expect(await world.dump()).not.toHaveProperty(['device:d2']);

    await expectWhole(await world.load(PAIR));
    expect(await world.dump()).toHaveProperty(['device:d2']);
  });

  test("every page of a failed load's errors reaches the job", async () => {
    const errors = Array.from({ length: 1000 }, (_, at) => ({
      errorCode: 'INTERNAL_ERROR',
      recordNum: at + 1,
    }));
    world.neptune.loader.scripts.push({ status: 'LOAD_FAILED', errors, unlisted: 7 });
    const job = await world.load(PAIR);
    expect(job).toMatchObject({ status: 'failed', error: { code: 'bulk_load_failed' } });
    const listed = await world.errorsOf(job);
    expect(listed.pop().message).toContain('7 errors that it does not list');
    expect(listed.map(({ line }) => line)).toEqual(errors.map(({ recordNum }) => recordNum));
    expect(Object.values(await world.dump()).map(({ label }) => label)).not.toContain('identifier');
  });

  test('after a passing fault what is missing is loaded afresh', async () => {
    const errors = [{ errorCode: 'OUT_OF_MEMORY_ERROR' }];
    world.neptune.loader.scripts.push({ status: 'LOAD_DATA_DEADLOCK' }, { status: 'LOAD_FAILED', errors });
    await expectWhole(await world.load(PAIR));
    expect(new Set(loads().map(({ request }) => request.source)).size).toBe(3);
  });

  test('a fault that keeps coming fails the job', async () => {
    world.neptune.loader.scripts = Array(9).fill({ status: 'LOAD_FAILED', feed: 'LOAD_S3_READ_ERROR' });
    const { status, error } = await world.load(PAIR);
    expect([status, loads().length]).toEqual(['failed', 3]);
    expect(error.message).toMatch(/LOAD_S3_READ_ERROR.*S3 endpoint/);
  });
});

describe('while a load runs', () => {
  test('a restarted service takes it up and starts no other', async () => {
    const { id, release } = await holdLoad();
    await world.service.stop();
    expect(await world.staged()).toHaveLength(3);
    await world.start();
    await until(() => world.service.logs.some(({ msg }) => /job (started|resumed)/.test(msg)));
    release();
    await expectWhole(await world.service.jobEnd(id));
    expect(loads()).toMatchObject([{ status: 'LOAD_COMPLETED' }]);
  });

  test('a failure that passes is not believed', async () => {
    world.neptune.loader.scripts.push({ falseFailures: 2 });
    const { id, release } = await holdLoad();
    await until(() => loads()[0].falseFailures < 0);
    expect(await world.staged()).toHaveLength(3);
    release();
    await expectWhole(await world.service.jobEnd(id));
    expect(loads()).toHaveLength(1);
  });

  test('a failover that loses it is outlasted', async () => {
    const { id, release } = await holdLoad();
    world.neptune.failOver(1);
    world.neptune.httpFaults.push({ method: 'GET', lose: true }, { method: 'GET', status: 503 });
    loads().pop().status = 'LOAD_FAILED';
    release();
    await expectWhole(await world.service.jobEnd(id));
  });

  test.each([false, true])(
    'cancelling stops it and leaves no loose identifier (restart: %s)',
    async (restart) => {
      await world.service.signUp('US_other', { device_id: 'd1' });
      const { id, release } = await holdLoad();
      await world.service.ok('post', '/v1/rules', {
        identifier: 'card:shared',
        action: 'ignore',
        reason: 'Ours',
      });
      if (restart) await world.restart();
      await world.service.ok('post', `/v1/jobs/${id}/cancel`);
      expect((await world.service.jobEnd(id)).status).toBe('cancelled');
      release();
      expect(loads()).toMatchObject([{ status: 'LOAD_CANCELLED_BY_USER' }]);
      expect(
        Object.keys(await world.dump())
          .filter((each) => each.includes(':'))
          .sort(),
      ).toEqual(['card:shared', 'device:d1']);
    },
  );

  test('a job that stalls stops it, and leaves no staged file or loose identifier', async () => {
    const { id, release } = await holdLoad();
    expect(await world.staged()).not.toEqual([]);
    // As if it had been taken, and lost, ten times since.
    await updateRecord(world.service.context.graph, 'job', id, (job) => [
      changed(job, { false_starts: 10, lease: undefined }),
    ]);
    expect((await world.service.jobEnd(id)).error.code).toBe('job_stalled');
    release();
    expect(loads()).toMatchObject([{ status: 'LOAD_CANCELLED_BY_USER' }]);
    expect(await world.staged()).toEqual([]);
    expect(Object.keys(await world.dump()).filter((each) => each.includes(':'))).toEqual([]);
  });

  test('a customer who is erased while it is queued does not come back', async () => {
    await backfill(world.service, [{ id: 'US_2' }]);
    let release;
    world.neptune.loader.queue = new Promise((resolve) => (release = resolve));
    const id = await world.startLoad(PAIR);
    await until(() => loads().length > 0);
    await world.service.ok('delete', '/v1/customers/US_2');
    release();
    expect((await world.service.jobEnd(id)).counts).toMatchObject({ rows_loaded: 1, rows_erased: 1 });
    const ids = Object.keys(await world.dump()).filter((each) => /^US_|:/.test(each));
    expect(ids.sort()).toEqual(['US_1', 'card:shared', 'device:d1']);
  });
});
