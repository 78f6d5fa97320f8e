import type { Logger } from 'pino';
import type { Context } from '../../app/contract/context.js';
import type { Settings } from '../../app/contract/settings.js';
import { acceptMessages } from '../../app/payments/accept.js';
import type { Result } from '../../app/payments/schemas.js';
import { createClient, KindredError } from '../../client/index.js';
import type { PaymentMessage } from '../../client/index.js';
import { SetupError } from '../../domain/common/problem.js';
import { findService } from '../announcement.js';
import { namesRemoteGraph } from '../settings.js';

/** What stores the payments: a service, or this process. */
export interface PaymentHost {
  accept(payments: unknown[]): Promise<Result[]>;
  /** Resolves if the local graph has died and cannot be started again. */
  lost?: Promise<SetupError | undefined>;
  close(): Promise<void>;
}

const REPLY_WITHIN_MS = 120_000;

/** `locate` is asked before each request, since a local service may come back on another port. */
function serviceHost(locate: () => Promise<string>, { apiKeys }: Settings): PaymentHost {
  const apiKey = (
    apiKeys.find(({ role }) => role === 'checkout') ?? apiKeys.find(({ role }) => role === 'ops')
  )?.secret;
  return {
    async accept(payments) {
      const baseUrl = await locate();
      const client = createClient({ baseUrl, apiKey, timeoutMs: REPLY_WITHIN_MS, retries: 0 });
      try {
        return (await client.recordPayments(payments as PaymentMessage[])).results;
      } catch (error) {
        const { status } = error instanceof KindredError ? error : { status: undefined };
        if (status === 401 || status === 403)
          throw new SetupError(
            "The service wants a checkout or ops key. Set KINDRED_API_KEYS to one of the service's.",
          );
        if (status === 404 || status === 405) throw new SetupError(`${baseUrl} is not a Kindred service.`);
        throw error;
      }
    },
    close: () => Promise.resolve(),
  };
}

const acceptIn =
  (context: Context): PaymentHost['accept'] =>
  async (payments) =>
    (await acceptMessages(context, payments)).results;

export async function openHost(
  url: string | undefined,
  settings: Settings,
  log: Logger,
): Promise<PaymentHost> {
  if (url !== undefined) return serviceHost(() => Promise.resolve(url), settings);
  if (namesRemoteGraph(settings)) {
    const { context, close } = await (await import('../wire.js')).openContext(settings, { log });
    return { accept: acceptIn(context), close };
  }
  let found = await findService(settings);
  if (found !== undefined) {
    log.info({ url: found }, 'storing through the service that holds the data folder');
    return serviceHost(async () => (found = (await findService(settings)) ?? found) as string, settings);
  }
  // A local graph answers only its own service, so others could not reach it for as long as this runs.
  const service = await (await import('../service.js')).startService(settings, { log });
  log.info({ url: service.url }, `Kindred is listening on ${service.url}`);
  return { accept: acceptIn(service.context), lost: service.lost, close: () => service.stop() };
}
