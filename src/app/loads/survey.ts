import type { Block, TableFile } from '../../adapters/files/block.js';
import { FileFault, RowFault } from '../../adapters/files/fault.js';
import { NeedsScan, Row } from '../../adapters/files/row.js';
import { readTable } from '../../adapters/files/table.js';
import { businessUnitOf, localIdOf, typeOf } from '../../domain/identity/ids.js';
import { Mapper } from './columns/mapper.js';
import { type Mapping, mappingOf } from './columns/mapping.js';
import { CUSTOMER_FILES } from './customer-files.js';
import { customerIn, customerOfRow, emailId, GUEST_ID, isGuestId } from './customer-ids.js';
import type { Directory, RowOptions } from './file-kind.js';
import { tableOptionsOf } from './read-file.js';
import type { ReadOptions } from './read-options.js';
import type { FileOptions } from './rows.js';

type SurveyOptions = RowOptions & ReadOptions & Pick<FileOptions, 'kinds' | 'signal'>;

/** In a cell, or in a CSV file's text. */
const MAY_BE_GUEST = new RegExp(`(?:^|[_'",;|\\s])(?:${GUEST_ID})(?:\\.0+|E-\\d+)?(?:[",;|\\s]|$)`, 'i');
/** One account has an email of its own and one for its orders, and as many phones. */
const MAX_PER_PERSON = 2;

/** Answers from the whole source. It is read for each question only once a row has asked it, as few do. */
export class Survey implements Directory {
  private shared?: Set<string>;
  private ownIds?: Map<string, string>;

  constructor(
    private readonly tables: () => AsyncGenerator<TableFile>,
    private readonly options: SurveyOptions,
  ) {}

  isShared(customer: string): boolean {
    if (!this.shared) throw new NeedsScan(() => this.findShared());
    return this.shared.has(customer);
  }

  ownId(id: string): string | undefined {
    if (!this.ownIds) throw new NeedsScan(() => this.findOwnIds());
    return this.ownIds.get(id);
  }

  private async findShared(): Promise<void> {
    const shared = new Set<string>();
    const seen = new Map<string, Set<string>>();
    const note = (id: string, what: string, value: string | undefined, most: number): void => {
      if (!value || shared.has(id)) return;
      const values = seen.get(`${what} ${id}`) ?? new Set<string>();
      seen.set(`${what} ${id}`, values.add(value.toLowerCase()));
      if (values.size > most) shared.add(id);
    };
    const isOfCustomers = ({ kind, export: shop }: Mapping): boolean =>
      !shop && CUSTOMER_FILES.some((each) => each === kind);
    await this.eachRow(isOfCustomers, ['src', '~from', 'customer_id'], MAY_BE_GUEST, (row, column) => {
      const id =
        column === 'customer_id' ? customerOfRow(row, this.options) : customerIn(row, column, this.options);
      if (!isGuestId(localIdOf(id))) return;
      if (column !== 'customer_id') {
        const identifier = row.required(column === 'src' ? 'dst' : '~to');
        if (/^(email|phone):/.test(identifier)) note(id, typeOf(identifier), identifier, MAX_PER_PERSON);
        return;
      }
      for (const field of ['account_email', 'shopper_email', 'last_name'])
        note(id, field, row.text(field), 1);
      if (row.text('account_email') === undefined)
        for (const field of ['phone', 'address']) note(id, field, row.text(field), 1);
    });
    this.shared = shared;
  }

  private async findOwnIds(): Promise<void> {
    const ownIds = new Map<string, string>();
    const hasEmails = ({ origins }: Mapping): boolean =>
      origins.has('account_email') && origins.has('business_unit');
    await this.eachRow(hasEmails, ['customer_id'], /\S/, (row) => {
      const [id, email] = [customerOfRow(row, this.options), row.text('account_email')];
      const key = email && !isGuestId(localIdOf(id)) && emailId(businessUnitOf(id), email);
      if (key && !ownIds.has(key)) ownIds.set(key, id);
    });
    this.ownIds = ownIds;
  }

  /** The rows that match `only` in the first of `fields` that their file has. Faults are left to the reading proper. */
  private async eachRow(
    wantsFile: (mapping: Mapping) => boolean,
    fields: string[],
    only: RegExp,
    visit: (row: Row, field: string) => void,
  ): Promise<void> {
    const { options } = this;
    const visitorOf = ({ header }: Block): ((cells: string[]) => void) | undefined => {
      const mapping = mappingOf(header, options.kinds, options) as Mapping;
      const field = fields.find((each) => mapping.origins.has(each));
      if (field === undefined || !wantsFile(mapping)) return undefined;
      const mapper = new Mapper(header, mapping);
      const setting = { header: mapper.header, findings: () => new Set<string>(), warn: () => undefined };
      const columns = mapping.origins.get(field)?.columns ?? [];
      return (cells) => {
        try {
          if (columns.some((index) => only.test(cells[index] ?? '')) && !header.isRepeatedBy(cells))
            visit(new Row(setting, 0, mapper.cellsOf(cells)), field);
        } catch (error) {
          if (!(error instanceof RowFault)) throw error;
        }
      };
    };
    for await (const file of this.tables()) {
      let visitor;
      try {
        for await (const block of readTable(file, { ...tableOptionsOf(options), only })) {
          options.signal?.throwIfAborted();
          if (!(visitor ??= visitorOf(block))) break;
          for (const { cells } of block.rows) visitor(cells);
        }
      } catch (error) {
        if (!(error instanceof FileFault)) throw error;
      }
    }
  }
}
