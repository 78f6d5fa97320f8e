import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import type { Line, LocalGraph, LocalGraphOptions } from '../../src/adapters/local-server/index.js';
import { launchServer } from './launch.js';

export type GraphServer = LocalGraph & { dataDir: string };

/** Any other option marks a test of the server itself. */
const SHARED_OPTIONS = new Set(['open', 'stock', 'workers', 'line']);

/**
 * Our graph's writers take turns, so several workers mean the stock TinkerGraph, whose writers overlap and
 * conflict. So does KINDRED_TEST_STOCK. A test that needs ours says `stock: false`, or gives a `dataDir`.
 */
function withDefaults(options: Partial<LocalGraphOptions>) {
  const { KINDRED_TEST_LINE, KINDRED_TEST_WORKERS, KINDRED_TEST_STOCK } = process.env;
  const workers = options.workers ?? Number(KINDRED_TEST_WORKERS || 1);
  const line = (KINDRED_TEST_LINE || '3.7') as Line;
  // Engine 1.4 is on 3.7.1. Overlapping transactions test the graph and not the steps, so they get the later one.
  const isAsNeptune =
    line === '3.7' && KINDRED_TEST_STOCK && workers === 1 && options.stock !== false && !options.dataDir;
  return {
    ...options,
    workers,
    line: options.line ?? (isAsNeptune ? '3.7.1' : line),
    stock: options.stock ?? (!options.dataDir && (workers > 1 || Boolean(KINDRED_TEST_STOCK))),
  };
}

/**
 * A new server that no other test sees, to kill, fill or restart. With `open`, a service in another process can
 * use it through KINDRED_GREMLIN_URL.
 */
export function startGraphServer(options: Partial<LocalGraphOptions> = {}): Promise<GraphServer> {
  return launchServer(withDefaults(options));
}

/**
 * An empty graph on a warm server of the pool, for the caller alone. `release` hands it on to the next test, unless
 * its `pid` was read. `stop` ends it for good.
 */
export async function borrowGraphServer(
  options: Partial<LocalGraphOptions> = {},
): Promise<GraphServer & { release(): Promise<void> }> {
  if (!Object.keys(options).every((name) => SHARED_OPTIONS.has(name))) {
    const server = await startGraphServer(options);
    return Object.assign(server, { release: server.stop });
  }

  const { open = false, stock, workers, line } = withDefaults(options);
  const socket = connect(Number(process.env.KINDRED_TEST_POOL_PORT), '127.0.0.1');
  socket.write(`${JSON.stringify({ open, stock, workers, line })}\n`);
  const exited = once(socket, 'close').then(() => undefined);
  let state;
  const lines = createInterface(socket).on('line', (text) => (state = JSON.parse(text)));
  await Promise.race([once(lines, 'line'), exited]);
  if (!state?.url) throw new Error(`The pool gave no server: ${state?.error}`);

  let mayBeKilled = false;
  const end = (word) => {
    if (socket.writable) socket.end(`${word}\n`);
    return exited;
  };
  return {
    url: state.url,
    dataDir: state.dataDir,
    headers: async () => state.headers,
    get pid() {
      mayBeKilled = true;
      return state.pid;
    },
    exited,
    stop: () => end('stop'),
    release: () => end(mayBeKilled ? 'stop' : 'keep'),
  };
}
