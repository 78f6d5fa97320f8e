import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { startProxy } from '../../scripts/faults/proxy.js';
import { changed } from '../../src/app/jobs/job.js';
import { updateRecord } from '../../src/store/records.js';
import { bytesIn, useServers } from '../engine/support.js';
import { HISTORY } from '../loads/history.js';
import { dump } from '../support/customers.js';
import { spawnService } from '../support/process.js';
import { startService } from '../support/service.js';

const { folder, start } = useServers();
let [source, whole] = [];

async function outcomeOf(api, id) {
  const { status, counts, warnings } = await api.jobEnd(id);
  const errors = await api.all(`/v1/jobs/${id}/errors`, 'errors');
  const alerts = (await api.all('/v1/alerts', 'alerts')).map(({ kind }) => kind).sort();
  return { status, counts, warnings, errors, alerts, graph: await dump(api) };
}

beforeAll(async () => {
  const files = folder();
  for (const [name, text] of Object.entries(HISTORY)) await writeFile(join(files, name), text);
  source = pathToFileURL(files).href;
  const api = await startService({ env: { KINDRED_LOCATIONS: source } });
  whole = await outcomeOf(api, (await api.ok('post', '/v1/loads', { source })).id);
  await api.stop();
});

test.each([
  ['reading', '"staged"'],
  ['writing', 'US_ring0'],
  ['linking', 'similar:'],
])('a first load ends the same after kill -9 of the service and the graph while %s', async (_, sign) => {
  const dataDir = folder();
  const graph = await start({ dataDir, open: true });
  const proxy = await startProxy(graph.url, () => {
    if (!bytesIn(dataDir).includes(sign)) return undefined;
    doomed.child.kill('SIGKILL');
    return 'stall';
  });
  const doomed = await spawnService({ KINDRED_GREMLIN_URL: proxy.url, KINDRED_LOCATIONS: source });
  const { id } = await doomed.ok('post', '/v1/loads', { source });
  await doomed.ended;
  process.kill(graph.pid, 'SIGKILL');
  await graph.stop();
  proxy.close();

  const api = await startService({
    graph: await start({ dataDir, open: true }),
    env: { KINDRED_LOCATIONS: source },
  });
  expect((await api.ok('get', `/v1/jobs/${id}`)).status).toBe('running');
  // Spares the test the wait for the dead instance's lease.
  await updateRecord(api.context.graph, 'job', id, (job) => [changed(job, { lease: undefined })]);
  expect(await outcomeOf(api, id)).toEqual(whole);
  await api.stop();
});
