// Restarts, and what loads and analyses do to signups meanwhile.
import { join } from 'node:path';
import { checkClusters } from './check.js';
import { BLOCK, writeDetails } from './customers.js';
import { analyse, CURRENT, load, startKindred } from './kindred.js';
import type { Field } from './loads.js';
import { during, interleaved, secondsOf } from './measure.js';
import { signups } from './requests.js';
import type { Run } from './run.js';

const SIGNUP_EVERY_MS = 20;
const LOADED_MEANWHILE = 2 * BLOCK;
const RESTART_TARGET = { size: 200_000, seconds: 31 / 3 };

/** Leaves each field with a service that has just started. */
export async function benchRestart({ report, scratch }: Run, fields: Field[]): Promise<void> {
  for (const field of fields) {
    const { size, kindred } = field;
    await kindred.stop();
    const ours = await secondsOf(
      async () => (field.kindred = await startKindred(scratch, CURRENT, kindred.dataDir)),
    );
    await checkClusters(field.kindred, size, true);
    const most = size === RESTART_TARGET.size ? RESTART_TARGET.seconds : undefined;
    report.add({ work: 'Restart', size, unit: 's', ours, most });
  }
}

export async function benchBusy({ report, scratch, samples }: Run, fields: Field[]): Promise<void> {
  for (const { size, kindred } of fields) {
    const signup = signups(kindred, size);
    const idle = (await interleaved({ signup }, samples / 2, samples / 2)).signup?.median;
    const meanwhile = async (name: string, job: Promise<unknown>, most: number): Promise<void> => {
      const { p99: ours } = await during(job, signup, SIGNUP_EVERY_MS);
      const work = `Signup during ${name}, p99`;
      report.add({ work, size, unit: 'ms', ours, against: ['the idle median', idle], most });
    };
    const analysis = secondsOf(() => analyse(kindred));
    await meanwhile('an analysis', analysis, 10);
    report.add({ work: 'That analysis of the graph', size, unit: 's', ours: await analysis });
    const source = await writeDetails(join(scratch, `meanwhile-${size}`), size, size + LOADED_MEANWHILE);
    await meanwhile('a load', load(kindred, source), 25);
  }
}
