import {
  endingOf,
  explainRefusal,
  isActive,
  loadStatus,
  Refusal,
  storedEverything,
} from '../../src/adapters/neptune/replies.js';

const loadWith = (status, feeds = [status], insertErrors = 0) =>
  loadStatus.parse({
    overallStatus: { fullUri: 's3://b/k/', status, insertErrors },
    feedCount: feeds.map((feed) => ({ [feed]: 1 })),
  });

function fateOf(load, errors = []) {
  if (isActive(load)) return 'wait';
  const { cause, worthAnother } = endingOf(load, errors);
  expect(cause ?? '').not.toContain('does not know');
  return cause === undefined ? 'done' : worthAnother ? 'again' : 'fail';
}

test.each([
  ['NOT_STARTED', 'wait'],
  ['IN_QUEUE', 'wait'],
  ['IN_PROGRESS', 'wait'],
  ['COMPLETED', 'done'],
  ['COMMITTED_W_WRITE_CONFLICTS', 'again'],
  ['DATA_DEADLOCK', 'again'],
  ['S3_READ_ERROR', 'again'],
  ['UNEXPECTED_ERROR', 'again'],
  ['CANCELLED_BY_USER', 'fail'],
  ['CANCELLED_DUE_TO_ERRORS', 'fail'],
  ['FAILED', 'again'],
  ['S3_ACCESS_DENIED_ERROR', 'fail'],
  ['DATA_FAILED_DUE_TO_FEED_MODIFIED_OR_DELETED', 'fail'],
  ['FAILED_BECAUSE_DEPENDENCY_NOT_SATISFIED', 'fail'],
  ['FAILED_INVALID_REQUEST', 'fail'],
])('LOAD_%s means %s', (status, fate) => {
  expect(fateOf(loadWith(`LOAD_${status}`))).toBe(fate);
});

test.each([
  ['FAILED', 'COMPLETED FAILED', 'FROM_OR_TO_VERTEX_ARE_MISSING', 'done'],
  ['FAILED', 'FAILED', 'PARSING_ERROR SINGLE_CARDINALITY_VIOLATION', 'done'],
  ['COMPLETED', 'COMPLETED', 'PARSING_ERROR', 'done'],
  ['FAILED', 'FAILED IN_PROGRESS', 'PARSING_ERROR', 'wait'],
  ['FAILED', 'FAILED NOT_STARTED', '', 'wait'],
  ['FAILED', 'FAILED DATA_DEADLOCK', 'PARSING_ERROR', 'again'],
  ['FAILED', 'FAILED', 'PARSING_ERROR OUT_OF_MEMORY_ERROR', 'again'],
  ['COMPLETED', 'COMPLETED S3_READ_ERROR', '', 'again'],
  ['COMPLETED', 'COMPLETED FAILED', '', 'again'],
  ['FAILED', 'DATA_DEADLOCK S3_ACCESS_DENIED_ERROR', '', 'fail'],
  ['FAILED', 'FAILED', 'PARSING_ERROR INTERNAL_ERROR', 'fail'],
  ['CANCELLED_BY_USER', 'COMPLETED NOT_STARTED', '', 'fail'],
])('%s with the files %s and the errors [%s] means %s', (status, feeds, codes, fate) => {
  const errors = codes
    .split(' ')
    .filter(Boolean)
    .map((errorCode) => ({ errorCode }));
  const load = loadWith(
    `LOAD_${status}`,
    feeds.split(' ').map((feed) => `LOAD_${feed}`),
    errors.length,
  );
  expect([fateOf(load, errors), storedEverything(load)]).toEqual([fate, false]);
});

test('conflicts that are still being resolved are waited for, and a status of the future is no success', () => {
  expect(fateOf(loadWith('LOAD_COMMITTED_W_WRITE_CONFLICTS', ['LOAD_IN_PROGRESS']))).toBe('wait');
  expect(endingOf(loadWith('LOAD_NEW'), []).cause).toContain('LOAD_NEW');
});

test.each([
  [400, "Couldn't find the AWS credential for iam_role_arn", /Attach the load role/, false],
  [400, 'S3 bucket not found for source', /does not exist/, false],
  [400, 'The source s3://b/k/ does not exist/not reachable', /s3:Get\* and s3:List\*/, false],
  [500, 'Unable to connect to S3 endpoint. Provided source = s3://b/k/', /gateway endpoint/, false],
  [400, 'Bucket is not in provided Region (eu-west-1)', /cluster's region/, false],
  [400, 'Unable to perform S3 list operation', /s3:Get\* and s3:List\*/, false],
  [400, 'Invalid S3 access key', /load role/, false],
  [405, 'Start new load operation not permitted on a read replica instance', /not at a reader/, true],
  [400, 'Max concurrent load limit breached', /queue is full/, true],
  [403, 'You do not have sufficient access to perform this action.', /StartLoaderJob/, false],
])('HTTP %i "%s" has its remedy', (status, text, remedy, isWaitedOut) => {
  const refusal = new Refusal(status, 'SomeException', text);
  expect(explainRefusal(refusal).message).toMatch(remedy);
  expect(refusal.passing).toBe(isWaitedOut);
});
