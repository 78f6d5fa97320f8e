import { MAX_VALUE_LENGTH } from '../../domain/identity/customer.js';
import { splitValues } from './arrays.js';
import { UNDECODABLE } from './decode.js';
import { RowFault } from './fault.js';
import type { Header } from './header.js';
import { decimalMarkOf, isFloat, isRounded, parseDecimal, withoutCurrency } from './numbers.js';
import type { DecimalMark } from './numbers.js';
import { dateOrderOf, parseTime } from './times.js';
import type { DateOrder, WrittenTime } from './times.js';

/** Looks in a file's cells for proof of how the file is written. */
export interface FormatHint {
  columns: RegExp;
  find(cell: string): string | undefined;
}

const DATE_ORDER: FormatHint = { columns: /_at($|_)|_time$|_seen$/, find: dateOrderOf };
const DECIMAL_MARK: FormatHint = {
  columns: /amount|price|percent|quantity|value/,
  find: (cell) => decimalMarkOf(withoutCurrency(cell)),
};

/** Thrown by a row that cannot be read until a whole file or source has been searched. */
export class NeedsScan extends Error {
  constructor(readonly scan: () => Promise<void>) {
    super();
  }
}

/** Longer than any field that is accepted, so a cell that was cut short there is still refused. */
export const MAX_CELL_LENGTH = 131_072;

/** Names a warning that not every reader wants. */
export type WarningCode = 'folded_identifiers';

/** What the rows of one file share. */
export interface RowSetting {
  header: Header;
  dateOrder?: DateOrder;
  decimalMark?: DecimalMark;
  /** All that a hint finds in the whole file. It may throw NeedsScan. */
  findings(hint: FormatHint): ReadonlySet<string>;
  warn(message: string, code?: WarningCode): void;
}

const MISSING = /^(null|nil|none|nan|nat|n\/?a|#n\/a|<na>|\\n|undefined|-+|0000-00-00.*)$/i;
/** No program writes a missing value like this, but people are called so. */
const NAMES = /^(Na|Nan|Nat|Nil)$/;
const TRUE = /^(true|t|yes|y|1(\.0+(e\+00)?)?|on|wahr|vrai|waar|verdadero|ja|oui)$/i;
const FALSE = /^(false|f|no|n|0(\.0+(e\+00)?)?|off|falsch|faux|onwaar|falso|nein|nee|non)$/i;
const UNSTORABLE = new RegExp(`[\\0${UNDECODABLE}\\p{Cs}]`, 'u');
const GROUPED = /^[1-9]\d{0,2}([,.\u00A0\u202F]\d{3})+$/;

/** Reads cells as people and spreadsheets write them. A blank is undefined; a bad value throws a RowFault. */
export class Row {
  constructor(
    private readonly setting: RowSetting,
    readonly line: number,
    private readonly cells: readonly string[],
    private readonly position?: number,
  ) {}

  /** The row with only the nth value of each array column. */
  nth(position: number): Row {
    return new Row(this.setting, this.line, this.cells, position);
  }

  /** How many values the longest of these array columns has. */
  count(columns: readonly string[]): number {
    return Math.max(0, ...columns.map((column) => this.parts(column).length));
  }

  with(column: string, cell: string): Row {
    return new Row(this.setting, this.line, this.cells.with(this.header.indexOf(column), cell));
  }

  get header(): Header {
    return this.setting.header;
  }

  /** Never put a cell's value in `cause`: job errors hold no personal data. */
  reject(column: string, cause: string): never {
    throw new RowFault(`${column} ${cause}`);
  }

  /** The job gives each message once, with a count and the first place. */
  warn(message: string, code?: WarningCode): void {
    this.setting.warn(message, code);
  }

  /** Trimmed. Of the several values in a Neptune array column, the first. */
  text(column: string, maxLength = MAX_VALUE_LENGTH): string | undefined {
    const cell = this.cells[this.header.indexOf(column)];
    if (!cell) return undefined;
    return this.header.isArray(column)
      ? this.values(column, maxLength)[0]
      : this.clean(column, cell, maxLength);
  }

  /** As `text`, but `null`, `NaN`, `n/a` and the like are blank too. */
  value(column: string, maxLength?: number): string | undefined {
    const text = this.text(column, maxLength);
    return text === undefined || (MISSING.test(text) && !NAMES.test(text)) ? undefined : text;
  }

  required(column: string, maxLength?: number): string {
    return this.value(column, maxLength) ?? this.reject(column, 'is blank. Fill it in.');
  }

  /** An id or digits, which a spreadsheet may have taken for a number: `12.0` is `12`, `4.14E+05` is refused. */
  code(column: string, maxLength?: number): string | undefined {
    const text = this.text(column, maxLength);
    if (text === undefined || !/[.,=#'+-]/.test(text)) return text;
    // How Spark writes a decimal's zero.
    if (/^0E-\d+$/.test(text)) return '0';
    const remedy = 'Format the column as text and export it again.';
    if (/^#(REF!|VALUE!|NAME\?|NUM!|DIV\/0!|#+)$/.test(text))
      this.reject(column, `holds the spreadsheet error ${text.slice(0, 8)}. ${remedy}`);
    if (isRounded(text))
      this.reject(
        column,
        `is ${text.length < 10 ? `${text}, ` : ''}in scientific notation: a spreadsheet has rounded its digits away. ${remedy}`,
      );
    if (isFloat(text)) {
      const digits = parseDecimal(text, () => 'point');
      if (Number(digits) <= Number.MAX_SAFE_INTEGER) return digits;
      this.reject(column, `is a floating-point number too large to have kept all its digits. ${remedy}`);
    }
    // Where commas do not part the fields, 12.000 may be twelve thousand.
    if ((this.header.delimiter ?? ',') !== ',' && GROUPED.test(text)) return text;
    const [, formula, marked, whole] = /^(?:="(.*)"|'(\+?\d[\d ()-]*)|(-?\d+)\.0+)$/.exec(text) ?? [];
    return formula ?? marked ?? whole ?? text;
  }

  /** A code that is never written with separators, so that `414,720` can only be a spreadsheet's doing. */
  digits(column: string): string | undefined {
    const text = this.text(column);
    return text !== undefined && GROUPED.test(text) ? text.replace(/\D/g, '') : this.code(column);
  }

  /** Of several values, true if any is. */
  boolean(column: string): boolean | undefined {
    let result: boolean | undefined;
    for (const text of this.values(column)) {
      if (TRUE.test(text)) result = true;
      else if (FALSE.test(text)) result ??= false;
      else if (!MISSING.test(text))
        this.reject(column, 'is neither true nor false. Write true or false, or leave it blank.');
    }
    return result;
  }

  /** Epoch milliseconds. A time without an offset is in UTC. */
  time(column: string): number | undefined {
    const time = this.writtenTime(column);
    return time && time.wallMs - (time.offsetMs ?? 0);
  }

  /** Of several values, the earliest. */
  writtenTime(column: string): WrittenTime | undefined {
    const instant = (time: WrittenTime): number => time.wallMs - (time.offsetMs ?? 0);
    let earliest: WrittenTime | undefined;
    for (const text of this.values(column)) {
      const time = parseTime(
        text,
        () => this.setting.dateOrder ?? (this.proven(DATE_ORDER) as DateOrder | undefined),
      );
      if (time === 'ambiguous') {
        const cause =
          this.setting.findings(DATE_ORDER).size > 1
            ? 'the file has dates in both orders'
            : 'nothing in the file settles which';
        this.reject(
          column,
          `${/^[\d/.-]+/.exec(text)?.[0] ?? 'value'} is ambiguous: the day or the month may be first, and ${cause}. Set date_order, or write dates as YYYY-MM-DD.`,
        );
      }
      if (time === undefined) {
        if (MISSING.test(text)) continue;
        const shown =
          /^\d{1,4}[-/]\d\d?[-/](\d\d|20\d\d)([T ][\d:.]{5,12}(Z| ?[+-][\d:]{2,5}| [A-Z]{3,4})?)?$/.test(
            text,
          ) || isRounded(text);
        this.reject(
          column,
          `${shown ? `${text} ` : ''}is not a valid date and time. Write it as YYYY-MM-DDThh:mm:ssZ.`,
        );
      }
      if (time.isSerial)
        this.warn(
          `${column} holds spreadsheet serial numbers, which were read as days from 1900, as Excel counts them by default.`,
        );
      if (!earliest || instant(time) < instant(earliest)) earliest = time;
    }
    return earliest;
  }

  /** Exact decimal text, such as `-1234.50`. Percentages may have their sign, and money its symbol. */
  decimal(column: string): string | undefined {
    let text = this.value(column)?.normalize('NFKC').replace('\u2212', '-');
    if (text === undefined) return undefined;
    text = column.endsWith('_percent') ? text.replace(/ ?%$/, '') : withoutCurrency(text);
    // Parquet and programs write 1e+21 for just that; a spreadsheet's capital E hides digits.
    if (text.includes('E') && isRounded(text))
      this.reject(
        column,
        'is in scientific notation, so a spreadsheet may have rounded it. Export it with all its digits.',
      );
    const mark = (): DecimalMark => {
      const { decimalMark, header } = this.setting;
      if (header.delimiter === undefined) return (text.includes(',') && decimalMark) || 'point';
      // Where commas part the fields, the point is the decimal mark.
      const settled =
        decimalMark ?? (header.delimiter === ',' && text.includes('.') ? 'point' : this.proven(DECIMAL_MARK));
      return (
        (settled as DecimalMark | undefined) ??
        this.reject(
          column,
          'is ambiguous: its separator may mark decimals or thousands, and nothing in the file settles which. Set decimal_mark.',
        )
      );
    };
    return (
      parseDecimal(text, mark) ?? this.reject(column, 'is not a number. Write digits only, such as 1234.50.')
    );
  }

  private proven(hint: FormatHint): string | undefined {
    const [only, other] = this.setting.findings(hint);
    return other === undefined ? only : undefined;
  }

  private values(column: string, maxLength = MAX_VALUE_LENGTH): string[] {
    const { position } = this;
    const all = this.parts(column);
    const parts =
      position !== undefined && this.header.isArray(column) ? all.slice(position, position + 1) : all;
    return parts.map((part) => this.clean(column, part, maxLength)).filter((text) => text !== undefined);
  }

  private parts(column: string): string[] {
    const cell = this.cells[this.header.indexOf(column)];
    if (!cell) return [];
    if (!this.header.isArray(column)) return [cell];
    if (cell.length >= MAX_CELL_LENGTH)
      this.reject(column, `is longer than the limit of ${MAX_CELL_LENGTH} characters. Shorten it.`);
    return splitValues(cell);
  }

  private clean(column: string, cell: string, maxLength: number): string | undefined {
    let text = cell.trim();
    // Fixed-width exports pad with NUL.
    while (text.endsWith('\0')) text = text.slice(0, -1).trimEnd();
    if (text.length > maxLength)
      this.reject(column, `is longer than the limit of ${maxLength} characters. Shorten it.`);
    if (UNSTORABLE.test(text)) {
      this.reject(
        column,
        text.includes('\0')
          ? 'holds a NUL character, which the graph cannot store. Remove it.'
          : "holds bytes that are not text in the file's encoding (UTF-8 or Windows-1252, unless set). Set encoding, or save the file as UTF-8.",
      );
    }
    return text || undefined;
  }
}
