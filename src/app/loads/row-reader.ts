import type { Block } from '../../adapters/files/block.js';
import type { RawRow } from '../../adapters/files/csv.js';
import { FileFault, RowFault } from '../../adapters/files/fault.js';
import type { Header } from '../../adapters/files/header.js';
import { type FormatHint, NeedsScan, Row, type RowSetting } from '../../adapters/files/row.js';
import { readBuyer } from './buyers.js';
import { describeMapping, listed, unusedColumns } from './columns/explain.js';
import { Mapper } from './columns/mapper.js';
import type { Mapping } from './columns/mapping.js';
import { Overlooked } from './columns/overlooked.js';
import type { RowOptions } from './file-kind.js';
import type { FileOptions, Rows } from './rows.js';

/** Reads the rows below one header. */
export class RowReader {
  readonly mapper: Mapper;
  private readonly setting: RowSetting;
  private readonly rowOptions: RowOptions;
  private readonly overlooked: Overlooked;
  private readonly scans = new Map<FormatHint, Set<string>>();
  /** Those of the row in hand, which count only once it has been read. */
  private warnings: string[] = [];
  private group?: string;

  constructor(
    private readonly written: Header,
    readonly mapping: Mapping,
    private readonly options: FileOptions,
    private readonly reread: () => AsyncGenerator<Block>,
  ) {
    const own = [...mapping.origins].filter(([field, { columns }]) => columns[0] === written.indexOf(field));
    const [repeated] = written.repeated(own.map(([field]) => field));
    if (repeated !== undefined)
      throw new FileFault(
        `The header has ${repeated} twice, so the file was not read. Remove or rename one.`,
        written.line,
      );
    const description = describeMapping(written, mapping);
    if (description) options.warn(description);
    const unused = unusedColumns(written, mapping, options);
    const names = unused.map((index) => written.names[index] ?? '');
    if (names.length > 0)
      options.warn(`Columns that Kindred does not keep were passed over: ${listed(names)}.`);

    this.overlooked = new Overlooked(written, mapping, unused);
    this.mapper = new Mapper(written, mapping);
    this.rowOptions = { ...options, knowsByEmail: mapping.hasBuyers || mapping.export !== undefined };
    this.setting = {
      header: this.mapper.header,
      dateOrder: options.dateOrder,
      decimalMark: options.decimalMark,
      warn: (message, code) => {
        if (!code || !options.mutedWarnings?.includes(code)) this.warnings.push(message);
      },
      findings: (hint) => {
        const found = this.scans.get(hint);
        if (found) return found;
        throw new NeedsScan(() => this.scan(hint));
      },
    };
  }

  /** The row with a cell for each field. Give it each row once, in order. */
  map(raw: RawRow): RawRow {
    if (raw.fault !== undefined) return raw;
    if (this.written.names.at(-1)?.trim() === '' && raw.cells.at(-1)?.trim()) {
      const fault =
        'The row has a value past the last named column. Put quotes round any field that holds the separator.';
      return { ...raw, fault };
    }
    return { line: raw.line, cells: this.mapper.cellsOf(raw.cells) };
  }

  /** Where details become identifiers, an unused column of them makes the header a bad row. Elsewhere it is a warning. */
  watch({ cells }: RawRow, batch?: Rows): void {
    for (const { column, what, cure } of this.overlooked.judge(cells)) {
      const finding = `The column ${column} seems to hold ${what}, and was not used.`;
      if (!batch) continue;
      if (this.mapping.hasBuyers || this.mapping.kind.columns.includes('identifiers')) {
        batch.rejected.push({ line: this.written.line, message: `${finding} ${cure}` });
        batch.rowsRead++;
      } else {
        const remedy = this.mapping.origins.has('sender_account_id')
          ? 'A payment gives its customer only with --business-unit (business_unit).'
          : 'Only checkout details make identifiers of such columns.';
        this.options.warn(`${finding} ${remedy}`);
      }
    }
  }

  startsGroup({ cells, fault }: RawRow): boolean {
    const { groupBy } = this.mapping.kind;
    if (groupBy === undefined) return true;
    if (fault !== undefined) return false;
    const before = this.group;
    this.group = cells[this.mapper.header.indexOf(groupBy)]?.trim();
    return !this.group || this.group !== before;
  }

  /** Adds a mapped row to the batch, or else returns what must be scanned first. */
  read({ line, cells, fault }: RawRow, batch: Rows, isReplay = false): NeedsScan | undefined {
    if (this.warnings.length > 0) this.warnings = [];
    try {
      if (fault !== undefined) throw new RowFault(fault);
      const row = new Row(this.setting, line, cells);
      const buyer = this.mapping.hasBuyers ? readBuyer(row, this.rowOptions) : undefined;
      const item = this.mapping.kind.read(
        buyer ? row.with('sender_account_id', buyer.account) : row,
        this.rowOptions,
      );
      if (item !== undefined) {
        batch.items.push(item);
        batch.lines.push(line);
      }
      if (buyer?.record) batch.buyers.push({ record: buyer.record, line });
      if (!isReplay) for (const message of this.warnings) this.options.warn(message, line);
    } catch (error) {
      if (error instanceof NeedsScan) return error;
      if (!(error instanceof RowFault)) throw error;
      batch.rejected.push({ line, message: error.message });
    }
    batch.rowsRead++;
    batch.lastLine = line;
    return undefined;
  }

  private async scan(hint: FormatHint): Promise<void> {
    const found = new Set<string>();
    const indexes = [...this.mapping.origins].flatMap(([field, { columns }]) =>
      hint.columns.test(field) ? columns : [],
    );
    try {
      for await (const { rows } of this.reread()) {
        this.options.signal?.throwIfAborted();
        for (const { cells } of rows) {
          for (const index of indexes) {
            const finding = hint.find(cells[index]?.trim() ?? '');
            if (finding !== undefined) found.add(finding);
          }
        }
      }
    } catch (error) {
      // The reading proper reports this when it gets there.
      if (!(error instanceof FileFault)) throw error;
    }
    this.scans.set(hint, found);
  }
}
