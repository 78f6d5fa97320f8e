import { stat } from 'node:fs/promises';
import type { Block, TableOptions } from '../block.js';
import type { RawRow } from '../csv.js';
import { UnknownHeader } from '../fault.js';
import { Header, HEADER_WITHIN_LINES, MAX_COLUMNS, TITLE_WARNING } from '../header.js';
import { type NumberKind, numberText } from './numbers.js';
import { CellText, scanXml } from './xml.js';

/** What a workbook's sheets share. */
export interface Shared {
  strings: string[];
  /** By a cell's style. */
  numberKinds: NumberKind[];
  epoch: number;
}

/** A row's line is its number in the sheet. */
export async function* readSheet(
  file: string,
  shared: Shared,
  options: TableOptions,
): AsyncGenerator<Block, void> {
  const candidates: Header[] = [];
  let header: Header | undefined;
  for await (const { rows, progress } of rowsIn(file, shared, options)) {
    while (!header && rows.length > 0) {
      const { line, cells } = rows.shift() as RawRow;
      if (line > HEADER_WITHIN_LINES) throw new UnknownHeader(candidates);
      const candidate = new Header(cells, undefined, line);
      if (!options.recognise(candidate)) candidates.push(candidate);
      else header = candidate;
      if (header && candidates.length > 0) options.warn?.(TITLE_WARNING);
    }
    if (!header) continue;
    const { names } = header;
    const fitted = rows.map(({ line, cells }) => ({ line, cells: names.map((_, i) => cells[i] ?? '') }));
    if (rows.some(({ cells }) => cells.length > names.length))
      options.warn?.('Cells to the right of the last named column were passed over.');
    yield { header, rows: fitted.filter(({ cells }) => cells.some(Boolean)), progress };
  }
  if (!header && candidates.length > 0) throw new UnknownHeader(candidates);
}

/** The rows that are not blank, each up to its last value. */
async function* rowsIn(
  file: string,
  shared: Shared,
  { signal, warn }: TableOptions,
): AsyncGenerator<{ rows: RawRow[]; progress: number }> {
  const rows: RawRow[] = [];
  const text = new CellText();
  let [line, column, cells] = [0, -1, [] as (string | undefined)[]];
  let cell: { type?: string; style?: string; isFormula?: boolean } = {};
  const pieces = scanXml(
    file,
    {
      open(tag, { r: place, t: type, s: style }) {
        text.open(tag);
        if (tag === 'row') [line, column, cells] = [Number(place) || line + 1, -1, []];
        if (tag === 'c') [column, cell] = [place ? columnOf(place) : column + 1, { type, style }];
        if (tag === 'f') cell.isFormula = true;
      },
      text: (piece) => text.add(piece),
      close(tag) {
        text.close(tag);
        if (tag === 'row' && cells.length > 0)
          rows.push({ line, cells: Array.from(cells, (each) => each ?? '') });
        if (tag !== 'c') return;
        const value = valueOf(text.take(), cell, shared);
        if (value.trim() !== '' && column < MAX_COLUMNS) cells[column] = value;
        else if (cell.isFormula && cell.type !== 'str')
          warn?.('Formulas with no saved result were read as blank. Open the workbook and save it again.');
      },
    },
    signal,
  );
  const { size } = await stat(file).catch(() => ({ size: 1 }));
  for await (const bytes of pieces) yield { rows: rows.splice(0), progress: bytes / size };
}

function columnOf(place: string): number {
  return [...place.replace(/\d+$/, '')].reduce((sum, letter) => sum * 26 + parseInt(letter, 36) - 9, 0) - 1;
}

function valueOf(
  stored: string,
  { type = 'n', style }: { type?: string; style?: string },
  shared: Shared,
): string {
  if (stored === '') return '';
  if (type === 's') return shared.strings[Number(stored)] ?? '#REF!';
  if (type === 'b') return String(stored === '1');
  return type === 'n'
    ? numberText(stored, shared.numberKinds[Number(style ?? 0)] ?? 0, shared.epoch)
    : stored;
}
