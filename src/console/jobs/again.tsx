import type { VNode } from 'preact';
import { api, bodyOf } from '../api.js';
import type { Schemas } from '../api.js';
import { dialog, Dialog } from '../parts/dialog.js';
import { LoadDialog } from './load-dialog.js';
import { AnalysisDialog, follow } from './start.js';

type Job = Schemas['Job'];

/** The kinds that take no options, by the route that queues one. */
const ROUTES = { adoption: '/v1/adoptions', recount: '/v1/recounts', upgrade: '/v1/upgrades' } as const;

function dialogFor(job: Job): VNode | undefined {
  if (job.kind === 'load') return <LoadDialog again={job} />;
  if (job.kind === 'analysis') return <AnalysisDialog again={job} />;
  if (!(job.kind in ROUTES)) return undefined;
  const act = (): Promise<string> => bodyOf(api.POST(ROUTES[job.kind as keyof typeof ROUTES])).then(follow);
  return (
    <Dialog title={`Run this ${job.kind} again?`} confirm={`Start ${job.kind}`} act={act}>
      <p>It is queued as a new job.</p>
    </Dialog>
  );
}

export function RunAgain({ job }: { job: Job }): VNode | null {
  const next = dialogFor(job);
  return next ? <button onClick={() => dialog.set(next)}>Run again</button> : null;
}
