import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { api, bodyOf } from '../api.js';
import type { Schemas } from '../api.js';
import { Select } from '../parts/controls.js';
import { Failure } from '../parts/states.js';
import { Table } from '../parts/table.js';
import type { Column } from '../parts/table.js';
import { Mapping, remedyOf } from './mapping.js';
import type { FilePreview } from './mapping.js';
import type { OptionsProps } from './options.js';

export type Subject = Pick<Schemas['PreviewRequest'], 'source' | 'file'>;
type Row = FilePreview['rows'][number];

/** A file travels again with each change, so typing is waited out. */
const TYPING_MS = 300;
/** More would push the mapping out of sight. */
const FAULTS_SHOWN = 3;

function FirstRows({ file: { rows, mapping } }: { file: FilePreview }): VNode | null {
  if (rows.length === 0) return null;
  const fields = new Set([
    ...mapping.map(({ field }) => field),
    ...rows.flatMap(({ values }) => Object.keys(values)),
  ]);
  const faults = rows.filter(({ error }) => error);
  const columns: Column<Row>[] = [
    ['Line', (row) => <span class={row.error ? 'badge red' : undefined}>{row.line}</span>, 'number'],
    ...[...fields].map((field): Column<Row> => [field, (row) => row.values[field]]),
  ];
  return (
    <>
      <Table label="First rows" rows={rows} columns={columns} />
      {faults.length > 0 && (
        <ul class="callout red">
          {faults.slice(0, FAULTS_SHOWN).map(({ line, error }) => (
            <li>
              Line {line}: {error}
            </li>
          ))}
          {faults.length > FAULTS_SHOWN && <li>And {faults.length - FAULTS_SHOWN} more.</li>}
        </ul>
      )}
    </>
  );
}

/** The last good preview stays while the next is read, so that a choice does not take its own box away. */
export function Preview({ subject, options, onChange }: OptionsProps & { subject: Subject }): VNode {
  const [state, setState] = useState<{ data?: Schemas['SourcePreview']; error?: Error; of?: object }>({});
  const [name, setName] = useState('');
  useEffect(() => {
    let isWanted = true;
    const read = (): void =>
      void bodyOf(api.POST('/v1/previews', { body: { ...options, ...subject } })).then(
        (data) => isWanted && setState({ data, of: options }),
        (error: Error) => isWanted && setState(({ data }) => ({ data, error, of: options })),
      );
    const timer = setTimeout(read, state.of ? TYPING_MS : 0);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [subject, options]);

  const { files = [], fields = [], truncated } = state.data ?? {};
  const file = files.find((each) => each.file === name) ?? files[0];
  const names = Object.fromEntries(
    files.map((each) => [each.file, each.file + (each.problem ? ' (!)' : '')]),
  );
  return (
    <section class="preview" aria-label="Preview" aria-busy={state.of !== options}>
      <Failure error={state.error} />
      {!state.of && <p class="loading">Reading the first rows…</p>}
      {file && (
        <>
          <div class="preview-head">
            <h3>
              {file.kind ? `Read as ${file.export ?? file.kind.replace(/ \(.*/, '')}` : 'Not understood'}
            </h3>
            {files.length > 1 && <Select label="File" options={names} value={file.file} onChange={setName} />}
            {truncated && <small>Only the first {files.length} files are shown.</small>}
          </div>
          {file.problem && <p class="callout amber">{remedyOf(file) ?? file.problem}</p>}
          <FirstRows file={file} />
          <Mapping file={file} fields={fields} options={options} onChange={onChange} />
        </>
      )}
    </section>
  );
}
