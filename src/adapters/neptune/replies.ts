// What Neptune's loader says, and what it means for a job. Its own texts can quote rows, so none is passed on.
import { z } from 'zod';
import { Problem } from '../../domain/common/problem.js';

const code = z
  .string()
  .regex(/^\w{1,80}$/)
  .catch('UNKNOWN');
const count = z.number().default(0);

export const loadStatus = z
  .object({
    overallStatus: z.object({
      fullUri: z.string(),
      status: code,
      totalRecords: count,
      parsingErrors: count,
      datatypeMismatchErrors: count,
      insertErrors: count,
    }),
    feedCount: z.array(z.record(z.string(), z.number())).default([]),
  })
  .transform(({ overallStatus: overall, feedCount }) => ({
    source: overall.fullUri,
    status: overall.status,
    /** The statuses of its files. */
    feeds: feedCount.flatMap((counts) => Object.keys(counts).filter((status) => counts[status])),
    recordCount: overall.totalRecords,
    errorCount: overall.parsingErrors + overall.datatypeMismatchErrors + overall.insertErrors,
  }));
export type LoadStatus = z.output<typeof loadStatus>;

const loadError = z.object({ errorCode: code, fileName: z.string().default(''), recordNum: count });
export type LoadError = z.output<typeof loadError>;

export const errorPage = z
  .object({ errors: z.object({ errorLogs: z.array(loadError).default([]) }).optional() })
  .transform(({ errors }) => errors?.errorLogs ?? []);

const ACTIVE = ['LOAD_NOT_STARTED', 'LOAD_IN_QUEUE', 'LOAD_IN_PROGRESS'];
const AGAIN = 'Load the source again: what is already stored is skipped.';
const LET_ROLE_READ =
  'Give the load role s3:Get* and s3:List* on the bucket and prefix of KINDRED_NEPTUNE_STAGING.';

/** Endings that another try may well cure. */
const PASSING = new Map([
  ['LOAD_COMMITTED_W_WRITE_CONFLICTS', 'It kept conflicting with other writes.'],
  ['LOAD_DATA_DEADLOCK', 'It kept deadlocking with other writes.'],
  ['LOAD_S3_READ_ERROR', "It could not read S3. Check the VPC's S3 endpoint."],
  ['LOAD_UNEXPECTED_ERROR', "See the cluster's events."],
]);

const FINAL = new Map([
  ['LOAD_S3_ACCESS_DENIED_ERROR', LET_ROLE_READ],
  ['LOAD_CANCELLED_BY_USER', 'Someone cancelled it on the cluster.'],
  ['LOAD_CANCELLED_DUE_TO_ERRORS', "See the job's errors."],
  ['LOAD_DATA_FAILED_DUE_TO_FEED_MODIFIED_OR_DELETED', 'Something else changed the staged files.'],
  ['LOAD_FAILED_BECAUSE_DEPENDENCY_NOT_SATISFIED', 'It was made to wait for another load, which failed.'],
  ['LOAD_FAILED_INVALID_REQUEST', 'Run `kindred doctor` to check the staging prefix and the load role.'],
]);

/** Errors that cost one record, while the loader goes on with the rest. */
const REFUSALS = new Map([
  ['PARSING_ERROR', 'a staged row could not be parsed'],
  ['FROM_OR_TO_VERTEX_ARE_MISSING', "an edge's customer or identifier was not there"],
  ['ID_ASSIGNED_TO_MULTIPLE_EDGES', 'another edge has the id of a staged one'],
  ['SINGLE_CARDINALITY_VIOLATION', 'another writer stored a different value meanwhile, which was kept'],
]);

const OUT_OF_MEMORY = 'OUT_OF_MEMORY_ERROR';
const ERROR_CAUSES = new Map([
  ...REFUSALS,
  ['S3_ACCESS_DENIED_ERROR', 'the load role may not read the staged file'],
  ['FILE_MODIFICATION_OR_DELETION_ERROR', 'the staged file was changed during the load'],
  [OUT_OF_MEMORY, 'the writer ran out of memory'],
]);

const [COMPLETED, FAILED] = ['LOAD_COMPLETED', 'LOAD_FAILED'];

export function isActive({ status, feeds }: LoadStatus): boolean {
  // The loader can go on with other files under these.
  if (status === FAILED || status === 'LOAD_COMMITTED_W_WRITE_CONFLICTS')
    return feeds.some((feed) => ACTIVE.includes(feed));
  return ACTIVE.includes(status);
}

/** Real clusters show this for a moment, while they are still loading. */
export function mayYetGoOn({ status }: LoadStatus): boolean {
  return status === FAILED;
}

export function storedEverything({ status, feeds, errorCount }: LoadStatus): boolean {
  return errorCount === 0 && [status, ...feeds].every((each) => each === COMPLETED);
}

export interface Ending {
  /** Why the load failed, with the remedy. Absent if it stored all but the records that it refused. */
  cause?: string;
  worthAnother: boolean;
}

/** `LOAD_FAILED` says little: it is also how a load ends that refused one record. The files and the errors say more. */
export function endingOf(load: LoadStatus | undefined, errors: readonly LoadError[]): Ending {
  if (!load) return { cause: 'Neptune lost track of the bulk load.', worthAnother: true };
  const failure = (status: string, remedy: string, worthAnother: boolean): Ending => ({
    cause: `Neptune's bulk load ended with ${status}. ${remedy}`,
    worthAnother,
  });
  const telling = [load.status, ...load.feeds].filter(
    (each) => each !== COMPLETED && each !== FAILED && !ACTIVE.includes(each),
  );
  // Of mixed files, one that no further try can cure decides.
  const lasting = telling.find((each) => !PASSING.has(each));
  if (lasting) return failure(lasting, FINAL.get(lasting) ?? 'Kindred does not know this status.', false);
  const [passing] = telling;
  if (passing) return failure(passing, PASSING.get(passing) ?? '', true);

  const faults = errors.filter(({ errorCode }) => !REFUSALS.has(errorCode));
  if (faults.length > 0) {
    const mayPass = faults.every(({ errorCode }) => errorCode === OUT_OF_MEMORY);
    return failure(load.status, "See the job's errors.", mayPass);
  }
  const isUnexplained =
    load.errorCount + errors.length === 0 && [load.status, ...load.feeds].includes(FAILED);
  return isUnexplained
    ? failure(FAILED, "It counted no error. See the cluster's events.", true)
    : { worthAnother: false };
}

export function loadFailed(cause: string): Problem {
  return new Problem(502, 'bulk_load_failed', `${cause} ${AGAIN}`);
}

export function describeError({ errorCode }: LoadError): string {
  return `Neptune's loader gave ${errorCode}: ${ERROR_CAUSES.get(errorCode) ?? 'it names no cause'}.`;
}

interface SdkError extends NodeJS.ErrnoException {
  detailedMessage?: string;
  $metadata?: { httpStatusCode?: number };
}

/** A failed call. Without a status, it got no answer. */
export class Refusal extends Error {
  constructor(
    readonly status: number | undefined,
    readonly code: string,
    readonly detail: string,
  ) {
    super(code);
  }

  static from(error: unknown): Refusal {
    if (error instanceof z.ZodError) return new Refusal(502, 'UnreadableReply', '');
    const { $metadata, code, name, detailedMessage, message } = error as SdkError;
    return new Refusal($metadata?.httpStatusCode, code ?? name, detailedMessage ?? message);
  }

  /** A failover, throttling or a full queue: waiting cures it. */
  get passing(): boolean {
    if (this.status === undefined) return !/Credentials|CERT/.test(this.code);
    return (
      [405, 429, 503].includes(this.status) ||
      /Throttling|limit breached/i.test(`${this.code} ${this.detail}`)
    );
  }
}

// These share one code and status, so only the documented texts tell them apart.
const REMEDIES: [RegExp, string][] = [
  [
    /credential for iam_role_arn/i,
    'Attach the load role to the cluster, and let rds.amazonaws.com assume it.',
  ],
  [/bucket not found/i, 'The bucket of KINDRED_NEPTUNE_STAGING does not exist.'],
  [/not in provided region/i, "The bucket of KINDRED_NEPTUNE_STAGING must be in the cluster's region."],
  [/connect to S3 endpoint/i, "Add an S3 gateway endpoint to the cluster's VPC."],
  [/S3 list operation|not exist\/not reachable|Invalid S3/i, LET_ROLE_READ],
  [/read replica/i, "Point KINDRED_GREMLIN_URL at the cluster's endpoint, not at a reader."],
  [/limit breached/i, "The loader's queue is full. Wait for other loads to end."],
];

export function explainRefusal({ status, code, detail }: Refusal): Problem {
  let remedy = REMEDIES.find(([pattern]) => pattern.test(detail))?.[1];
  if (status === 403) {
    remedy ??=
      "Check the clock, and that the service's role has neptune-db:GetEngineStatus, ReadDataViaQuery, StartLoaderJob, " +
      'GetLoaderJobStatus, ListLoaderJobs and CancelLoaderJob.';
  }
  remedy ??= "Check the cluster's state, its security group and the service's AWS credentials.";
  const cause = status === undefined ? 'could not be reached' : `answered with HTTP ${status}`;
  return new Problem(502, 'bulk_load_refused', `Neptune's HTTP API ${cause} (${code}). ${remedy}`);
}
