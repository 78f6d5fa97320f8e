import http from 'node:http';
import https from 'node:https';
import { json } from 'node:stream/consumers';

type Signer = (url: string) => Promise<Record<string, string>>;

const STATUS_TIMEOUT_MS = 1000;
/** Sockets that open together share an answer. No upgrade of an engine is this quick. */
const SHARED_FOR_MS = 5000;

/** Takes versions as Neptune gives them, such as `1.4.8.0.R1`. */
export function isEngineFrom(version: string, first: string): boolean {
  return version.replace(/^Patch-/, '').localeCompare(first, 'en', { numeric: true }) >= 0;
}

async function askVersion(endpoint: string, sign?: Signer): Promise<string | undefined> {
  const url = new URL('/status', endpoint.replace(/^ws/, 'http'));
  const options = {
    headers: await sign?.(url.href),
    agent: false,
    signal: AbortSignal.timeout(STATUS_TIMEOUT_MS),
  };
  const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
    (url.protocol === 'https:' ? https : http).get(url, options, resolve).on('error', reject);
  });
  const { dbEngineVersion } = (await json(response)) as { dbEngineVersion?: unknown };
  return typeof dbEngineVersion === 'string' ? dbEngineVersion : undefined;
}

/** Gives the version of the engine behind a Gremlin endpoint, or undefined if it does not say. */
export function engineVersions(sign?: Signer): (endpoint: string) => Promise<string | undefined> {
  const asked = new Map<string, { at: number; version: Promise<string | undefined> }>();
  return (endpoint) => {
    let last = asked.get(endpoint);
    if (!last || Date.now() - last.at > SHARED_FOR_MS) {
      last = { at: Date.now(), version: askVersion(endpoint, sign).catch(() => undefined) };
      asked.set(endpoint, last);
    }
    return last.version;
  };
}
