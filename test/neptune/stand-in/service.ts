import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import { dumpWith } from '../../support/customers.js';
import { startService } from '../../support/service.js';
import { useNeptune } from './use.js';

/** For each test, a service on the stand-in, with an empty graph and sources of its own in S3. */
export function useService() {
  const world = useNeptune(() => world.clear());
  let sources = 0;
  beforeEach(() => world.start());
  return Object.assign(world, {
    async start(env = {}) {
      const locations = { KINDRED_LOCATIONS: `${world.s3.url}/sources` };
      world.service = await startService({ env: { ...world.neptune.env, ...locations, ...env } });
    },
    async restart(env = {}) {
      await world.service.stop();
      await world.start(env);
    },
    async clear() {
      await world.service.stop().finally(() => world.neptune.loader.gremlin((g) => g.V().drop()));
    },
    /** Gives the job's id. */
    async startLoad(files) {
      const folder = `sources/${sources++}`;
      for (const [name, text] of Object.entries(files))
        await world.s3.put(`${folder}/${name}`, Buffer.from(text));
      return (await world.service.ok('post', '/v1/loads', { source: `${world.s3.url}/${folder}` })).id;
    },
    load: async (files) => world.service.jobEnd(await world.startLoad(files)),
    errorsOf: (job) => world.service.all(`/v1/jobs/${job.id}/errors`, 'errors'),
    async staged() {
      const command = new ListObjectsV2Command({ Bucket: world.s3.bucket, Prefix: 'staging/' });
      return ((await world.s3.client.send(command)).Contents ?? []).map(({ Key }) => Key);
    },
    dump: () => dumpWith((build) => world.neptune.loader.gremlin(build)),
  });
}
