import { randomUUID } from 'node:crypto';
import { preciseNow } from '../../adapters/runtime/clock.js';
import type { Context } from '../contract/context.js';
import { notFound, Problem } from '../../domain/common/problem.js';
import type { Graph } from '../../store/graph.js';
import { createRecords, dayOf, findRecords, readRecords, updateRecord } from '../../store/records.js';
import type { GraphRecord } from '../../store/records.js';
import { auditRecord } from '../../store/audit.js';
import { eventRecord } from '../../store/events.js';
import type { Hub, Repeats } from './kind.js';
import type { Pace } from './pace.js';

export const JOB_STATUSES = ['queued', 'running', 'succeeded', 'partial', 'failed', 'cancelled'] as const;
export type JobStatus = (typeof JOB_STATUSES)[number];

/** Times are epoch milliseconds. */
export interface JobBody {
  kind: string;
  status: JobStatus;
  request: unknown;
  actor: string;
  progress: number;
  stage?: string;
  counts: Record<string, number>;
  repeats?: Repeats[];
  warnings: string[];
  checkpoint?: unknown;
  /** How many records hold its rejected rows. */
  error_pages: number;
  failure?: { code: string; message: string };
  started_at?: number;
  ended_at?: number;
  cancelled_by?: string;
  /** Whoever has the token runs the job. Once `until` has passed, another may take it. */
  lease?: { token: string; until: number };
  /** Starts in a row that neither reached a checkpoint nor stopped cleanly. */
  false_starts: number;
  pace?: Pace;
  /** It has ended, but what it staged could not be removed yet. */
  needs_cleanup?: true;
}

export type JobRecord = GraphRecord<JobBody, { hubs: Hub[] }>;

export const LEASE_MS = 10_000;
/** The owner of the leases that are reserved for this process. */
export const THIS_PROCESS = randomUUID();

/** Every instance reads the whole queue each second. */
const MAX_ACTIVE_JOBS = 500;

export function isActive({ status }: { status: JobStatus }): boolean {
  return status === 'queued' || status === 'running';
}

export function isWhole(status: JobStatus): boolean {
  return status === 'succeeded' || status === 'partial';
}

/** The record with a changed body, and the tags that follow from it. */
export function changed(job: JobRecord, change: Partial<JobBody>): JobRecord {
  const body = { ...job.body, ...change };
  return {
    ...job,
    body,
    tags: [
      `kind/${body.kind}`,
      `status/${body.status}`,
      ...(isActive(body) ? ['active'] : []),
      ...(body.needs_cleanup ? ['needs_cleanup'] : []),
    ],
  };
}

/** The ended job, and the audit entry and the event to write with it. */
export function ended(
  job: JobRecord,
  status: JobStatus,
  failure?: JobBody['failure'],
): [JobRecord, ...GraphRecord[]] {
  const { actor, cancelled_by, progress } = job.body;
  const cleared = { lease: undefined, checkpoint: undefined, stage: undefined };
  return [
    changed(job, {
      ...cleared,
      status,
      failure,
      progress: isWhole(status) ? 1 : progress,
      ended_at: Date.now(),
    }),
    auditRecord({
      actor: status === 'cancelled' ? (cancelled_by ?? actor) : actor,
      action: `job.${status}`,
      subject: job.id,
      from: job.body.status,
      to: status,
    }),
    eventRecord({ type: 'job.finished', job: job.id, job_kind: job.body.kind, status }),
  ];
}

export function findActiveJobs(graph: Graph): Promise<JobRecord[]> {
  return findRecords(graph, 'job', 'active', 2 * MAX_ACTIVE_JOBS);
}

export function findJobsToCleanUp(graph: Graph): Promise<JobRecord[]> {
  return findRecords(graph, 'job', 'needs_cleanup', MAX_ACTIVE_JOBS);
}

/** A queued job, and the audit entry to write with it. */
export function newJob(
  kind: string,
  request: unknown,
  actor: string,
  reserved = false,
): [JobRecord, GraphRecord] {
  const at = preciseNow();
  const counts = { rows_read: 0, rows_loaded: 0, rows_rejected: 0 };
  const body: JobBody = {
    kind,
    status: 'queued',
    request,
    actor,
    progress: 0,
    counts,
    warnings: [],
    error_pages: 0,
    false_starts: 0,
    lease: reserved ? { token: THIS_PROCESS, until: Date.now() + LEASE_MS } : undefined,
  };
  const job = changed({ kind: 'job', id: randomUUID(), at, body, buckets: { job: dayOf(at) } }, {});
  return [job, auditRecord({ actor, action: 'job.queued', subject: job.id, to: 'queued' })];
}

/**
 * `request` is shown with the job, so it must hold no personal data. A job that is `reserved` is left to this
 * process at first, since other instances may not see its files.
 */
export async function queueJob(
  context: Context,
  kind: string,
  request: unknown,
  actor: string,
  { reserved = false } = {},
): Promise<JobRecord> {
  if ((await findActiveJobs(context.graph)).length >= MAX_ACTIVE_JOBS) {
    throw new Problem(
      429,
      'too_many_jobs',
      `${MAX_ACTIVE_JOBS} jobs are waiting already. Let some end, or cancel them.`,
    );
  }
  const records = newJob(kind, request, actor, reserved);
  await createRecords(context.graph, records);
  context.events.emit('job_queued');
  return records[0];
}

export async function readJob(graph: Graph, id: string): Promise<JobRecord> {
  const [job]: JobRecord[] = await readRecords(graph, 'job', [id]);
  if (!job) throw notFound('job');
  return job;
}

/** A queued job ends at once. A running one is ended by its instance, so that `cancelled` means that it has stopped. */
export async function cancelJob(graph: Graph, id: string, actor: string): Promise<JobRecord> {
  const job = await updateRecord(graph, 'job', id, (current: JobRecord) => {
    if (!isActive(current.body) || current.body.cancelled_by !== undefined) return undefined;
    const marked = changed(current, { cancelled_by: actor });
    if (current.body.status === 'queued') return ended(marked, 'cancelled');
    return [marked, auditRecord({ actor, action: 'job.cancel_requested', subject: id })];
  });
  if (!job) throw notFound('job');
  if (isActive(job.body) || job.body.status === 'cancelled') return job;
  throw new Problem(409, 'job_ended', `The job has already ended as ${job.body.status}.`);
}
