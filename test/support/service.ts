import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { startService as start } from '../../src/cli/service.js';
import { createLog } from '../../src/adapters/runtime/log.js';
import { readSettings } from '../../src/cli/settings.js';
import { apiAt } from './api.js';
import { checking } from './bytecode.js';
import { borrowGraphServer } from './graph-server.js';

/** The settings of each service that has not stopped. */
const running = new Set();

/**
 * The service in this process, with the calls of `apiAt`. It has a real Gremlin Server to itself, unless
 * given a `graph` (an open one, or another service's) or an `env` that names one. Jobs may use `folder`.
 * `policy` is YAML text. `stop` throws if a traversal broke Neptune's rules or a fault was logged.
 */
export async function startService({
  graph,
  env = {},
  policy,
  key,
  // They would add to `trips`, and a request about alerts does their work too.
  withoutTasks = ['alerts', 'refile alerts'],
  jobTiming = { pollMs: 100, leaseMs: 10_000 },
  ...server
} = {}) {
  const isNamed = graph || env.KINDRED_GREMLIN_URL || env.KINDRED_NEPTUNE_CLUSTER;
  const own = isNamed ? undefined : await borrowGraphServer({ open: true, ...server });
  const folder = await mkdtemp(join(tmpdir(), 'kindred-files-'));
  const policyFile = `${folder}.yaml`;
  await writeFile(policyFile, policy ?? '');
  const settings = readSettings({
    PORT: '0',
    KINDRED_GREMLIN_URL: (graph ?? own)?.url,
    KINDRED_POLICY: policyFile,
    KINDRED_LOCATIONS: pathToFileURL(folder).href,
    // Only a guard against hangs. Tests about deadlines set their own.
    KINDRED_TIMEOUT_MS: '60000',
    ...env,
  });

  const [logs, faults, trips] = [[], [], []];
  let underWay = 0;
  const wrap = (connection) => {
    const checked = checking(connection, faults);
    const run = (query) => {
      trips.push(query.name);
      underWay++;
      return checked.run(query).finally(() => underWay--);
    };
    return { ...checked, run };
  };
  const log = createLog(settings, { write: (line) => void logs.push(JSON.parse(line)) });
  const service = await start(settings, { log, wrap, jobTiming, withoutTasks }).finally(() => rm(policyFile));
  running.add(settings);
  // So that what a service reads when it starts is not counted among a test's trips.
  for (let tries = 0; underWay > 0 && tries < 200; tries++) await sleep(5);
  return {
    ...apiAt(service.url, key),
    context: service.context,
    graph: graph ?? own,
    folder,
    logs,
    /** The name of each traversal so far. */
    trips,
    async stop() {
      await service.stop();
      running.delete(settings);
      // A service that outlives this one must not meet the next test's data.
      const isInUse = [...running].some(({ gremlinUrl }) => gremlinUrl === own?.url);
      await (isInUse ? own?.stop() : own?.release());
      await rm(folder, { recursive: true, force: true });
      const errors = [...faults, ...logs.filter(({ level }) => level === 'error')];
      if (errors.length > 0) throw new Error(`The service met faults: ${JSON.stringify(errors)}`);
    },
  };
}
