import type { Header } from '../../../adapters/files/header.js';
import { asArgument, shown } from './explain.js';
import type { Mapping } from './mapping.js';

interface Sign {
  field: string;
  what: string;
  /** For a column's key. */
  name: RegExp;
  /** Enough, in a column of such a name. */
  loose: RegExp;
  /** Enough by itself. */
  strict?: RegExp;
}

const EMAIL = /^[^\s@]{1,64}@[^\s@]+\.\p{L}{2,}( ?;.*)?$/u;

const SIGNS: Sign[] = [
  { field: 'account_email', what: 'emails', name: /mail/, loose: /\w@[\w-]+\.\w/, strict: EMAIL },
  {
    field: 'phone',
    what: 'phones',
    name: /phone|mobil|handy|whatsapp|(?<!can|ho)(cell|tel)/,
    loose: /^(?!\d{4}-\d\d-\d\d|\d\d?([/.])\d\d?\1\d{4})\W*(\d[ ()./-]{0,3}){7,15}(;.*)?$/,
    strict: /^'?(\+\d([ ().-]{0,2}\d){8,14}|\(\d{3}\) ?\d{3}-\d{4})$/,
  },
  {
    field: 'address',
    what: 'addresses',
    name: /(ad+r|street|stra(ss|ß)e|anschrift)(?!.*(company|name|country|state|region|province|city|id)$)/,
    loose: /\d\w?,? \p{L}{2}|\p{L}{2}[.,]? \d/u,
    strict: /^\d+\w?,? [\p{L} ]+ (st|street|rd|road|ave|avenue|lane|drive)\b|(str\.|stra(ss|ß)e|weg) \d/iu,
  },
  { field: 'postcode', what: 'postcodes', name: /zip|postc|postal/, loose: /^'?(?=.*\d)[\w -]{4,10}$/ },
];

const VALUES_JUDGED = 100;
const MAX_CELL_LENGTH = 300;

/** Watches the columns that go unused for emails, phones and addresses, without which duplicates are missed. */
export class Overlooked {
  private watched: { index: number; values: number }[];

  constructor(
    private readonly header: Header,
    private readonly mapping: Mapping,
    unused: readonly number[],
  ) {
    const spare = mapping.export?.spare?.map((name) => header.indexOf(name)) ?? [];
    this.watched = unused.filter((index) => !spare.includes(index)).map((index) => ({ index, values: 0 }));
  }

  /** The columns that this row gives away, each with what it seems to hold. None is given twice. */
  judge(cells: readonly string[]): { column: string; what: string; cure: string }[] {
    const found = [];
    for (const column of this.watched) {
      const cell = cells[column.index];
      if (!cell) continue;
      const sign = this.signOf(column.index, cell.trim().slice(0, MAX_CELL_LENGTH), column.values++ === 0);
      if (sign || column.values >= VALUES_JUDGED)
        this.watched = this.watched.filter((each) => each !== column);
      if (sign) found.push(this.finding(column.index, sign));
    }
    return found;
  }

  private signOf(index: number, cell: string, isFirst: boolean): Sign | undefined {
    const key = this.header.keys[index] ?? '';
    // A known export's other columns are notes and the like.
    const mayGoByValue = isFirst && !this.mapping.export;
    return SIGNS.find(
      ({ field, name, loose, strict }) =>
        (strict !== undefined || !this.mapping.origins.has(field)) &&
        (name.test(key) ? loose.test(cell) : mayGoByValue && strict?.test(cell)),
    );
  }

  private finding(index: number, { field, what }: Sign): { column: string; what: string; cure: string } {
    const name = this.header.names[index] ?? '';
    const used = this.mapping.origins.get(field)?.columns.flatMap((each) => this.header.names[each] ?? []);
    const map = [...(used ?? []), name].map((each) => `--map ${field}=${asArgument(each)}`).join(' ');
    const cure = `Add ${map} to use it, or --ignore-column ${asArgument(name)} (in the API, columns or ignore_columns).`;
    return { column: shown(name), what, cure };
  }
}
