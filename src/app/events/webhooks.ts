// Each webhook gets the feed in order. Its record in the graph says how far it has got, and who may send next.
import { Webhook as Signer } from 'standardwebhooks';
import { VERSION } from '../../adapters/runtime/package.js';
import { readEvents, readExtent } from '../../store/feed.js';
import type { PlacedEvent } from '../../store/feed.js';
import type { Graph } from '../../store/graph.js';
import { readRevised, swapRecords } from '../../store/revisions.js';
import type { Revised } from '../../store/revisions.js';
import type { Context } from '../contract/context.js';
import type { Webhook } from '../contract/settings.js';
import type { PeriodicTask } from '../jobs/periodic.js';
import { extendFeed } from './feed.js';
import { presentEvent } from './schemas.js';

interface Progress {
  /** The place of the last event that the receiver took. */
  delivered: number;
  /** In a row. */
  failures: number;
  /** No instance starts sending before this: one is at it, or the receiver is being given time. */
  notBefore: number;
}

const POLL_MS = 500;
const EVENTS_PER_READ = 100;
const FIRST_WAIT_MS = 1000;
const MAX_WAIT_MS = 300_000;
/** A lease outlasts a request, with time to note its outcome. */
const LEASE_IN_TIMEOUTS = 1.5;

export async function readProgress(graph: Graph, name: string): Promise<Revised<Progress>> {
  const [stored] = await readRevised<Progress>(graph, 'webhook', [name]);
  return stored ?? { kind: 'webhook', id: name, at: 0, body: { delivered: 0, failures: 0, notBefore: 0 } };
}

export async function readBacklog(graph: Graph, name: string): Promise<number> {
  const { delivered } = (await readProgress(graph, name)).body;
  const { first, last } = await readExtent(graph);
  return last - Math.max(delivered, first - 1);
}

export function backOffMs(failures: number): number {
  return Math.min(MAX_WAIT_MS, FIRST_WAIT_MS * 2 ** (failures - 1)) * (1 - Math.random() / 4);
}

/** Resolves to why the receiver did not take the event, or to undefined if it did. */
async function send(
  { url, secrets }: Webhook,
  event: PlacedEvent,
  timeoutMs: number,
  stopping: AbortSignal,
): Promise<string | undefined> {
  const data = presentEvent(event);
  const body = JSON.stringify({ type: data.type, timestamp: data.at, data });
  const now = new Date();
  const headers = {
    'content-type': 'application/json',
    'user-agent': `Kindred/${VERSION}`,
    'webhook-id': data.id,
    'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
    'webhook-signature': secrets.map((secret) => new Signer(secret).sign(data.id, now, body)).join(' '),
  };
  // Node 20's AbortSignal.any leaks on a long-lived signal, and can lose a timeout to the garbage collector.
  const request = new AbortController();
  const abort = (): void => request.abort();
  const timer = setTimeout(abort, timeoutMs);
  stopping.addEventListener('abort', abort);
  try {
    // A redirect would let the receiver choose an address that the settings do not name.
    const reply = await fetch(url, {
      method: 'POST',
      headers,
      body,
      redirect: 'manual',
      signal: request.signal,
    });
    await reply.body?.cancel().catch(() => undefined);
    return reply.ok ? undefined : `status ${reply.status}`;
  } catch (error) {
    const { cause } = error as { cause?: { code?: string } };
    return request.signal.aborted ? 'timeout' : (cause?.code ?? 'unreachable');
  } finally {
    clearTimeout(timer);
    stopping.removeEventListener('abort', abort);
  }
}

/** Sends some of what is due. Resolves to whether more may be. */
async function deliver(context: Context, webhook: Webhook, stopping: AbortSignal): Promise<boolean> {
  const { graph, settings } = context;
  const log = context.log.child({ webhook: webhook.name });
  let progress = await readProgress(graph, webhook.name);
  const { delivered, notBefore } = progress.body;
  // Even while the receiver is away, so that its backlog can be counted.
  const { first, last } = await extendFeed(context, delivered + EVENTS_PER_READ);
  const from = Math.max(first, delivered + 1);
  if (from > last || notBefore > Date.now()) return false;

  /** False if another instance has taken over. */
  const save = async (change: Partial<Progress>): Promise<boolean> => {
    const next = { ...progress, body: { ...progress.body, ...change } };
    progress = { ...next, revision: await swapRecords(graph, [next]) };
    return progress.revision !== undefined;
  };
  const lease = (): number => Date.now() + LEASE_IN_TIMEOUTS * settings.webhookTimeoutMs;
  if (!(await save({ notBefore: lease() }))) return false;
  for (const event of await readEvents(graph, from, Math.min(EVENTS_PER_READ, last - from + 1))) {
    if (stopping.aborted) break;
    const failure = await send(webhook, event, settings.webhookTimeoutMs, stopping);
    if (failure && stopping.aborted) break;
    context.events.emit('webhook_sent', { webhook: webhook.name, outcome: failure ? 'failed' : 'delivered' });
    if (failure) {
      const failures = progress.body.failures + 1;
      log.warn({ event: event.id, failure, failures }, 'webhook not delivered');
      await save({ failures, notBefore: Date.now() + backOffMs(failures) });
      return false;
    }
    if (!(await save({ delivered: event.body.sequence, failures: 0, notBefore: lease() }))) return false;
  }
  return save({ notBefore: 0 });
}

/** A task for each, so that a dead receiver holds up no other. */
export function webhookTask(webhook: Webhook): PeriodicTask {
  return {
    name: `webhook ${webhook.name}`,
    everyMs: POLL_MS,
    async run(context, signal) {
      while (!signal.aborted && (await deliver(context, webhook, signal)));
    },
  };
}
