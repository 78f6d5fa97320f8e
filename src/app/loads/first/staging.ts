import { appendFile } from 'node:fs/promises';
import path from 'node:path';
import { sqlText } from '../../../adapters/duckdb/duckdb.js';
import type { Cell, Workbench } from '../../../adapters/duckdb/workbench.js';
import type { CustomerRecord } from '../../../domain/identity/customer.js';
import { businessUnitOf, typeOf } from '../../../domain/identity/ids.js';
import type { Context } from '../../contract/context.js';
import type { BatchOutcome } from '../../customers/batch.js';
import { admit, businessUnitRefusal, type Refusals, type Skip } from '../../customers/directory.js';
import { withFormerKeys } from '../../customers/former-keys.js';
import type { RowSink } from '../sink.js';
import type { StagedCustomer } from './plan.js';

const CUSTOMERS_PER_PAGE = 250;
const PAGES_PER_READ = 16;

function withoutRefused(record: CustomerRecord, { types }: Refusals, outcome: BatchOutcome): CustomerRecord {
  if (types.size === 0) return record;
  const skips = outcome.skipped.get(record.id) ?? new Map<string, Skip>();
  const holdings = record.holdings.filter(({ identifier }) => {
    const skip = types.get(typeOf(identifier));
    if (skip) outcome.skipped.set(record.id, skips.set(identifier, skip));
    return !skip;
  });
  return { ...record, holdings };
}

/** A source's rows on disk, so that a customer's can be merged wherever they lie, and memory does not grow with them. */
export class Staging implements RowSink {
  readonly batchRows = 1000;
  rowCount = 0;
  private turn = 0;
  private readonly peopleFile: string;

  private constructor(
    private readonly bench: Workbench,
    private readonly addRows: (...cells: Cell[]) => void,
  ) {
    this.peopleFile = path.join(bench.folder, 'people.jsonl');
  }

  static async open(bench: Workbench): Promise<Staging> {
    await bench.run('CREATE TABLE read (id VARCHAR, turn DOUBLE, records VARCHAR)');
    return new Staging(bench, await bench.writer('read'));
  }

  /** What the directory refuses is known here already, and so is reported with its row. */
  async store(context: Context, given: CustomerRecord[]): Promise<BatchOutcome> {
    const records = await withFormerKeys(context, given);
    const [types, businessUnits] = [new Set<string>(), new Set<string>()];
    for (const { id, holdings } of records) {
      businessUnits.add(businessUnitOf(id));
      for (const { identifier } of holdings) types.add(typeOf(identifier));
    }
    const refusals = await admit(context, { types, businessUnits });
    const outcome: BatchOutcome = { erased: [], failed: new Map(), skipped: new Map() };
    const byCustomer = new Map<string, CustomerRecord[]>();
    for (const record of records) {
      const { id } = record;
      if (refusals.businessUnits.has(businessUnitOf(id))) {
        outcome.failed.set(id, businessUnitRefusal(context));
        continue;
      }
      const kept = withoutRefused(record, refusals, outcome);
      if (!byCustomer.get(id)?.push(kept)) byCustomer.set(id, [kept]);
      this.rowCount++;
    }
    for (const [id, own] of byCustomer) this.addRows(id, this.turn++, JSON.stringify(own).slice(1, -1));
    this.bench.flush();
    return outcome;
  }

  /** Brings each customer's rows together, and resolves to how many customers there are. */
  async sort(): Promise<number> {
    await this.bench.run(`
      CREATE TABLE ordinals AS SELECT id, row_number() OVER (ORDER BY min(turn)) AS ordinal FROM read GROUP BY id;
      CREATE TABLE numbered AS SELECT ordinal, turn, records FROM read JOIN ordinals USING (id);
      DELETE FROM read;
      CREATE TABLE staged AS FROM numbered ORDER BY ordinal;
      DROP TABLE numbered`);
    return this.bench.count('ordinals');
  }

  /** Each is JSON of `StagedCustomer`s. */
  private pagesWhere(condition: string): Promise<string[]> {
    return this.bench.texts(`
      SELECT '[' || string_agg('[' || ordinal || ',[' || records || ']]', ',' ORDER BY ordinal) || ']'
      FROM (
        SELECT ordinal, string_agg(records, ',' ORDER BY turn) AS records FROM staged WHERE ${condition} GROUP BY ordinal
      ) GROUP BY (ordinal - 1) // ${CUSTOMERS_PER_PAGE} ORDER BY min(ordinal)`);
  }

  async *pages(customers: number): AsyncGenerator<string> {
    const step = CUSTOMERS_PER_PAGE * PAGES_PER_READ;
    for (let first = 1; first <= customers; first += step)
      yield* await this.pagesWhere(`ordinal >= ${first} AND ordinal < ${first + step}`);
  }

  async recordsOf(ordinals: readonly number[]): Promise<CustomerRecord[]> {
    const range = `ordinal BETWEEN ${Math.min(...ordinals)} AND ${Math.max(...ordinals)}`;
    const pages = await this.pagesWhere(`${range} AND ordinal IN (${ordinals.join()})`);
    return pages.flatMap((page) => (JSON.parse(page) as StagedCustomer[]).flatMap(([, rows]) => rows));
  }

  addPeople(lines: string): Promise<void> {
    return appendFile(this.peopleFile, lines);
  }

  /** Makes the tables that pairing reads, in place of the rows. */
  async tabulatePeople(): Promise<void> {
    const columns = "{ordinal: 'INTEGER', customer: 'VARCHAR', blocks: 'VARCHAR[]', candidate: 'JSON'}";
    await this.bench.run(`
      DROP TABLE staged;
      CREATE TABLE people AS FROM read_ndjson(${sqlText(this.peopleFile)}, columns = ${columns});
      CREATE TABLE candidates AS SELECT unnest(blocks) AS key, customer FROM people;
      CREATE TABLE holdings AS SELECT unnest(candidate->>'$.identifiers[*]') AS identifier, customer, ordinal FROM people`);
  }
}
