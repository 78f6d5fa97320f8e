import { availableParallelism } from 'node:os';
import type { DuckDBAppender, DuckDBConnection } from '@duckdb/node-api';
import { Problem } from '../../domain/common/problem.js';
import { threadsWithin } from '../runtime/memory.js';
import { openDuckDb } from './duckdb.js';
import type { DuckDb } from './duckdb.js';

export interface WorkbenchOptions {
  /** Past this, DuckDB spills to the temporary folder. */
  memoryMb: number;
  threads?: number;
  signal?: AbortSignal;
}

/** A number is cast to its column's type. */
export type Cell = string | number | boolean | undefined;

/** Pieces of up to 500 bytes then take a quarter of the memory. */
const PIECES_PER_MB = 500;
/** Small enough that the service answers requests between pages. */
const ROWS_PER_PAGE = 2048;
const ROWS_PER_TASK = 256;
const TASKS_PER_READ = 32;

/** The temporary database in which one analysis or load does its table work. */
export class Workbench {
  private readonly appenders = new Map<string, DuckDBAppender>();

  private constructor(
    private readonly database: DuckDb,
    private readonly memoryMb: number,
    readonly signal?: AbortSignal,
  ) {}

  static async use<Result>(
    { memoryMb, threads = availableParallelism(), signal }: WorkbenchOptions,
    work: (bench: Workbench) => Promise<Result>,
  ): Promise<Result> {
    const affordable = threadsWithin(memoryMb, threads);
    const database = await openDuckDb({ memoryLimitMb: memoryMb, threads: affordable, signal });
    const bench = new Workbench(database, memoryMb, signal);
    try {
      await bench.run("SET TimeZone = 'UTC'");
      return await work(bench);
    } catch (error) {
      signal?.throwIfAborted();
      throw explained(error, memoryMb);
    } finally {
      await database.close();
    }
  }

  get connection(): DuckDBConnection {
    return this.database.connection;
  }

  get folder(): string {
    return this.database.folder;
  }

  async run(statements: string): Promise<void> {
    this.signal?.throwIfAborted();
    await this.connection.run(statements);
  }

  /**
   * Runs all but the last statement of a script, and gives that one. DuckDB spills a large join, grouping
   * or sort, but several in one query can starve each other, so the big tables are made in steps.
   */
  async lastQuery(script: string): Promise<string> {
    const end = script.lastIndexOf(';\n') + 1;
    if (end > 0) await this.run(script.slice(0, end));
    return script.slice(end);
  }

  /**
   * Makes a table by a script that makes `pieces`, and whose last query gathers them into lists or texts. DuckDB
   * cannot spill those, so that query is run on a slice at a time, which has all the pieces that agree in `key`.
   */
  async gather(table: string, key: string, script: string): Promise<void> {
    const query = await this.lastQuery(script);
    const slices = Math.ceil((await this.count('pieces')) / (this.memoryMb * PIECES_PER_MB));
    if (slices <= 1) return this.run(`CREATE OR REPLACE TABLE ${table} AS ${query};\nDROP TABLE pieces`);
    await this.run(`
      CREATE TABLE sliced AS SELECT *, hash(${key}) % ${slices} AS slice FROM pieces ORDER BY slice;
      DROP TABLE pieces`);
    for (let slice = 0; slice < slices; slice++) {
      await this.run(`
        ${slice === 0 ? `CREATE OR REPLACE TABLE ${table} AS` : `INSERT INTO ${table}`}
        WITH pieces AS (SELECT * EXCLUDE (slice) FROM sliced WHERE slice = ${slice}) ${query}`);
    }
    await this.run('DROP TABLE sliced');
  }

  /** A small result. It travels as one JSON text, which is several times quicker than cell by cell. */
  async rows<Row>(query: string): Promise<Row[]> {
    this.signal?.throwIfAborted();
    const result = await this.connection.runAndReadAll(`
      SELECT to_json(list(entry ORDER BY turn))
      FROM (SELECT entry, row_number() OVER () AS turn FROM (${query}\n) AS entry)`);
    return (JSON.parse(result.value(0, 0) as string) as Row[] | null) ?? [];
  }

  /** The first column of a small result. */
  async texts(query: string): Promise<string[]> {
    this.signal?.throwIfAborted();
    return ((await this.connection.runAndReadAll(query)).getColumns()[0] ?? []) as string[];
  }

  async count(table: string): Promise<number> {
    const result = await this.connection.runAndReadAll(`SELECT count(*) FROM ${table}`);
    return Number(result.value(0, 0));
  }

  /** A result of any size, in order. It is set aside first, since a stream would end at the next append. */
  async *pages<Row>(query: string): AsyncGenerator<Row[]> {
    await this.run(`CREATE TABLE paged AS ${query}`);
    const total = await this.count('paged');
    for (let from = 0; from < total; from += ROWS_PER_PAGE) {
      yield await this.rows<Row>(`FROM paged WHERE rowid >= ${from} AND rowid < ${from + ROWS_PER_PAGE}`);
    }
    await this.run('DROP TABLE paged');
  }

  /** A column of JSON texts of any size, in no order, as short JSON lists that a worker can parse. */
  async *jsonPages(query: string): AsyncGenerator<string> {
    await this.run(`CREATE TABLE json_paged AS FROM (${query}\n) AS result(json)`);
    const total = await this.count('json_paged');
    const step = ROWS_PER_TASK * TASKS_PER_READ;
    for (let from = 0; from < total; from += step) {
      yield* await this.texts(`
        SELECT '[' || string_agg(json, ',') || ']' FROM json_paged
        WHERE rowid >= ${from} AND rowid < ${from + step} GROUP BY rowid // ${ROWS_PER_TASK}`);
    }
    await this.run('DROP TABLE json_paged');
  }

  /** Hands over each run of rows that agree in `key`, by which the query is ordered. */
  async eachGroup<Row>(query: string, key: keyof Row, take: (rows: [Row, ...Row[]]) => void): Promise<void> {
    let group: [Row, ...Row[]] | undefined;
    for await (const page of this.pages<Row>(query)) {
      for (const row of page) {
        if (group?.[0][key] === row[key]) {
          group.push(row);
          continue;
        }
        if (group) take(group);
        group = [row];
      }
    }
    if (group) take(group);
  }

  /** Gives a function that adds a row to the table. Queries see the rows after `flush`. */
  async writer(table: string): Promise<(...cells: Cell[]) => void> {
    const appender = this.appenders.get(table) ?? (await this.connection.createAppender(table));
    this.appenders.set(table, appender);
    return (...cells) => {
      for (const cell of cells) {
        if (typeof cell === 'string') appender.appendVarchar(cell);
        else if (typeof cell === 'number') appender.appendDouble(cell);
        else if (typeof cell === 'boolean') appender.appendBoolean(cell);
        else appender.appendNull();
      }
      appender.endRow();
    };
  }

  flush(): void {
    for (const appender of this.appenders.values()) appender.flushSync();
  }
}

function explained(error: unknown, memoryMb: number): unknown {
  const message = error instanceof Problem ? '' : String((error as Error).message);
  if (/No space left|max_temp_directory_size/.test(message)) {
    return new Problem(507, 'disk_full', 'The temporary folder is full. Set TMPDIR to a larger disk.');
  }
  if (/Out of Memory|failed to (allocate|pin)|could not allocate/i.test(message)) {
    return new Problem(
      507,
      'out_of_memory',
      `The analysis needs more than its ${memoryMb} MB of memory. Raise --memory, or give the service a larger machine.`,
    );
  }
  return error;
}
