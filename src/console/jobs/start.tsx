import type { VNode } from 'preact';
import { api, bodyOf } from '../api.js';
import type { Schemas } from '../api.js';
import type { Fields } from '../parts/controls.js';
import { dialog, Dialog } from '../parts/dialog.js';
import { Time } from '../parts/labels.js';
import { Empty } from '../parts/states.js';
import { go, hrefOf } from '../route.js';
import { useIsOps } from '../session.js';

export function follow({ id }: Schemas['Job']): string {
  go(hrefOf('jobs', id));
  return 'The job is queued.';
}

type Format = NonNullable<Schemas['AnalysisRequest']['format']>;
const FORMATS: Record<Format, string> = { csv: 'CSV', parquet: 'Parquet', delta: 'Delta tables' };

/** With a job, it starts from what that job was asked. */
export function AnalysisDialog({ again }: { again?: Schemas['Job'] }): VNode {
  const asked = (again?.request ?? {}) as Schemas['AnalysisRequest'];
  function act(field: Fields): Promise<string> {
    const body = { destination: field('destination') || null, format: field('format') as Format };
    return bodyOf(api.POST('/v1/analyses', { body })).then(follow);
  }
  return (
    <Dialog title="Run an analysis" confirm="Start analysis" act={act}>
      <p>It reads the whole graph, and renews the reports and the lists of clusters.</p>
      <label class="field">
        Also write its tables to (optional)
        <input
          name="destination"
          defaultValue={asked.destination ?? ''}
          placeholder="s3://analyses/2025-02-05/"
          spellcheck={false}
        />
      </label>
      <label class="field">
        Format
        <select name="format">
          {Object.entries(FORMATS).map(([format, words]) => (
            <option value={format} selected={format === asked.format}>
              {words}
            </option>
          ))}
        </select>
      </label>
      <small>
        CSV and Parquet need an empty place. Delta tables that Kindred wrote there get a new version.
      </small>
    </Dialog>
  );
}

export function NoAnalysis(): VNode {
  return (
    <Empty title="No analysis has run yet">
      {useIsOps() ? (
        <button class="primary" onClick={() => dialog.set(<AnalysisDialog />)}>
          Run an analysis
        </button>
      ) : (
        'Someone with an ops key can run one from the Jobs page.'
      )}
    </Empty>
  );
}

export function AnalysisAge({ analysis }: { analysis?: { started_at: string } | null }): VNode | null {
  if (!analysis) return null;
  return (
    <>
      From the analysis of <Time at={analysis.started_at} />.
    </>
  );
}
