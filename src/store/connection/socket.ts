import { randomUUID } from 'node:crypto';
import WebSocket from 'ws';
import type { Dialect } from './dialect.js';
import { handshakeFault, late, networkFault, serverFault, stalled, unreadable, unsigned } from './faults.js';
import type { Fault } from './faults.js';
import { readResults, readValue } from './graphson.js';

export interface Endpoint {
  url: string;
  /** Called for each new socket, since a signature lasts only five minutes. */
  headers?: (url: string) => Promise<Record<string, string>>;
}

interface Frame {
  requestId: string | null;
  status: { code: number; message?: string | null; attributes?: unknown };
  result?: { data?: unknown };
}

interface Request {
  id: string;
  message: string;
  rows: unknown[];
  deadline: number;
  timer?: NodeJS.Timeout;
  resolve: (rows: unknown[]) => void;
  reject: (fault: Fault) => void;
}

const MIME_TYPE = 'application/vnd.gremlin-v3.0+json';
const PREFIX = String.fromCharCode(MIME_TYPE.length) + MIME_TYPE;
const PARTIAL_CONTENT = 206;
/** Bounds on how long a peer may be silent before it is pinged, and again before it is given up. */
const MAX_WAIT_MS = { least: 500, most: 15_000 };

/**
 * One WebSocket, running one traversal at a time, so that giving up on it harms no other. The driver's own
 * connection will not do: it cannot be aborted or pinged, and a frame that it cannot parse ends the process.
 */
export class Socket {
  closed = false;
  /** Of the Neptune engine that it leads to. */
  dialect?: Dialect;
  private ws?: WebSocket;
  private request?: Request;
  private awaitingPong = false;

  constructor(
    private readonly endpoint: Endpoint,
    /** When it is to take no more traversals, in epoch milliseconds. */
    readonly retiresAt = Infinity,
  ) {}

  get open(): boolean {
    return this.ws?.readyState === WebSocket.OPEN;
  }

  /** `args` is the request's arguments in GraphSON. Opens the socket on first use. Rejects with a Fault. */
  submit(args: string, deadline: number): Promise<unknown[]> {
    return new Promise((resolve, reject) => {
      const id = randomUUID();
      const message = `${PREFIX}{"requestId":{"@type":"g:UUID","@value":"${id}"},"op":"bytecode","processor":"traversal","args":${args}}`;
      this.request = { id, message, rows: [], deadline, resolve, reject };
      this.awaitingPong = false;
      const patienceMs = Math.min(MAX_WAIT_MS.most, Math.max(MAX_WAIT_MS.least, (deadline - Date.now()) / 4));
      this.watch(this.request, patienceMs);
      if (this.ws) this.ws.send(message, { binary: true });
      else this.connect().catch(() => this.close(unsigned()));
    });
  }

  /** Pings, or closes if the last ping is still unanswered. */
  probe(): void {
    if (this.awaitingPong) return this.close(stalled());
    this.awaitingPong = true;
    if (this.open) this.ws?.ping();
  }

  close(fault: Fault = networkFault()): void {
    this.closed = true;
    this.ws?.terminate();
    this.finish()?.reject(fault);
  }

  private async connect(): Promise<void> {
    const { url, headers } = this.endpoint;
    // Masking guards proxies on the way, and loopback has none. With a mask of zeros, `ws` skips the work.
    const generateMask = url.startsWith('ws://127.0.0.1:') ? (mask: Buffer) => mask.fill(0) : undefined;
    const options = { headers: await headers?.(url), perMessageDeflate: false, maxPayload: 0, generateMask };
    if (this.closed) return;
    const ws = (this.ws = new WebSocket(url, options));
    ws.on('open', () => {
      this.awaitingPong = false;
      if (this.request) ws.send(this.request.message, { binary: true });
    });
    ws.on('message', (data: Buffer) => this.receive(data));
    ws.on('pong', () => (this.awaitingPong = false));
    ws.on('unexpected-response', (_, response) => this.close(handshakeFault(response.statusCode ?? 0)));
    ws.on('error', (error: NodeJS.ErrnoException) => this.close(networkFault(error.code ?? 'BadHandshake')));
    ws.on('close', () => this.close());
  }

  /** A server that is only slow still answers pings. One that does not is left while there is time to retry. */
  private watch(request: Request, patienceMs: number): void {
    const check = (): void => {
      if (this.request !== request) return;
      if (Date.now() >= request.deadline) return this.close(late());
      this.probe();
      if (!this.closed) this.watch(request, patienceMs);
    };
    // Timers run before sockets are read: after a busy spell of our own, the answer may be there already.
    request.timer = setTimeout(
      () => setImmediate(check),
      Math.min(patienceMs, request.deadline - Date.now() + 1),
    );
  }

  private receive(data: Buffer): void {
    const { request } = this;
    this.awaitingPong = false;
    if (!request) return;
    try {
      const { requestId, status, result } = JSON.parse(data.toString()) as Frame;
      // A server that could not parse a request does not know its id.
      if (requestId && readValue(requestId) !== request.id) return;
      if (status.code >= 300) {
        const attributes = readValue(status.attributes);
        const exceptions: unknown = attributes instanceof Map ? attributes.get('exceptions') : undefined;
        const names = Array.isArray(exceptions) ? exceptions.map(String) : [];
        const fault = serverFault(status.code, status.message ?? '', names);
        return requestId ? this.finish()?.reject(fault) : this.close(fault);
      }
      if (!requestId || !(status.code >= 200)) return this.close(unreadable());
      readResults(result?.data, request.rows);
      if (status.code !== PARTIAL_CONTENT) this.finish()?.resolve(request.rows);
    } catch {
      this.close(unreadable());
    }
  }

  private finish(): Request | undefined {
    const { request } = this;
    this.request = undefined;
    clearTimeout(request?.timer);
    return request;
  }
}
