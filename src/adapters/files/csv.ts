// The CSV libraries fix one quoting style for a file, and after an unclosed quote lose their place in it.
// Loads need both styles told apart, and to carry on at the next line.

/** How a quote is written inside quotes: `""` (RFC 4180, Excel, Neptune), or `\"` with `\\` for `\` (Spark). */
export const QUOTE_STYLES = ['doubled', 'backslash'] as const;
export type QuoteStyle = (typeof QUOTE_STYLES)[number];

/** A row has as many cells as the header, or else a fault. */
export interface RawRow {
  line: number;
  cells: string[];
  fault?: string;
}

interface Scanned {
  cells: string[];
  /** Where the row's line end is. */
  end: number;
  /** Whether a quote was escaped, or a backslash stood inside quotes. Otherwise the styles agree. */
  styled: boolean;
}

export const MAX_ROW_LENGTH = 2 ** 20;
const LINE_END = /\r\n?|\n/g;

export const TOO_LONG = `The row is longer than the limit of ${MAX_ROW_LENGTH} characters. Check the file's line ends and quotes.`;
const BAD_QUOTE =
  'A quote is not closed, or text follows a closing quote. Put the whole field in quotes and double each quote inside it.';

/** The cells of a single line, such as a header. */
export function splitLine(line: string, delimiter: string): string[] {
  const scanned = scan(line, 0, delimiter, 'doubled', true);
  return typeof scanned === 'string' ? [] : scanned.cells;
}

/** Turns the text below a header into rows, leaving out the empty ones. */
export class CsvParser {
  /** Set when `parse` has stopped at a row that the styles read differently. Set `style` and call it again. */
  needsStyle = false;
  private text = '';
  private inLongRow = false;

  constructor(
    private readonly delimiter: string,
    private readonly width: number,
    /** The number of the next line. */
    public line: number,
    /** If not given, it is learnt from the first row that only one style can read. */
    public style?: QuoteStyle,
  ) {}

  /** With `passOver`, a row that needs the style is left out instead. */
  parse(more: string, isLast: boolean, passOver = false): RawRow[] {
    const text = this.text + more;
    // A carriage return at the very end may be half of a line end.
    const usable = !isLast && text.endsWith('\r') ? text.slice(0, -1) : text;
    const rows: RawRow[] = [];
    let at = 0;
    this.needsStyle = false;
    while (at < usable.length) {
      LINE_END.lastIndex = at;
      const found = LINE_END.exec(usable);
      let end = found?.index ?? usable.length;
      const complete = found !== null || isLast;
      if (this.inLongRow || end - at > MAX_ROW_LENGTH) {
        if (!this.inLongRow) rows.push({ line: this.line, cells: [], fault: TOO_LONG });
        this.inLongRow = !complete;
        at = afterLineEnd(usable, end);
        if (complete) this.line++;
        continue;
      }
      if (!complete) break;
      const line = usable.slice(at, end);
      let lines = 1;
      if (line.includes('"')) {
        const scanned = this.scanQuoted(usable, at, isLast);
        this.needsStyle = scanned === 'ambiguous' && !passOver;
        if (scanned === 'unfinished' || this.needsStyle) break;
        if (typeof scanned === 'string') rows.push({ line: this.line, cells: [], fault: BAD_QUOTE });
        else {
          if (scanned.end > end) lines = usable.slice(at, scanned.end).split(LINE_END).length;
          end = scanned.end;
          this.add(rows, scanned.cells);
        }
      } else {
        this.add(rows, line.split(this.delimiter));
      }
      this.line += lines;
      at = afterLineEnd(usable, end);
    }
    this.text = text.slice(at);
    return rows;
  }

  private add(rows: RawRow[], cells: string[]): void {
    if (cells.every(isBlank)) return;
    if (cells.length === this.width) rows.push({ line: this.line, cells });
    else {
      const remedy =
        cells.length > this.width
          ? 'Put quotes round any field that holds the separator.'
          : 'Give it a field, even an empty one, for each column.';
      rows.push({
        line: this.line,
        cells: [],
        fault: `The row has ${cells.length} ${cells.length === 1 ? 'field' : 'fields'}, but the header has ${this.width} columns. ${remedy}`,
      });
    }
  }

  private scanQuoted(
    text: string,
    at: number,
    isLast: boolean,
  ): Scanned | 'malformed' | 'unfinished' | 'ambiguous' {
    const read = (style: QuoteStyle): ReturnType<typeof scan> => {
      const scanned = scan(text, at, this.delimiter, style, isLast);
      return typeof scanned !== 'string' && this.swallowsRows(scanned, text.slice(at, scanned.end))
        ? 'malformed'
        : scanned;
    };
    const fits = (scanned: ReturnType<typeof scan>): scanned is Scanned =>
      typeof scanned !== 'string' && scanned.cells.length === this.width;

    const [firstStyle, secondStyle] =
      this.style === 'backslash' ? (['backslash', 'doubled'] as const) : QUOTE_STYLES;
    const first = read(firstStyle);
    if (first === 'unfinished' || (fits(first) && (this.style !== undefined || !first.styled))) return first;
    const second = read(secondStyle);
    if (second === 'unfinished') return second;
    if (fits(first) && fits(second))
      return first.cells.every((cell, i) => cell === second.cells[i]) ? first : 'ambiguous';
    if (fits(first)) this.style ??= firstStyle;
    else if (fits(second)) this.style ??= secondStyle;
    return fits(second) || first === 'malformed' ? second : first;
  }

  /** A stray quote that a later one happens to close: the lines between are whole rows, not a field's text. */
  private swallowsRows({ cells }: Scanned, source: string): boolean {
    if (!source.includes('\n') && !source.includes('\r')) return false;
    const [first, ...later] = source
      .split(LINE_END)
      .map((line) => line.split(this.delimiter).length >= this.width);
    return cells.length === this.width ? first === true && later.at(-1) === true : later.includes(true);
  }
}

function isBlank(cell: string): boolean {
  // DOS tools end a file with Ctrl-Z.
  return cell.trim() === '' || cell === '\x1A';
}

function afterLineEnd(text: string, end: number): number {
  return Math.min(text.length, end + (text.startsWith('\r\n', end) ? 2 : 1));
}

function scan(
  text: string,
  start: number,
  delimiter: string,
  style: QuoteStyle,
  isLast: boolean,
): Scanned | 'malformed' | 'unfinished' {
  const limit = Math.min(text.length, start + MAX_ROW_LENGTH + 1);
  const atEndOfFile = isLast && limit === text.length;
  const ranOut = atEndOfFile || limit < text.length ? 'malformed' : 'unfinished';
  const endsCell = (char: string | undefined): boolean =>
    char === delimiter || char === '\n' || char === '\r';
  const cells: string[] = [];
  let styled = false;
  for (let at = start; ; at++) {
    let from = at;
    while (text[at] === ' ') at++;
    if (text[at] === '"') {
      let cell = '';
      for (from = ++at; ; at++) {
        if (at >= limit) return ranOut;
        const char = text[at];
        if (char !== '"' && char !== '\\') continue;
        const next = text[at + 1];
        const escapes =
          style === 'doubled'
            ? char === '"' && next === '"'
            : char === '\\' && (next === '"' || next === '\\');
        if (char === '"' && !escapes) break;
        styled = true;
        if (!escapes) continue;
        cell += text.slice(from, at);
        from = ++at;
      }
      cells.push(cell + text.slice(from, at++));
      while (text[at] === ' ') at++;
      if (at < limit && !endsCell(text[at])) return 'malformed';
    } else {
      while (at < limit && !endsCell(text[at])) at++;
      cells.push(text.slice(from, at));
    }
    if (at >= limit && !atEndOfFile) return ranOut;
    if (text[at] !== delimiter) return { cells, end: at, styled };
  }
}
