// What an analysis has read of the graph is kept until the job ends, so that a resumed one reads only the rest.
import { mkdir } from 'node:fs/promises';
import { jobScratch } from '../../adapters/duckdb/duckdb.js';
import { childOf, type Location, parseLocation } from '../../adapters/files/location.js';
import { Storage } from '../../adapters/files/storage.js';
import { yieldToEventLoop } from '../../adapters/runtime/event-loop.js';
import type { Context } from '../contract/context.js';

/** A smaller graph is read again sooner than it is saved. */
const ROWS_PER_PART = 2000;

export interface Page<Item> {
  items: Item[];
  /** All the buckets before this one have been given. */
  bucket: number;
}

export interface Scan<Item> {
  name: string;
  buckets: number;
  read(from: number, to: number): AsyncIterable<Page<Item>>;
  /** Whether they name someone who has been erased since they were saved. */
  areStale(items: Item[]): Promise<boolean>;
}

/** `<scan>/<from>-<to>`, a line of JSON for each page. In the staging prefix any instance finds them. */
export class Spool {
  private readonly storage = new Storage('anywhere');
  private readonly folder: Location;

  constructor(
    private readonly context: Pick<Context, 'settings' | 'log'>,
    private readonly job: string,
  ) {
    const { staging } = context.settings.neptune;
    this.folder = staging
      ? childOf(parseLocation(staging) as Location, job)
      : { scheme: 'file', path: jobScratch(job) };
  }

  async *pages<Item>(scan: Scan<Item>, onSaved: () => void): AsyncGenerator<Page<Item>> {
    let from = 0;
    for (const part of await this.partsOf(scan.name)) {
      // An instance that had lost the job may have cut its parts elsewhere.
      if (part.from !== from) continue;
      const saved = await this.restore(scan, part.location);
      for await (const page of saved ?? scan.read(from, part.to)) {
        yield page;
        await yieldToEventLoop();
      }
      from = part.to;
    }

    let [lines, rows, last] = ['', 0, from];
    const save = async (to: number): Promise<void> => {
      if (await this.save(`${scan.name}/${from}-${to}`, lines)) onSaved();
      [from, lines, rows] = [to, '', 0];
    };
    for await (const page of scan.read(from, scan.buckets)) {
      if (rows >= ROWS_PER_PART && page.bucket > last) await save(page.bucket);
      lines += `${JSON.stringify(page)}\n`;
      rows += page.items.length;
      last = page.bucket;
      yield page;
    }
    if (from > 0 && rows > 0) await save(scan.buckets);
  }

  remove(): Promise<void> {
    return this.storage.remove(this.folder);
  }

  private async partsOf(name: string): Promise<{ from: number; to: number; location: Location }[]> {
    const files = await this.storage.list(childOf(this.folder, name)).catch(() => []);
    return files
      .flatMap(({ name, location }) => {
        const [, from, to] = /^(\d+)-(\d+)$/.exec(name) ?? [];
        return from ? { from: Number(from), to: Number(to), location } : [];
      })
      .sort((a, b) => a.from - b.from);
  }

  /** Undefined if the part must be read from the graph again. */
  private async restore<Item>(scan: Scan<Item>, location: Location): Promise<Page<Item>[] | undefined> {
    const pages = await this.storage
      .readAll(location)
      .then((bytes) => bytes.toString().trimEnd().split('\n'))
      .then((lines) => lines.map((line) => JSON.parse(line) as Page<Item>))
      .catch(() => undefined);
    for (const { items } of pages ?? []) if (await scan.areStale(items)) return undefined;
    return pages;
  }

  /** The analysis needs no part, so it goes on without one that cannot be saved. */
  private async save(name: string, lines: string): Promise<boolean> {
    try {
      if (this.folder.scheme === 'file') await mkdir(this.folder.path, { recursive: true, mode: 0o700 });
      return await this.storage.create(childOf(this.folder, name), lines);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      this.context.log.warn({ job: this.job, code }, 'analysis could not save what it had read');
      return false;
    }
  }
}
