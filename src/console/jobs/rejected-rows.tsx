import type { VNode } from 'preact';
import { api, bodyOf } from '../api.js';
import type { Schemas } from '../api.js';
import { formatNumber } from '../format.js';
import { usePages } from '../load.js';
import { DownloadButton } from '../parts/download.js';
import { Card } from '../parts/layout.js';
import { Empty, Paged } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { isActive } from './progress.js';

interface Errors {
  errors: Schemas['RowError'][];
  next_cursor: string | null;
}

const readErrors = (id: string, cursor?: string, limit?: number): Promise<Errors> =>
  bodyOf(api.GET('/v1/jobs/{id}/errors', { params: { path: { id }, query: { cursor, limit } } }));

/** Gathered in pages, since a job may have millions. */
async function asSpreadsheet(id: string): Promise<Blob> {
  const { stringify } = await import('csv-stringify/browser/esm/sync');
  const columns = ['file', 'line', 'message'];
  const parts: string[] = [];
  for (let cursor: string | null | undefined; cursor !== null;) {
    const page = await readErrors(id, cursor, 1000);
    const isFirst = cursor === undefined;
    parts.push(stringify(page.errors, { columns, header: isFirst, bom: isFirst, escape_formulas: true }));
    cursor = page.next_cursor;
  }
  return new Blob(parts, { type: 'text/csv' });
}

export function RejectedRows({ job }: { job: Schemas['Job'] }): VNode {
  const pages = usePages((cursor) => readErrors(job.id, cursor), [job.id, job.status]);
  const download = (
    <DownloadButton name={`rejected-rows-${job.id}.csv`} read={() => asSpreadsheet(job.id)}>
      Download as CSV
    </DownloadButton>
  );
  return (
    <Card title="Rejected rows" about={isActive(job) && 'Those found so far.'} actions={download}>
      <Paged pages={pages} items={(page) => page.errors} empty={<Empty title="None is listed yet" />}>
        {(errors) => (
          <Table
            label="Rejected rows"
            rows={errors}
            columns={[
              ['File', (row) => row.file],
              ['Line', (row) => formatNumber(row.line), 'number'],
              ['Why', (row) => row.message],
            ]}
          />
        )}
      </Paged>
    </Card>
  );
}
