import { setTimeout as sleep } from 'node:timers/promises';
import { type Dialect, dialectOf } from './dialect.js';
import { Fault, late, queueFull, shutDown } from './faults.js';
import { Socket } from './socket.js';
import type { Endpoint } from './socket.js';
import type { PoolState } from './types.js';

export interface PoolOptions extends Endpoint {
  size: number;
  queueLimit: number;
  keepAliveMs: number;
  maxAgeMs?: number;
  /** Given for Neptune. */
  versionAt?: (url: string) => Promise<string | undefined>;
}

interface Waiter {
  resolve: (socket: Socket) => void;
  reject: (fault: Fault) => void;
  timer: NodeJS.Timeout;
}

/** Sockets to one endpoint, opened as they are needed, and a bounded queue for them. */
export class Pool {
  private idle: Socket[] = [];
  private readonly busy = new Set<Socket>();
  /** Busy sockets that are not to be used again. */
  private readonly retired = new WeakSet<Socket>();
  private readonly queue = new Set<Waiter>();
  private readonly keepAlive: NodeJS.Timeout;
  private closed = false;

  constructor(
    private readonly role: PoolState['role'],
    private readonly options: PoolOptions,
  ) {
    this.keepAlive = setInterval(() => this.idle.forEach((socket) => socket.probe()), options.keepAliveMs);
    this.keepAlive.unref();
  }

  /** `args` is called once there is a socket, so that it can say how much time is left. */
  async submit(args: (dialect?: Dialect) => string, deadline: number): Promise<unknown[]> {
    if (this.closed) throw shutDown();
    const socket = this.busy.size < this.options.size ? this.take() : await this.wait(deadline);
    try {
      if (this.options.versionAt) socket.dialect ??= await this.askDialect(deadline);
      if (this.closed) throw shutDown();
      if (Date.now() >= deadline) throw late();
      const text = args(socket.dialect);
      // Building takes time too, and the graph should not be set work that nobody waits for.
      if (Date.now() >= deadline) throw late();
      return await socket.submit(text, deadline);
    } catch (error) {
      if (error instanceof Fault && error.stale && !this.retired.has(socket)) this.retireAll();
      throw error;
    } finally {
      this.release(socket);
    }
  }

  state(): PoolState {
    const open = [...this.idle, ...this.busy].filter((socket) => socket.open).length;
    return { role: this.role, open, busy: this.busy.size, queued: this.queue.size };
  }

  close(): void {
    this.closed = true;
    clearInterval(this.keepAlive);
    for (const waiter of this.queue) this.dequeue(waiter).reject(shutDown());
    for (const socket of [...this.idle.splice(0), ...this.busy]) socket.close(shutDown());
  }

  private take(): Socket {
    const { maxAgeMs = Infinity } = this.options;
    let socket = this.idle.pop();
    for (; socket && (!socket.open || Date.now() >= socket.retiresAt); socket = this.idle.pop())
      socket.close();
    // Ages differ, so that sockets that were opened together are not all replaced together.
    socket ??= new Socket(this.options, Date.now() + maxAgeMs * (1 - Math.random() / 4));
    this.busy.add(socket);
    return socket;
  }

  /** Leaves most of the time to the traversal. */
  private async askDialect(deadline: number): Promise<Dialect> {
    const patience = sleep(Math.max(0, deadline - Date.now()) / 4, undefined, { ref: false });
    return dialectOf(await Promise.race([this.options.versionAt?.(this.options.url), patience]));
  }

  private wait(deadline: number): Promise<Socket> {
    if (this.queue.size >= this.options.queueLimit) throw queueFull();
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => this.dequeue(waiter).reject(late()), deadline - Date.now());
      const waiter = { resolve, reject, timer };
      this.queue.add(waiter);
    });
  }

  private dequeue(waiter: Waiter): Waiter {
    clearTimeout(waiter.timer);
    this.queue.delete(waiter);
    return waiter;
  }

  private release(socket: Socket): void {
    this.busy.delete(socket);
    if (this.retired.has(socket)) socket.close();
    else if (socket.open) this.idle.push(socket);
    const [next] = this.queue;
    if (next) this.dequeue(next).resolve(this.take());
  }

  /** After a failover or a dead route, what is true of one socket is true of all that are as old. */
  private retireAll(): void {
    for (const socket of this.idle) socket.close();
    this.idle = [];
    for (const socket of this.busy) this.retired.add(socket);
  }
}
