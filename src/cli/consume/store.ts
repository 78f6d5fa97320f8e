import { isUtf8 } from 'node:buffer';
import type { Logger } from 'pino';
import type { DeadLetter } from '../../adapters/kafka/dead-letters.js';
import type { Message } from '../../adapters/kafka/fetch.js';
import { backOff } from '../../adapters/runtime/back-off.js';
import { describeFault } from '../../adapters/runtime/log.js';
import type { Result } from '../../app/payments/schemas.js';
import { KindredError } from '../../client/index.js';
import { SetupError } from '../../domain/common/problem.js';
import { JsonFault, parseJson } from '../../http/json.js';
import { GraphError } from '../../store/connection/types.js';
import type { PaymentHost } from './host.js';
import type { Progress } from './progress.js';

interface Storing {
  host: Pick<PaymentHost, 'accept'>;
  progress: Pick<Progress, 'count' | 'isWaiting'>;
  log: Logger;
  signal: AbortSignal;
}

type Parsed = { message: Message; payment: unknown };

/** A zero and a schema's id, which Schema Registry's serializers put first. */
const SCHEMA_HEADER_BYTES = 5;
const FAULT_TRIES = 3;

async function parse(message: Message): Promise<Parsed | DeadLetter> {
  const refuse = (why: string): DeadLetter => ({
    message,
    code: 'invalid_json',
    cause: `The message ${why}.`,
  });
  let bytes = message.value;
  if (!bytes?.length) return refuse('is empty');
  if (bytes[0] === 0) {
    bytes = bytes.subarray(SCHEMA_HEADER_BYTES);
    if (bytes.toString('latin1', 0, 1) !== '{')
      return refuse('is binary, such as Avro or Protobuf, and not JSON');
  }
  if (!isUtf8(bytes)) return refuse('is not valid UTF-8');
  try {
    // The decoder drops a byte order mark.
    const payment = await parseJson(new TextDecoder().decode(bytes));
    const isObject = typeof payment === 'object' && payment !== null && !Array.isArray(payment);
    return isObject ? { message, payment } : refuse('must be one payment, as a JSON object');
  } catch (error) {
    if (error instanceof JsonFault) return refuse(error.message);
    throw error;
  }
}

/** Whether the graph or the service is to blame, and not what was sent. */
function isOutage(error: unknown): error is Error {
  if (!(error instanceof KindredError)) return error instanceof GraphError;
  return error.code !== 'internal_error' && error.status !== 400 && error.status !== 413;
}

/** Waits out an outage, however long. */
async function acceptPatiently(payments: unknown[], storing: Storing): Promise<Result[]> {
  const { host, progress, log, signal } = storing;
  for (let [failures, faults] = [0, 0]; ; failures++) {
    try {
      const results = await host.accept(payments);
      if (progress.isWaiting) log.info('payments are being stored again');
      progress.isWaiting = false;
      return results;
    } catch (error) {
      if (isOutage(error)) {
        progress.isWaiting = true;
        log.warn({ cause: error.message }, 'waiting to store payments');
      } else if (error instanceof SetupError || payments.length > 1 || ++faults === FAULT_TRIES) throw error;
      await backOff(failures, signal);
      signal.throwIfAborted();
    }
  }
}

/** A batch that fails as a whole is halved, until the message that fails it is alone. */
async function storeParsed(batch: Parsed[], storing: Storing): Promise<DeadLetter[]> {
  const [first] = batch;
  if (!first) return [];
  let results: Result[];
  try {
    results = await acceptPatiently(
      batch.map(({ payment }) => payment),
      storing,
    );
  } catch (error) {
    if (error instanceof SetupError || storing.signal.aborted) throw error;
    if (batch.length > 1) {
      const half = batch.length >> 1;
      const earlier = await storeParsed(batch.slice(0, half), storing);
      return [...earlier, ...(await storeParsed(batch.slice(half), storing))];
    }
    const isKnown = error instanceof KindredError;
    if (!isKnown) storing.log.error(describeFault(error), 'a payment met a fault');
    const cause = isKnown ? error.message : "Kindred met a fault. The consumer's log has it.";
    return [{ message: first.message, code: 'failed', cause }];
  }
  return batch.flatMap(({ message }, index) => {
    const { outcome, errors = [] } = results[index] as Result;
    if (outcome === 'rejected' || outcome === 'conflict')
      return {
        message,
        code: outcome,
        cause: errors.map((each) => `${each.field} ${each.message}`).join('; '),
      };
    storing.progress.count(outcome);
    return [];
  });
}

/** Stores a payment from each message, and resolves to the dead letters of the rest. */
export async function storeMessages(messages: Message[], storing: Storing): Promise<DeadLetter[]> {
  const parsed: (Parsed | DeadLetter)[] = [];
  for (const message of messages) parsed.push(await parse(message));
  const refused = await storeParsed(
    parsed.filter((each) => 'payment' in each),
    storing,
  );
  const letters = [...parsed.filter((each) => 'code' in each), ...refused];
  letters.sort((a, b) => Number(a.message.offset - b.message.offset));
  const [first] = letters;
  if (first) {
    const { message, code, cause } = first;
    storing.progress.count('dead_letter', letters.length);
    storing.log.warn(
      { count: letters.length, partition: message.partition, offset: Number(message.offset), code, cause },
      'messages go to the dead-letter topic',
    );
  }
  return letters;
}
