import assert from 'node:assert/strict';
import { clusterOf, idOf, scramble } from './customers.js';
import { call } from './measure.js';
import type { Server } from './processes.js';

const SAMPLE = 300;

export async function checkCluster(server: Server, n: number, withTwins = false): Promise<void> {
  const { members } = await call<{ members: { id: string }[] }>(server, `/v1/customers/${idOf(n)}/cluster`);
  const { first, size } = clusterOf(n, withTwins);
  assert.equal(
    members.map(({ id }) => id).join(),
    Array.from({ length: size }, (_, at) => idOf(first + at)).join(),
  );
}

/** The last customer's, and a sample of the others'. */
export async function checkClusters(server: Server, size: number, withTwins: boolean): Promise<void> {
  await checkCluster(server, size - 1, withTwins);
  for (let k = 0; k < SAMPLE; k++) await checkCluster(server, scramble(k, 30) % size, withTwins);
}
