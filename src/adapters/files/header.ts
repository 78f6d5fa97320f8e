export const HEADER_WITHIN_LINES = 50;
/** For formats that do not limit a header by its length. */
export const MAX_COLUMNS = 2000;
export const TITLE_WARNING = 'The lines above the header were passed over.';

/** `Card First 6`, `cardFirst6` and Neptune's `card_first_6:String(single)` are one column. */
export function keyOf(name: string): string {
  return untyped(name)
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}~]/gu, '');
}

export function untyped(name: string): string {
  return name.trim().replace(/(?<!\\):\s*[a-z]+(\((single|set)\))?(\[\])?$/i, '');
}

function isPartOf(name: string, nested: string): boolean {
  return name.toLowerCase().startsWith(`${nested.toLowerCase()}.`);
}

/** A file's column names, matched whatever their case, spacing or Neptune type. */
export class Header {
  readonly keys: readonly string[];
  private readonly found = new Map<string, number>();

  constructor(
    readonly names: readonly string[],
    /** Only CSV has one. */
    readonly delimiter?: string,
    readonly line = 1,
  ) {
    this.keys = names.map(keyOf);
  }

  /** -1 if there is no such column. */
  indexOf(column: string): number {
    let index = this.found.get(column);
    if (index === undefined) {
      const key = keyOf(column);
      const exact = this.names.indexOf(column);
      this.found.set(column, (index = key === '' ? -1 : exact < 0 ? this.keys.indexOf(key) : exact));
    }
    return index;
  }

  /** The indexes of the columns whose keys match, the shortest first. */
  matching(pattern: RegExp): number[] {
    const length = (index: number): number => this.keys[index]?.length ?? 0;
    return this.keys.flatMap((key, i) => (pattern.test(key) ? i : [])).sort((a, b) => length(a) - length(b));
  }

  /** Whether it has the column, or the parts of a nested column of that name. */
  covers(column: string): boolean {
    return this.has(column) || this.names.some((name) => isPartOf(name, column));
  }

  /** With no name for these columns. The others keep their indexes. */
  without(columns: readonly string[]): Header {
    if (columns.length === 0) return this;
    const isDropped = (name: string): boolean =>
      columns.some((column) => keyOf(column) === keyOf(name) || isPartOf(name, column));
    const names = this.names.map((name) => (isDropped(name) ? '' : name));
    return new Header(names, this.delimiter, this.line);
  }

  /** Whether it has all of these. */
  has(...columns: string[]): boolean {
    return columns.every((column) => this.indexOf(column) >= 0);
  }

  /** Whether Neptune's `[]` says that the column holds several values, with `;` between them. */
  isArray(column: string): boolean {
    return this.isArrayAt(this.indexOf(column));
  }

  isArrayAt(index: number): boolean {
    return this.names[index]?.trimEnd().endsWith('[]') ?? false;
  }

  repeated(columns: readonly string[]): string[] {
    return columns.filter(
      (column) => this.keys.indexOf(keyOf(column)) !== this.keys.lastIndexOf(keyOf(column)),
    );
  }

  /** Files that were joined end to end repeat their header. */
  isRepeatedBy(cells: readonly string[]): boolean {
    return cells.length > 0 && cells.every((cell, i) => cell.trim() === this.names[i]?.trim());
  }
}
