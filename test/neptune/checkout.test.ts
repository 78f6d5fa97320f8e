import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import gremlin37 from 'gremlin';
import gremlin38 from 'gremlin38';
import { install } from '../../src/adapters/local-server/install.js';
import { findJava } from '../../src/adapters/local-server/toolchain.js';
import { packagePath } from '../../src/adapters/runtime/package.js';
import { changeCustomer } from '../../src/app/signups/change.js';
import { previewSignup } from '../../src/app/signups/dry-run.js';
import { signUp } from '../../src/app/signups/signup.js';
import { acceptMessages } from '../../src/app/payments/accept.js';
import { redeem } from '../../src/app/vouchers/redeem.js';
import { release } from '../../src/app/vouchers/settle.js';
import { checkoutTraversals, NOT_NATIVE } from '../../src/store/checkout.js';
import { dialectOf } from '../../src/store/connection/dialect.js';
import { writeTraversal } from '../../src/store/connection/graphson.js';
import { toScript } from '../../src/store/script.js';
import { checkBytecode } from '../support/bytecode.js';
import { backfill, range } from '../support/customers.js';
import { nativeFaults } from '../support/native.js';
import { startService } from '../support/service.js';

const samples = await checkoutTraversals();
let api, context;
const sent = [];

beforeAll(async () => {
  api = await startService();
  // A connection of the test's own, so that the service's background work is not counted.
  const { graph } = api.context;
  const run = (query) => (sent.push(query.name), graph.connection.run(query));
  context = { ...api.context, graph: graph.through({ run }) };
  await signup('first', {});
});
afterAll(() => api.stop());

const request = (customer_id, fields) => ({ business_unit: 'US', customer_id, ...fields });
let payments = 0;
const pay = (sender, fields) =>
  acceptMessages(context, [
    {
      transaction_id: `t${payments++}`,
      sender_account_id: sender,
      amount: '5',
      currency: 'USD',
      event_time: new Date().toISOString(),
      ...fields,
    },
  ]);

async function signup(id, fields) {
  const from = sent.length;
  const { decision } = (await signUp(context, request(id, fields), [])).signup;
  return [decision, sent.length - from];
}

describe('a signup that races no one', () => {
  const person = (postcode, more) => ({
    first_name: 'Rosalind',
    last_name: 'Thackeray',
    address: '58 Quillow Street',
    postcode,
    ...more,
  });
  const disguised = (postcode, more) =>
    person(postcode, { last_name: 'Thackerey', address: '58 Quilow Street', ...more });

  test('takes five round trips if it has earlier payments and is linked by clues', async () => {
    await signup('a1', person('43004'));
    await pay('US_a2', { card_fingerprint: 'a' });
    expect(await signup('a2', disguised('43004'))).toEqual(['duplicate', 5]);
    expect((await api.cluster('US_a2')).cluster_size).toBe(2);
  });

  test('takes five as the alias that makes a mailbox a hub, and as any after it', async () => {
    const alias = (i) => signup(`b${i}`, { account_email: `ros.thack+${i}@gmail.com` });
    const outcomes = [];
    for (const i of range(104)) outcomes.push(await alias(i));
    expect(outcomes.slice(1, 50)).toEqual(Array(49).fill(['duplicate', 3]));
    expect(outcomes.slice(50)).toEqual(Array(54).fill(['duplicate', 5]));
  });

  test('takes five in a large building, at any place in its order', async () => {
    const day = (i) => Date.UTC(2025, 0, 1 + i);
    const flat = (i, unit) => ({
      first_name: 'Ottoline',
      last_name: `${'BCDFGHJKLMNP'[i % 12]}${'aeiouy'[i % 6]}${'rstvwzklmn'[Math.floor(i / 12)]}quist`,
      address: `7 Tower Road Apt ${unit}`,
      postcode: '60614',
    });
    await backfill(
      api,
      range(120).map((i) => ({
        id: `US_c${i}`,
        createdAt: day(i),
        details: flat(i, i + 1),
        identifiers: [],
      })),
    );
    for (const i of [119, 40]) {
      const created_at = new Date(day(i) + 1000).toISOString();
      expect(await signup(`d${i}`, { ...flat(i, 900 + i), created_at })).toEqual(['duplicate', 5]);
    }
  });

  test('takes three if those near it are strangers', async () => {
    await signup('e1', {
      first_name: 'Odo',
      last_name: 'Lonsby',
      address: '3 Far Way Apt 1',
      postcode: '99501',
    });
    expect(
      await signup('e2', {
        first_name: 'Wen',
        last_name: 'Zhao',
        address: '3 Far Way Apt 2',
        postcode: '99501',
      }),
    ).toEqual(['new', 3]);
  });
});

test('signups, changes, payments and redemptions send only what is listed', async () => {
  await api.ok('put', '/v1/campaigns/once', {
    codes: ['ONCE'],
    first_order_only: true,
    limit_per_code: 5,
    limit_total: 5,
  });
  const home = {
    first_name: 'Ivo',
    last_name: 'Marsh',
    address: '9 Elm Row',
    postcode: '30301',
    device_id: 'f',
  };
  await previewSignup(context, request('f1', home), []);
  for (const id of ['f1', 'f1', 'f2']) await signup(id, { ...home, checkout_success: false });
  await changeCustomer(context, 'US_f1', { address: '11 Elm Row', checkout_success: true }, []);
  for (const customer of ['US_f1', 'US_b60']) {
    const { entry } = await redeem(context, { order_id: customer, customer, code: 'once' }, false);
    await release(context, entry, 'removed');
  }
  for (const fields of [{ device_id: 'g' }, {}, { transaction_id: 't1', amount: '6' }])
    await pay('US_f2', { card_fingerprint: 'f', ...fields });

  const names = new Set(sent);
  expect([...names].filter((name) => !samples.has(name))).toEqual([]);
  expect(names.size).toBeGreaterThan(24);
});

test('each is native and locks only single vertices, but for the reads that the docs name', () => {
  for (const [name, traversal] of samples) checkBytecode(traversal, name);
  const slow = [...samples].filter(([, traversal]) => nativeFaults(traversal).length > 0);
  expect(slow.map(([name]) => name)).toEqual(NOT_NATIVE);
  for (const name of NOT_NATIVE)
    expect(readFileSync(packagePath('docs/neptune.md'), 'utf8')).toContain(`\`${name}\``);
});

/** The same traversal, built afresh with a driver's own steps, predicates and tokens. */
function rebuilt({ process }, start, { bytecode }) {
  const convert = (value) => {
    const { Traversal, P, TextP, EnumValue } = gremlin37.process;
    if (value instanceof Traversal) return rebuilt({ process }, process.statics, value);
    if (value instanceof Map) return new Map([...value].map((entry) => entry.map(convert)));
    if (value instanceof EnumValue)
      return Object.values(process[value.typeName.toLowerCase()]).find(
        ({ elementName }) => elementName === value.elementName,
      );
    if (!(value instanceof P || value instanceof TextP)) return value;
    return process[value.constructor.name][value.operator](
      ...[value.value, value.other].filter((each) => each !== null && each !== undefined),
    );
  };
  return bytecode.stepInstructions.reduce(
    (traversal, [name, ...args]) =>
      (traversal[name] ?? traversal[`${name}_`]).apply(traversal, args.map(convert)),
    start,
  );
}

test.each([
  ['1.4.8.0.R1', gremlin37],
  ['1.5.0.0.R1', gremlin38],
])("engine %s is sent just what its line's driver would send", async (version, driver) => {
  const dialect = await dialectOf(version);
  const writer = new driver.structure.io.GraphSONWriter();
  for (const traversal of samples.values()) {
    const g = new driver.structure.Graph().traversal().with_('evaluationTimeout', 900);
    expect(JSON.parse(writeTraversal(traversal, dialect(900)))).toEqual(
      JSON.parse(writer.write(rebuilt(driver, g, traversal))),
    );
  }
});

test.each(['3.7.1', '3.8'])(
  "TinkerPop %s's grammar reads what doctor asks Neptune to explain",
  async (line) => {
    const file = `${api.folder}/scripts.txt`;
    writeFileSync(file, [...samples.values()].map(toScript).join('\n'));
    const java = await findJava();
    const args = [
      '-XX:TieredStopAtLevel=1',
      '-cp',
      await install(java, line, () => undefined),
      `${import.meta.dirname}/Parse.java`,
      file,
    ];
    const { stdout } = await promisify(execFile)(java.command, args);
    expect(stdout.trim().split('\n').map(Number)).toEqual(
      [...samples.values()].map(({ bytecode }) => bytecode.stepInstructions.length),
    );
  },
);
