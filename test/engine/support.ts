import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '../../src/store/connection/connect.js';
import { __, T } from '../../src/store/gremlin.js';
import { startGraphServer } from '../support/graph-server.js';

/** Call it at the top of a test file. What is started or made through it ends with the file. */
export function useServers() {
  const cleanups = [];
  afterAll(async () => {
    for (const cleanup of cleanups.reverse()) await cleanup();
  });
  return {
    folder() {
      const folder = mkdtempSync(join(tmpdir(), 'kindred ?#% é-'));
      cleanups.push(() => rmSync(folder, { recursive: true, force: true }));
      return folder;
    },
    async start(options = {}) {
      const messages = [];
      const onMessage = (text) => messages.push(text);
      const server = await startGraphServer({ stock: false, onMessage, ...options });
      const connection = connect(server);
      const run = (build, ms = 60_000) =>
        connection.run({ name: 'test', access: 'write', deadline: Date.now() + ms, build });
      cleanups.push(server.stop, connection.close);
      return Object.assign(server, { connection, run, messages });
    },
  };
}

export async function eventually(check) {
  for (const deadline = Date.now() + 120_000; ; await sleep(50)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export function bytesIn(folder) {
  return Buffer.concat(readdirSync(folder).map((name) => readFileSync(join(folder, name))));
}

/** Text that is equal for results that differ only in order. */
export function canonical(value) {
  if (value instanceof Map)
    return `{${[...value].map(([k, v]) => `${canonical(k)}:${canonical(v)}`).sort()}}`;
  return Array.isArray(value) ? `[${value.map(canonical).sort()}]` : JSON.stringify(value);
}

/** All that the graph holds, with each edge as both of its vertices and the table of edges see it. */
export async function dump({ run }) {
  const vertices = await run((g) =>
    g
      .V()
      .project('id', 'label', 'properties', 'out', 'in')
      .by(T.id)
      .by(T.label)
      .by(__.valueMap())
      .by(__.outE().id().fold())
      .by(__.inE().id().fold()),
  );
  const edges = await run((g) => g.E().elementMap());
  return [...vertices, ...edges].map(canonical).sort();
}

export const range = (count) => Array.from({ length: count }, (_, at) => at);
