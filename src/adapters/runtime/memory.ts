import { totalmem } from 'node:os';

/** What one thread of DuckDB, or one worker, needs. With less, DuckDB runs out of memory where it would have spilt. */
export const MB_PER_THREAD = 250;

/** Of the machine's memory, or of the container's. */
export function shareOfMemoryMb(share: number): number {
  const bytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(MB_PER_THREAD, Math.floor((share * bytes) / 1e6));
}

/** As many of `threads` as the memory can keep, and one at least. */
export function threadsWithin(memoryMb: number, threads: number): number {
  return Math.max(1, Math.min(threads, Math.floor(memoryMb / MB_PER_THREAD)));
}
