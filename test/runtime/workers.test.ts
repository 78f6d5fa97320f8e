import { threadId } from 'node:worker_threads';
import { expect, test } from '@jest/globals';
import { mapInWorkers } from '../../src/adapters/runtime/workers.js';
import { withoutRetiredTypes } from '../../src/app/customers/directory.js';
import { parsePolicy } from '../../src/domain/policy/policy.js';
import { noteListed, RETIRED_TYPE } from '../../src/store/directory.js';
import { echo } from './tasks.js';

const policy = parsePolicy('hub_limit: 7');
const numbers = Array.from({ length: 100 }, (_, i) => i);

async function all(inputs, options = {}) {
  const outputs = [];
  for await (const output of mapInWorkers(echo, inputs, { policy, inlineMs: 0, ...options }))
    outputs.push(output);
  return outputs;
}

test('small work starts no worker', async () => {
  expect(await all([1], { inlineMs: undefined })).toMatchObject([{ input: 1, hubLimit: 7, threadId }]);
});

test("large work runs on other threads, under the caller's policy, and comes back in order", async () => {
  for (const hubLimit of [7, 9]) {
    const outputs = await all(numbers, { policy: parsePolicy(`hub_limit: ${hubLimit}`) });
    expect(outputs).toMatchObject(numbers.map((input) => ({ input, hubLimit })));
    expect(outputs.map((each) => each.threadId)).not.toContain(threadId);
  }
});

test("the service's policy reaches the workers, with the types that are retired by then", async () => {
  const graph = { learnt: { registered: new Set() } };
  const options = { policy: withoutRetiredTypes(policy, graph) };
  expect(await all([1], options)).toMatchObject([{ linksBadge: true }]);
  noteListed(graph, { [RETIRED_TYPE]: ['badge'] });
  const [output] = await all([1], options);
  expect(output.linksBadge).toBe(false);
  expect(output.threadId).not.toBe(threadId);
});

test('a changed copy of a policy, which no worker could parse, still holds', async () => {
  expect(await all([1], { policy: { ...policy, defaultHubLimit: 3 } })).toMatchObject([{ hubLimit: 3 }]);
});

test("a task's failure is the caller's", async () => {
  await expect(all([1, -1, -2, 3])).rejects.toThrow('negative');
});

test('a signal stops work that has no end', async () => {
  const stop = new AbortController();
  function* endless() {
    for (let i = 0; ; i++) {
      if (i === 50) stop.abort(new Error('stopped'));
      yield i;
    }
  }
  await expect(all(endless(), { signal: stop.signal })).rejects.toThrow('stopped');
});
