import { arrayName, joinValues, splitValues } from '../../../adapters/files/arrays.js';
import { Header } from '../../../adapters/files/header.js';
import { isAddressField, ITEM_FIELDS, REPEATABLE_FIELDS } from '../fields.js';
import type { Mapping, Origin } from './mapping.js';

type Cells = readonly string[];

const ENDS_IN_POSTCODE = /^(.{1,1000}?)[, ]{1,2}(\d{4,6}(?:-\d{3,4}| ?[a-z]{2})?|[a-z]\w{1,3} ?\d[a-z]\w)$/is;

const isBlank = (cell = ''): boolean => cell.trim() === '';

/** Turns a file's rows into rows that have a cell for each field. */
export class Mapper {
  /** Names the fields. */
  readonly header: Header;
  private readonly fields: string[];
  private readonly readers: ((cells: Cells) => string)[];
  private above?: string[];

  constructor(
    private readonly written: Header,
    private readonly mapping: Mapping,
  ) {
    const origins = [...mapping.origins];
    if (mapping.hasBuyers) origins.push(['sender_account_id', { columns: [] }]);
    this.fields = origins.map(([field]) => field);
    const names = origins.map(([field, origin]) => (this.isArray(field, origin) ? arrayName(field) : field));
    this.header = new Header(names, written.delimiter, written.line);
    this.readers = origins.map(([field, origin]) => this.readerOf(field, origin));
  }

  /** Whether a row may depend on the one above it. */
  get isOrdered(): boolean {
    return this.mapping.kind.groupBy !== undefined || this.mapping.export?.continuesWithout !== undefined;
  }

  /** Give it each row once, in order. */
  cellsOf(written: Cells): string[] {
    const cells = this.readers.map((read) => read(written));
    if (this.mapping.export?.hasWholeAddresses) this.takePostcodes(cells);
    if (this.isOrdered) this.fillDown(cells);
    return cells;
  }

  private takePostcodes(cells: string[]): void {
    for (const [field, part] of [
      ['address', 1],
      ['postcode', 2],
    ] as const) {
      const index = this.header.indexOf(field);
      const take = (whole: string): string =>
        ENDS_IN_POSTCODE.exec(whole.trim())?.[part] ?? (part === 1 ? whole : '');
      const cell = cells[index];
      if (cell)
        cells[index] = this.header.isArrayAt(index) ? joinValues(splitValues(cell).map(take)) : take(cell);
    }
  }

  /** Shops write an order's totals, or a customer's name, only on the first of their rows. */
  private fillDown(cells: string[]): void {
    const { above, mapping } = this;
    const at = (row: string[] | undefined, field: string): string => row?.[this.header.indexOf(field)] ?? '';
    const without = mapping.export?.continuesWithout;
    const order = at(cells, 'transaction_id');
    const continues = without
      ? without.every((field) => isBlank(at(cells, field)))
      : isBlank(at(cells, 'amount')) &&
        (isBlank(order) ? mapping.export !== undefined : order === at(above, 'transaction_id'));
    if (!above || !continues) return void (this.above = cells);
    this.fields.forEach((field, i) => {
      if (isBlank(cells[i]) && !ITEM_FIELDS.includes(field) && !isAddressField(field))
        cells[i] = above[i] ?? '';
    });
  }

  private isArray(field: string, { columns }: Origin): boolean {
    const gathers = REPEATABLE_FIELDS.includes(field) || isAddressField(field);
    return (gathers && columns.length > 1) || columns.some((index) => this.written.isArrayAt(index));
  }

  private readerOf(field: string, origin: Origin): (cells: Cells) => string {
    const { columns, value = '' } = origin;
    const [only = -1] = columns;
    const statuses = field === 'status' && this.mapping.export?.statuses;
    if (statuses) {
      const meanings = new Map(Object.entries(statuses));
      return ({ [only]: cell = '' }) => meanings.get(cell.trim().toLowerCase().replace(/^wc-/, '')) ?? cell;
    }
    if (columns.length === 1 && !value) return (cells) => cells[only] ?? '';
    if (!this.isArray(field, origin))
      return (cells) => columns.map((index) => cells[index]).find((cell) => !isBlank(cell)) ?? value;
    if (!isAddressField(field))
      return (cells) => joinValues([...new Set(columns.flatMap((index) => this.valuesAt(cells, index)))]);

    // Each part gives one value for each street line, so that the nth of every part is one address.
    const streets = this.mapping.origins.get('address')?.columns ?? [];
    return (cells) =>
      joinValues(
        columns.flatMap((index, i) => {
          const parts = this.valuesAt(cells, index);
          return this.valuesAt(cells, streets[i] ?? -1).flatMap((street, n) =>
            isBlank(street) ? [] : (parts[this.written.isArrayAt(index) ? n : 0] ?? ''),
          );
        }),
      );
  }

  private valuesAt(cells: Cells, index: number): string[] {
    const cell = cells[index];
    if (!cell) return [];
    return this.written.isArrayAt(index) ? splitValues(cell) : [cell];
  }
}
