import { randomUUID } from 'node:crypto';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { createGunzip, gzip } from 'node:zlib';
import { parse } from 'csv-parse';
import { childOf, parseLocation, urlOf } from '../files/location.js';
import type { Location } from '../files/location.js';
import { Storage } from '../files/storage.js';

const SUFFIX = '.csv.gz';
const compress = promisify(gzip);

/** The files of one bulk load. They hold personal data, so they stay only until that load is dealt with. */
export class StagedRun {
  /** Ends in `/`, since the loader takes a source as a plain prefix. */
  readonly source: string;

  constructor(
    private readonly storage: Storage,
    private readonly folder: Location,
  ) {
    this.source = `${urlOf(folder)}/`;
  }

  /** Leaves out a table with no rows: what the loader makes of an empty file is not documented. */
  async write(tables: Record<string, string>, signal?: AbortSignal): Promise<void> {
    for (const [name, text] of Object.entries(tables)) {
      if (text) await this.storage.write(childOf(this.folder, name + SUFFIX), await compress(text), signal);
    }
  }

  /** A column of a table, if that was staged. */
  async column(table: string, header: string): Promise<string[]> {
    const file = (await this.storage.list(this.folder)).find(({ name }) => name === table + SUFFIX);
    if (!file) return [];
    const values: string[] = [];
    const collect = async (rows: AsyncIterable<Record<string, string>>): Promise<void> => {
      for await (const row of rows) values.push(row[header] ?? '');
    };
    await pipeline(this.storage.read(file.location), createGunzip(), parse({ columns: true }), collect);
    return values;
  }

  remove(): Promise<void> {
    return this.storage.remove(this.folder);
  }
}

/** `<prefix>/<owner>/<run>/<table>.csv.gz`. What is there is all the state that a resumed job needs. */
export class Staging {
  private readonly storage: Storage;
  private readonly root: Location;

  constructor(prefix: string) {
    this.storage = new Storage([prefix]);
    this.root = parseLocation(prefix) as Location;
  }

  /** Under a name that was never loaded, so that the loader can take no file for one that it has seen. */
  newRun(owner: string): StagedRun {
    return this.run(owner, randomUUID());
  }

  async runsOf(owner: string): Promise<StagedRun[]> {
    const files = await this.storage.list(childOf(this.root, owner));
    const names = new Set(files.map(({ name }) => name.slice(0, name.indexOf('/'))));
    return [...names].map((name) => this.run(owner, name));
  }

  private run(owner: string, name: string): StagedRun {
    return new StagedRun(this.storage, childOf(this.root, `${owner}/${name}`));
  }
}
