import type { VNode } from 'preact';
import { api, bodyOf, byId } from '../api.js';
import type { Schemas } from '../api.js';
import { formatMoney, formatNumber, plural, sentenceCase } from '../format.js';
import { useLoad, usePolling } from '../load.js';
import { dialog, Dialog } from '../parts/dialog.js';
import { Badge, Identifier, Time } from '../parts/labels.js';
import { Card, Facts, Figures, Page } from '../parts/layout.js';
import { Empty, LoadedPage } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { RunAgain } from './again.js';
import { isActive, placeOf, Progress, titleOf } from './progress.js';
import { RejectedRows } from './rejected-rows.js';

interface Props {
  job: Schemas['Job'];
}

function CancelDialog({ job }: Props): VNode {
  const act = (): Promise<string> =>
    bodyOf(api.POST('/v1/jobs/{id}/cancel', byId(job.id))).then(() => 'The job was told to stop.');
  return (
    <Dialog title="Stop this job?" confirm="Stop job" isDangerous act={act}>
      <p>What it has written so far stays.</p>
    </Dialog>
  );
}

function Hubs({ job }: Props): VNode | null {
  if (!job.hubs?.length) return null;
  return (
    <Card title="Hubs" about="Identifiers that would have too many customers to link them.">
      <Table
        label="Hubs"
        rows={job.hubs}
        columns={[
          ['Identifier', (hub) => <Identifier identifier={hub.identifier} />],
          ['Customers', (hub) => formatNumber(hub.count_connections), 'number'],
        ]}
      />
    </Card>
  );
}

function timeLeft(seconds: number): string {
  return `About ${seconds < 90 ? plural(seconds, 'second') : plural(Math.round(seconds / 60), 'minute')}`;
}

function JobView({ job }: Props): VNode {
  const action = isActive(job) ? (
    <button disabled={job.cancel_requested} onClick={() => dialog.set(<CancelDialog job={job} />)}>
      {job.cancel_requested ? 'Stopping…' : 'Stop job'}
    </button>
  ) : (
    <RunAgain job={job} />
  );
  return (
    <Page title={titleOf(job)} about={placeOf(job)} actions={action}>
      {job.error && <p class="callout red">{job.error.message}</p>}
      {job.warnings.map((warning) => (
        <p class="callout amber">{warning}</p>
      ))}
      <Figures
        figures={Object.entries(job.counts).map(([name, count]) => [sentenceCase(name), formatNumber(count)])}
      />
      <div class="columns">
        <div class="column">
          {job.counts.rows_rejected > 0 ? (
            <RejectedRows job={job} />
          ) : (
            <Card title="Rejected rows">
              <Empty title="No row has been rejected" />
            </Card>
          )}
          <Hubs job={job} />
        </div>
        <Card title="Progress">
          <Facts
            facts={{
              Status: <Badge word={job.status} />,
              Done: <Progress job={job} />,
              Stage: job.stage,
              'Time left': job.seconds_left !== null && timeLeft(job.seconds_left),
              Speed: job.rows_per_second !== null && `${plural(job.rows_per_second, 'row')} a second`,
              'Dropped as repeats': job.repeats
                ?.map(({ amount, currency }) => formatMoney(amount, currency))
                .join(', '),
              'Queued by': job.created_by,
              Started: job.started_at && <Time at={job.started_at} />,
              Ended: job.ended_at && <Time at={job.ended_at} />,
              Id: job.id,
            }}
          />
        </Card>
      </div>
    </Page>
  );
}

export function JobPage({ id }: { id: string }): VNode {
  const job = useLoad(() => bodyOf(api.GET('/v1/jobs/{id}', byId(id))), [id]);
  usePolling(job, job.data !== undefined && isActive(job.data));
  return (
    <LoadedPage title="Job" load={job}>
      {(data) => <JobView job={data} />}
    </LoadedPage>
  );
}
