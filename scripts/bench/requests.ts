// Single requests and bursts of them, against PostgreSQL.
import assert from 'node:assert/strict';
import { checkCluster } from './check.js';
import { BLOCK, CHAIN, fullCustomer, idOf, pick, plainCustomer, RING, RINGS } from './customers.js';
import type { Field } from './loads.js';
import { call, concurrently, interleaved } from './measure.js';
import type { Latency, Work } from './measure.js';
import type { Server } from './processes.js';
import type { Run } from './run.js';

type Maker = (server: Server, size: number) => Work;

const CONNECTIONS = 32;
/** Far above any size, so that a newcomer shares nothing by chance. */
const FIRST_NEWCOMER = 6_000_000;
const signedUp = new Map<number, number>();

/** In the second half of a block, those with odd numbers stand alone and use no kiosk. */
const loner = (block: number, k: number): number => block * BLOCK + BLOCK / 2 + 2 * k + 1;

const lookups =
  (kind: 'ring' | 'chain'): Maker =>
  (server, size) => {
    let k = 0;
    return () => checkCluster(server, pick(kind, k++, size));
  };

/** Newcomers, of whom every fifth has a loaded customer's card. Each decision is checked. */
export function signups(server: Server, size: number, make = plainCustomer): Work {
  return async () => {
    const k = signedUp.get(server.port) ?? 0;
    signedUp.set(server.port, k + 1);
    const customer = make(FIRST_NEWCOMER + loner(Math.floor(k / 500), k % 500));
    const isDuplicate = k % 5 === 0;
    if (isDuplicate) customer.card_fingerprint = plainCustomer(pick('lone', k, size)).card_fingerprint;
    const { decision } = await call<{ decision: string }>(server, '/v1/signups', customer);
    assert.equal(decision, isDuplicate ? 'duplicate' : 'new');
  };
}

/** Of each five, three stand alone and two are of one ring, whose second is refused. Each answer is checked. */
function redemptions(server: Server, size: number): Work {
  const rings = (size / BLOCK) * RINGS;
  let k = 0;
  return async () => {
    const [group, turn] = [Math.floor(k / 5), k % 5];
    const [block, ring] = [Math.floor((group % rings) / RINGS), group % RINGS];
    const { refusal } = await call<{ refusal: string | null }>(server, '/v1/redemptions', {
      order_id: `order-${k++}`,
      customer: idOf(turn < 3 ? loner(block, 3 * ring + turn) : block * BLOCK + CHAIN + ring * RING + turn),
      code: `OFFER-${Math.floor(group / rings)}`,
      value: '10',
      currency: 'USD',
    });
    assert.equal(refusal, turn === 4 ? 'held_by_another_order' : null);
  };
}

/** Times each kind of request on each contender. Resolves to a way to look a result up. */
async function timeAll(
  fields: Field[],
  makers: Record<string, Maker>,
  contenders: ('kindred' | 'rival')[],
  samples: number,
): Promise<(kind: string, size: number, who?: 'rival') => Latency | undefined> {
  const works: Record<string, Work> = {};
  for (const [kind, make] of Object.entries(makers)) {
    for (const field of fields) {
      for (const who of contenders)
        if (field[who]) works[`${kind} ${field.size} ${who}`] = make(field[who], field.size);
    }
  }
  const times = await interleaved(works, samples, samples);
  return (kind, size, who) => times[`${kind} ${size} ${who ?? 'kindred'}`];
}

export async function benchLatency({ report, samples }: Run, fields: Field[]): Promise<void> {
  const full: Maker = (server, size) => signups(server, size, fullCustomer);
  const both = ['kindred', 'rival'] as ('kindred' | 'rival')[];
  const short = await timeAll(fields, { ring: lookups('ring'), plain: signups, full }, both, samples);
  const long = await timeAll(fields, { chain: lookups('chain') }, both, samples / 5);
  const rows = [
    ['Signup', short, 'plain', 'plain', 'median', 1.25],
    ['Signup', short, 'plain', 'plain', 'p99', undefined],
    ['Signup with name and address', short, 'full', 'plain', 'median', 1.5],
    [`Cluster of a ring of ${RING}`, short, 'ring', 'ring', 'median', 1.1],
    [`Cluster of a chain of ${CHAIN}`, long, 'chain', 'chain', 'median', 1],
  ] as const;
  for (const [work, time, kind, theirs, measure, most] of rows) {
    const name = kind === theirs ? 'PostgreSQL' : "PostgreSQL's plain one";
    for (const { size } of fields) {
      const [ours, rival] = [time(kind, size)?.[measure], time(theirs, size, 'rival')?.[measure]];
      report.add({ work: `${work}, ${measure}`, size, unit: 'ms', ours, against: [name, rival], most });
    }
  }
}

export async function benchRedemptions({ report, samples }: Run, fields: Field[]): Promise<void> {
  const time = await timeAll(fields, { redemptions, signups }, ['kindred'], samples);
  for (const { size } of fields) {
    const [ours, signup] = ['redemptions', 'signups'].map((kind) => time(kind, size)?.median);
    report.add({
      work: 'Redemption, median',
      size,
      unit: 'ms',
      ours,
      against: ['a signup', signup],
      most: 1.5,
    });
  }
}

export async function benchThroughput({ report, samples }: Run, fields: Field[]): Promise<void> {
  const ROUNDS = 3;
  const burst = samples / 2;
  const { size, kindred, rival } = fields.at(-1) as Field;
  const seconds = new Map<Server, number>();
  for (let round = -1; round < ROUNDS; round++) {
    for (const server of rival ? [kindred, rival] : [kindred]) {
      const taken = await concurrently(signups(server, size), burst, CONNECTIONS);
      if (round >= 0) seconds.set(server, (seconds.get(server) ?? 0) + taken);
    }
  }
  const rate = (server?: Server): number | undefined =>
    server && (ROUNDS * burst) / (seconds.get(server) ?? NaN);
  const work = `Signups on ${CONNECTIONS} connections`;
  report.add({
    work,
    size,
    unit: '/s',
    ours: rate(kindred),
    against: ['PostgreSQL', rate(rival)],
    least: 2 / 3,
  });
}
