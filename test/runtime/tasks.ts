import { threadId } from 'node:worker_threads';
import { task } from '../../src/adapters/runtime/workers.js';

export const echo = task(import.meta.url, 'echo', (policy, input: number) => {
  if (input < 0) throw new Error('negative');
  return { input, hubLimit: policy.defaultHubLimit, threadId, linksBadge: policy.links('badge') };
});
