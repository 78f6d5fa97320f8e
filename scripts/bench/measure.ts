import { Agent, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Server } from './processes.js';

export type Work = () => Promise<unknown>;

export interface Latency {
  median: number;
  p99: number;
}

const TURN = 50;
const agent = new Agent({ keepAlive: true, timeout: 3000 });

/** A GET, or a POST of `body`. Anything but success fails the part. */
export function call<Reply>({ port }: Server, path: string, body?: unknown): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const options = { host: '127.0.0.1', port, path, agent };
    const post = { method: 'POST', headers: { 'content-type': 'application/json' } };
    const sent = request(body === undefined ? options : { ...options, ...post }, (reply) => {
      let text = '';
      reply.setEncoding('utf8').on('data', (chunk) => (text += chunk));
      reply.on('end', () => {
        if (Number(reply.statusCode) < 300) resolve(JSON.parse(text) as Reply);
        else reject(new Error(`${path} gave ${reply.statusCode}: ${text}`));
      });
    });
    sent.on('error', reject).end(JSON.stringify(body));
  });
}

async function millisecondsOf(work: Work): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

export const secondsOf = async (work: Work): Promise<number> => (await millisecondsOf(work)) / 1000;

function summarise(times: number[]): Latency {
  times.sort((a, b) => a - b);
  const at = (share: number): number => times[Math.ceil(times.length * share) - 1] ?? NaN;
  return { median: at(0.5), p99: at(0.99) };
}

/** One request at a time. The works take short turns, so that the machine's moods fall on all alike. */
export async function interleaved(
  works: Record<string, Work>,
  samples: number,
  warmUp: number,
): Promise<Record<string, Latency>> {
  const times = new Map(Object.keys(works).map((name) => [name, [] as number[]]));
  for (let done = -warmUp; done < samples; done += TURN) {
    for (const [name, work] of Object.entries(works)) {
      for (let left = TURN; left > 0; left--) {
        const ms = await millisecondsOf(work);
        if (done >= 0) times.get(name)?.push(ms);
      }
    }
  }
  return Object.fromEntries([...times].map(([name, each]) => [name, summarise(each)]));
}

/** Seconds to do `count` works, so many at a time. */
export function concurrently(work: Work, count: number, connections: number): Promise<number> {
  const worker = async (): Promise<void> => {
    while (count-- > 0) await work();
  };
  return secondsOf(() => Promise.all(Array.from({ length: connections }, worker)));
}

/** Starts a work at a steady pace while `meanwhile` lasts. A stall then counts for every request that it delays. */
export async function during(meanwhile: Promise<unknown>, work: Work, everyMs: number): Promise<Latency> {
  let going = true;
  const ended = meanwhile.finally(() => (going = false));
  const times: Promise<number>[] = [];
  ended.catch(() => undefined);
  while (going) {
    const time = millisecondsOf(work);
    time.catch(() => (going = false));
    times.push(time);
    await sleep(everyMs);
  }
  await ended;
  return summarise(await Promise.all(times));
}
