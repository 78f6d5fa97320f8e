import type { VNode } from 'preact';
import { api, bodyOf } from '../api.js';
import { formatNumber } from '../format.js';
import { usePages, usePolling } from '../load.js';
import { dialog } from '../parts/dialog.js';
import { Badge, Time } from '../parts/labels.js';
import { Page } from '../parts/layout.js';
import { Empty, Paged } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { hrefOf } from '../route.js';
import { useIsOps } from '../session.js';
import { LoadDialog } from './load-dialog.js';
import { isActive, placeOf, Progress, titleOf } from './progress.js';
import { AnalysisDialog } from './start.js';

export function JobsPage(): VNode {
  const pages = usePages(
    (cursor) => bodyOf(api.GET('/v1/jobs', { params: { query: { cursor, limit: 50 } } })),
    [],
  );
  usePolling(pages, pages.data?.some(({ jobs }) => jobs.some(isActive)) ?? false);
  const actions = useIsOps() && (
    <>
      <button onClick={() => dialog.set(<LoadDialog />)}>Load files</button>
      <button onClick={() => dialog.set(<AnalysisDialog />)}>Run an analysis</button>
    </>
  );
  return (
    <Page title="Jobs" about="Loads and analyses, the latest first." actions={actions}>
      <div class="card">
        <Paged pages={pages} items={(page) => page.jobs} empty={<Empty title="No job has run yet" />}>
          {(jobs) => (
            <Table
              label="Jobs"
              rows={jobs}
              columns={[
                [
                  'Job',
                  (job) => (
                    <span class="stack">
                      <a href={hrefOf('jobs', job.id)}>{titleOf(job)}</a>
                      <small>{placeOf(job)}</small>
                    </span>
                  ),
                ],
                ['Status', (job) => <Badge word={job.status} />],
                ['Progress', (job) => <Progress job={job} />],
                ['Rows read', (job) => formatNumber(job.counts.rows_read), 'number'],
                ['Rejected', (job) => formatNumber(job.counts.rows_rejected), 'number'],
                ['By', (job) => job.created_by],
                ['Queued', (job) => <Time at={job.created_at} />],
              ]}
            />
          )}
        </Paged>
      </div>
    </Page>
  );
}
