import type { VNode } from 'preact';
import type { Schemas } from '../api.js';
import { sentenceCase } from '../format.js';

type Job = Schemas['Job'];

export const isActive = ({ status }: Job): boolean => status === 'queued' || status === 'running';

export const titleOf = ({ kind, request }: Job): string =>
  sentenceCase(kind) + (request.dry_run === true ? ' (dry run)' : '');

export function placeOf({ request }: Job): string | undefined {
  const place = [request.source, request.destination].find((each) => typeof each === 'string');
  return request.upload ? `${place} (uploaded)` : place;
}

export function Progress({ job }: { job: Job }): VNode {
  return (
    <span class="progress">
      <progress value={job.progress} aria-label="Progress" /> {Math.floor(job.progress * 100)}%
    </span>
  );
}
