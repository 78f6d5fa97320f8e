import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { api, bodyOf } from '../api.js';
import type { Schemas } from '../api.js';
import { Dialog } from '../parts/dialog.js';
import { Failure } from '../parts/states.js';
import './load-dialog.css';
import { ChosenMapping } from './mapping.js';
import { OptionFields } from './options.js';
import type { Options } from './options.js';
import { Preview } from './preview.js';
import type { Subject } from './preview.js';
import { follow } from './start.js';
import { MAX_UPLOAD_MB, readUpload, rememberUpload, uploadOf } from './upload.js';
import type { Upload } from './upload.js';

/** With a job, it starts from what that job was asked. */
export function LoadDialog({ again }: { again?: Schemas['Job'] }): VNode {
  const {
    source: earlier = '',
    upload,
    ...asked
  } = (again?.request ?? {}) as Options & Subject & { upload?: string };
  const [options, setOptions] = useState<Options>(asked);
  const [source, setSource] = useState(upload ? '' : earlier);
  const [subject, setSubject] = useState<Subject | undefined>(() => {
    const file = again && uploadOf(again.id);
    return file ? { file } : source ? { source } : undefined;
  });
  const [failure, setFailure] = useState<Error>();
  const picker = useRef<HTMLInputElement>(null);
  const file = subject?.file;

  function choose(next: { file?: Upload; source?: string; failure?: Error }): void {
    setSubject(next.file && { file: next.file });
    setSource(next.source ?? '');
    setFailure(next.failure);
    // Or choosing the same file again, once it is corrected, would do nothing.
    if (picker.current) picker.current.value = '';
  }

  function pick(picked: File | undefined): void {
    if (!picked) return;
    readUpload(picked).then(
      (read) => choose({ file: read }),
      (error: Error) => choose({ failure: error }),
    );
  }

  async function act(): Promise<string> {
    if (!file)
      return follow(await bodyOf(api.POST('/v1/loads', { body: { ...options, source: source.trim() } })));
    const job = await bodyOf(api.POST('/v1/uploads', { body: { ...options, file } }));
    rememberUpload(job.id, file);
    return follow(job);
  }

  const hasSource = source.trim() !== '';
  return (
    <Dialog
      title={again ? 'Run this load again' : 'Load files'}
      confirm="Start load"
      isReady={hasSource || !!file}
      act={act}
    >
      <div class="load-source">
        <label class="field">
          Folder, S3 prefix or file
          <input
            name="source"
            autofocus
            placeholder="s3://backfills/2025/"
            spellcheck={false}
            value={source}
            onInput={(event) => choose({ source: event.currentTarget.value })}
          />
        </label>
        <button type="button" disabled={!hasSource} onClick={() => setSubject({ source: source.trim() })}>
          Preview
        </button>
        <span class="muted">or</span>
        <label class="picker">
          <input
            ref={picker}
            class="unseen"
            type="file"
            onChange={(event) => pick(event.currentTarget.files?.[0])}
          />
          Upload a file, up to {MAX_UPLOAD_MB} MB
        </label>
      </div>
      <Failure error={failure} />
      {file && (
        <p>
          <strong>{file.name}</strong>{' '}
          <span class="muted">is kept in the graph only until its load ends.</span>
        </p>
      )}
      {upload && !file && !hasSource && (
        <p class="callout amber">{earlier} was deleted when its load ended. Upload it again.</p>
      )}
      <OptionFields options={options} onChange={setOptions} />
      {subject && <Preview key={subject} subject={subject} options={options} onChange={setOptions} />}
      <ChosenMapping options={options} onChange={setOptions} />
    </Dialog>
  );
}
