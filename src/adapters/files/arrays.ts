// A column of several values is written as in Neptune's CSV: `[]` after its name, and `;` between the values.

/** The space keeps a value that ends in a backslash from escaping it. Values are trimmed when they are read. */
export const SEPARATOR = ' ;';

export function arrayName(name: string): string {
  return `${name}:String[]`;
}

export function joinValues(values: readonly string[]): string {
  return values.map((value) => value.replaceAll(';', '\\;')).join(SEPARATOR);
}

export function splitValues(cell: string): string[] {
  return cell.split(/(?<!\\);/).map((value) => value.replaceAll('\\;', ';'));
}
