import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { Storage } from '../../src/adapters/files/storage.js';
import { findClusters } from '../../src/app/analysis/clusters.js';
import { linkSimilar } from '../../src/app/analysis/similar.js';
import { stageFiles } from '../../src/app/analysis/stage-files.js';
import { openStaging } from '../../src/app/analysis/staging.js';
import { Workbench } from '../../src/adapters/duckdb/workbench.js';
import { replay } from '../../src/app/evaluation/replay.js';
import { paymentsFile } from '../../src/app/payments/file.js';
import { DEFAULT_POLICY as policy } from '../../src/domain/policy/policy.js';
import { scanCustomers } from '../../src/store/scan.js';
import { startService } from '../support/service.js';
import { onDay, strangerName } from './support.js';

const sometimes = (arbitrary) =>
  fc.oneof({ arbitrary: fc.constant(''), weight: 3 }, { arbitrary, weight: 1 });
const namePart = (part) =>
  fc.oneof(
    fc.nat(200).map((n) => strangerName(n).split(' ')[part]),
    fc.constantFrom(
      ...[
        ['Betty', 'Ilsabet'],
        ['Smith', 'Vornhagen'],
      ][part],
    ),
  );

/** A signup, or now and then a later row or a payment of someone who has signed up. */
const event = fc.record({
  kind: fc.constantFrom('signup', 'signup', 'signup', 'signup', 'signup', 'move', 'payment'),
  who: fc.nat(),
  wait: fc.constantFrom(1, 1, 2, 10, 60, 200),
  business_unit: fc.constantFrom('US', 'US', 'DE'),
  first_name: namePart(0),
  last_name: namePart(1),
  house: fc.integer({ min: 1, max: 4 }),
  street: fc.constantFrom('Quillow', 'Quillow', 'Quilllow', 'XQZ Quillow'),
  flat: fc.constantFrom('', '', '1', '2', '3'),
  mailbox: fc.constantFrom(
    'x#@gmail.com',
    'x#@gmail.com',
    'x#@gmail.com',
    'x#@yopmail.com',
    'vexley#@gmail.com',
  ),
  phone: sometimes(fc.nat(4).map((n) => `+1330482011${n}`)),
  card_first_6: sometimes(fc.constant('414720')),
  ip: sometimes(fc.constant('203.0.113.7')),
});

function historyOf(events) {
  const rows = [];
  let day = 0;
  events.forEach(({ kind, who, wait, house, street, flat, mailbox, ...fields }, n) => {
    const time = onDay((day += wait));
    const signups = rows.filter((row) => row.kind === 'signup');
    const own = kind === 'signup' ? undefined : signups[who % signups.length];
    const { business_unit, customer_id = String(n + 1) } = own ?? fields;
    const address =
      business_unit === 'DE' ? `${street}weg ${house}` : `${house} ${street} St${flat && ` Apt ${flat}`}`;
    const row = {
      id: `${business_unit}_${customer_id}`,
      business_unit,
      customer_id,
      address,
      postcode: '44308',
    };
    if (!own)
      rows.push({
        ...fields,
        ...row,
        kind: 'signup',
        created_at: time,
        account_email: mailbox.replace('#', n),
        card_last_2: fields.card_first_6 && '07',
      });
    else if (kind === 'move')
      rows.push({ ...row, kind, first_name: own.first_name, last_name: own.last_name, seen_at: time });
    else
      rows.push({
        kind,
        payment: {
          transaction_id: `t${n}`,
          sender_account_id: row.id,
          amount: '1',
          currency: 'USD',
          status: 'completed',
          event_time: time,
        },
      });
  });
  return rows;
}

async function writeHistory(folder, rows) {
  const columns =
    'business_unit customer_id created_at seen_at first_name last_name address postcode account_email phone card_first_6 card_last_2 ip'.split(
      ' ',
    );
  await mkdir(folder);
  await writeFile(
    join(folder, 'checkout.csv'),
    stringify(
      rows.filter(({ id }) => id),
      { header: true, columns },
    ),
  );
  await writeFile(
    join(folder, 'payments.csv'),
    stringify(
      rows.flatMap(({ payment }) => payment ?? []),
      { header: true },
    ),
  );
}

async function send(api, rows) {
  const decided = [];
  for (const { kind, id, payment, business_unit, customer_id, ...fields } of rows) {
    if (kind === 'payment') await api.ok('post', '/v1/payments', { payments: [payment] });
    else if (kind === 'move') await api.change(id, fields);
    else {
      const { decision, reasons } = await api.signUp(id, fields);
      decided.push({ id, decision, reason: reasons.map(({ message }) => message).join(' ') });
    }
  }
  return decided;
}

const rootsIn = async (api, ids) =>
  Object.fromEntries(await Promise.all(ids.map(async (id) => [id, (await api.cluster(id)).root_in_cluster])));

const rootsByAnalysis = (stage) =>
  Workbench.use({ memoryMb: 256 }, async (bench) => {
    await stage(bench);
    await findClusters(bench, policy);
    return Object.fromEntries(
      (await bench.rows('SELECT id, root_in_cluster FROM members')).map(Object.values),
    );
  });

const SEED = Number(process.env.KINDRED_TEST_SEED ?? 16);

test.each(
  fc
    .sample(fc.array(event, { minLength: 70, maxLength: 70 }), { seed: SEED, numRuns: 4 })
    .map((events, n) => [n, historyOf(events)]),
)('history %i: the service, a replay, a load and both analyses agree', async (_, rows) => {
  const [live, loaded] = [await startService(), await startService()];
  try {
    const source = join(loaded.folder, 'history');
    await writeHistory(source, rows);
    const request = { source, policy, onRejected: (error) => expect(error).toBeUndefined() };
    const storage = new Storage('anywhere');

    const decided = await send(live, rows);
    expect((await replay(storage, request)).signups).toMatchObject(decided);
    expect(new Set(decided.map(({ decision }) => decision))).toEqual(new Set(['new', 'review', 'duplicate']));

    const ids = decided.map(({ id }) => id);
    const roots = await rootsIn(live, ids);
    const fromGraph = await rootsByAnalysis(async (bench) => {
      const staging = await openStaging(bench);
      for await (const { customers } of scanCustomers(live.context.graph))
        for (const each of customers) staging.addRecord(each);
      await staging.mergeDetails();
    });
    expect(fromGraph).toEqual(roots);
    const fromFiles = await rootsByAnalysis(async (bench) => {
      await stageFiles(bench, storage, { ...request, otherKinds: [paymentsFile], keepsDetails: true });
      await linkSimilar(bench, policy);
    });
    expect(fromFiles).toEqual(roots);

    expect(await loaded.runJob('/v1/loads', { source: pathToFileURL(source).href })).toMatchObject({
      status: 'succeeded',
    });
    expect(await rootsIn(loaded, ids)).toEqual(roots);
  } finally {
    await Promise.all([live.stop(), loaded.stop()]);
  }
});
