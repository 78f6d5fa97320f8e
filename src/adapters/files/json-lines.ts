import { parse as parseExactly } from 'lossless-json';
import { arrayName, joinValues } from './arrays.js';
import type { Block, TableFile, TableOptions } from './block.js';
import { MAX_ROW_LENGTH, type RawRow, TOO_LONG } from './csv.js';
import { FileFault, UnknownHeader } from './fault.js';
import { Header, MAX_COLUMNS } from './header.js';
import { readText } from './text.js';

/** By the path of keys that leads to them, as in `address.city`. */
type Values = Map<string, string | string[]>;

const MAX_DEPTH = 8;
const NOT_AN_OBJECT = 'The line is not a JSON object. Write one whole object on each line.';

/** By the first line, or by the second, since the first may be damaged or a comment. */
export function isJsonLines(start: string): boolean {
  return /^\s*(\{.*\}|(?!\[)\S.*[\r\n]+\{".*\})[ \t]*([\r\n]|$)/.test(start);
}

/** Spark leaves out the keys whose values are null, so the whole file is first read for its columns. */
export async function* readJsonLines(file: TableFile, options: TableOptions): AsyncGenerator<Block, void> {
  const kept = new Header(options.jsonColumns ?? []);
  const columns = [...(await columnsOf(file, options, kept))];
  const header = new Header(columns.map(([name, isArray]) => (isArray ? arrayName(name) : name)));
  if (!options.recognise(header)) throw new UnknownHeader([header]);

  let [progress, line] = [0, 0];
  try {
    for await (const lines of linesOf(readText(file, options, (share) => (progress = share)))) {
      const rows = lines.flatMap((text): RawRow | never[] => {
        const values = valuesIn(text, kept);
        line++;
        if (typeof values === 'string') return { line, cells: [], fault: values };
        const cells = columns.map(([name, isArray]) => {
          const value = values.get(name) ?? '';
          return isArray ? joinValues([value].flat()) : (value as string);
        });
        return cells.some(Boolean) ? { line, cells } : [];
      });
      yield { header, rows, progress };
    }
  } catch (error) {
    if (error instanceof FileFault) error.line = line + 1;
    throw error;
  }
}

const known = new WeakMap<TableFile, Map<string, boolean>>();

/** Each column, and whether any row has an array there. */
async function columnsOf(
  file: TableFile,
  options: TableOptions,
  kept: Header,
): Promise<Map<string, boolean>> {
  const columns = known.get(file) ?? new Map<string, boolean>();
  if (known.has(file)) return columns;
  try {
    for await (const lines of linesOf(readText(file, { ...options, warn: undefined }))) {
      options.signal?.throwIfAborted();
      for (const values of lines.map((text) => valuesIn(text, kept))) {
        if (typeof values === 'string') continue;
        for (const [name, value] of values) if (!columns.get(name)) columns.set(name, Array.isArray(value));
      }
      if (columns.size > MAX_COLUMNS) break;
    }
  } catch (error) {
    // The reading proper reports this after the rows before it.
    if (!(error instanceof FileFault) || columns.size === 0) throw error;
  }
  if (columns.size > MAX_COLUMNS)
    throw new FileFault(
      `The objects have more than the limit of ${MAX_COLUMNS} different keys. Export fewer.`,
    );
  known.set(file, columns);
  return columns;
}

/** A line that is too long is cut just past the limit. */
async function* linesOf(texts: AsyncGenerator<string, void>): AsyncGenerator<string[]> {
  let rest = '';
  for await (const text of texts) {
    // A carriage return at the very end may be half of a line end.
    const lines = (rest + text).split(/\r\n|\n|\r(?!$)/);
    rest = (lines.pop() ?? '').slice(0, MAX_ROW_LENGTH + 1);
    yield lines;
  }
  yield [rest];
}

/** Or else what is wrong with the line. */
function valuesIn(line: string, kept: Header): Values | string {
  if (line.length > MAX_ROW_LENGTH) return TOO_LONG;
  const [text, values] = [line.trim(), new Map() as Values];
  if (text === '') return values;
  if (!text.startsWith('{')) return NOT_AN_OBJECT;
  try {
    // JSON.parse is far quicker, but would round a long id or amount.
    const object: unknown = /\d[\d.]{15}/.test(text) ? parseExactly(text, null, String) : JSON.parse(text);
    for (const [key, value] of Object.entries(object as object)) {
      const depth = typeof value === 'object' && kept.has(key) ? MAX_DEPTH : 0;
      flatten(value, key, values, depth);
    }
  } catch {
    // A parser's message would quote the line.
    return NOT_AN_OBJECT;
  }
  return values;
}

function flatten(value: unknown, path: string, into: Values, depth: number): void {
  if (value === null) return;
  if (typeof value === 'string') into.set(path, value);
  else if (typeof value !== 'object' || depth === MAX_DEPTH) into.set(path, JSON.stringify(value));
  else if (!Array.isArray(value)) {
    for (const [key, each] of Object.entries(value)) flatten(each, `${path}.${key}`, into, depth + 1);
  } else {
    for (const [i, element] of value.entries()) {
      const parts: Values = new Map();
      flatten(element, path, parts, depth + 1);
      for (const [name, part] of parts) {
        const before = into.get(name);
        const list = Array.isArray(before) ? before : [];
        // An element that lacks a key leaves a gap, so that the nth of each column is one element.
        while (list.length < i) list.push('');
        list.push(...[part].flat());
        into.set(name, list);
      }
    }
  }
}
