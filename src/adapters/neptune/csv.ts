// Neptune's Gremlin load format, kept to the part that its guide states without doubt.

export type Cell = string | number | boolean | readonly string[] | undefined;

const DOUBTFUL = /^$|^\s|\s$|[;\\\p{Cc}\p{Cs}]/u;
/** Most texts are so, and this is the quicker test. */
const PLAIN = /^(?! )[ !#-+\--:<-[\]-~]+(?<! )$/;

/**
 * Whether the loader is sure to store a text as it is. It drops blanks and outer spaces, and its guide
 * leaves open what becomes of `;`, a backslash or a control character outside an array.
 */
export function survivesLoader(text: string): boolean {
  return !DOUBTFUL.test(text);
}

function writeCell(cell: Cell): string | undefined {
  if (cell === undefined) return '';
  if (typeof cell === 'number' || typeof cell === 'boolean') return String(cell);
  if (typeof cell === 'string' && PLAIN.test(cell)) return cell;
  const values = typeof cell === 'string' ? [cell] : cell;
  if (!values.every(survivesLoader)) return undefined;
  const text = values.join(';');
  return /[",]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A row with its line break, unless some text of it may not survive. A blank cell sets no property. */
export function writeLoadRow(cells: readonly Cell[]): string | undefined {
  let line: string | undefined;
  for (const cell of cells) {
    const text = writeCell(cell);
    if (text === undefined) return undefined;
    line = line === undefined ? text : `${line},${text}`;
  }
  return `${line}\n`;
}
