import path from 'node:path';
import type { TableFile } from '../block.js';
import type { ListOptions } from '../listing.js';
import { type NumberKind, numberKindOf } from './numbers.js';
import { readSheet, type Shared } from './sheet.js';
import { CellText, parseXml } from './xml.js';

// The libraries for xlsx hold a whole sheet in memory, or unpack it with no limit on its size.

export const WORKBOOK = 'xl/workbook.xml';

/** The sheets of a workbook that has been unpacked into `folder`. */
export async function sheetsOf(
  file: TableFile,
  folder: string,
  { signal, warn }: ListOptions,
): Promise<TableFile[]> {
  const parts = new Map<string | undefined, { type: string; file: string }>();
  await parseXml(path.join(folder, 'xl/_rels/workbook.xml.rels'), {
    open(tag, { Id: id, Type: type = '', Target: target = '' }) {
      // Resolved from a root, it cannot lead out of the folder.
      const file = path.join(folder, path.posix.resolve('/xl', target));
      if (tag === 'Relationship') parts.set(id, { type: path.posix.basename(type), file });
    },
  });
  const partOf = (type: string): string | undefined =>
    [...parts.values()].find((each) => each.type === type)?.file;

  const shared: Shared = {
    strings: await readStrings(partOf('sharedStrings'), signal),
    numberKinds: await readNumberKinds(partOf('styles')),
    epoch: Date.UTC(1899, 11, 30),
  };
  const sheets: TableFile[] = [];
  await parseXml(path.join(folder, WORKBOOK), {
    open(tag, attributes) {
      if (tag === 'workbookPr' && /^(1|true)$/.test(attributes.date1904 ?? ''))
        shared.epoch = Date.UTC(1904, 0);
      const part = parts.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1]);
      if (tag !== 'sheet' || part?.type !== 'worksheet') return;
      const name = `${file.name}/${attributes.name}`;
      if ((attributes.state ?? 'visible') !== 'visible') warn?.('A hidden sheet was passed over.', name);
      else sheets.push({ ...file, name, read: (_, options) => readSheet(part.file, shared, options) });
    },
  });
  return sheets.length === 1 ? sheets.map((sheet) => ({ ...sheet, name: file.name })) : sheets;
}

async function readStrings(file: string | undefined, signal?: AbortSignal): Promise<string[]> {
  const strings: string[] = [];
  const text = new CellText();
  const close = (tag: string): void => (tag === 'si' ? void strings.push(text.take()) : text.close(tag));
  if (file)
    await parseXml(file, { open: (tag) => text.open(tag), text: (each) => text.add(each), close }, signal);
  return strings;
}

async function readNumberKinds(file: string | undefined): Promise<NumberKind[]> {
  const codes = new Map<string | undefined, string | undefined>();
  const kinds: NumberKind[] = [];
  let isOfCells = false;
  if (!file) return kinds;
  await parseXml(file, {
    open(tag, { numFmtId: id, formatCode }) {
      if (tag === 'numFmt') codes.set(id, formatCode);
      if (tag === 'xf' && isOfCells) kinds.push(numberKindOf(Number(id), codes.get(id)));
      isOfCells ||= tag === 'cellXfs';
    },
    close: (tag) => (isOfCells &&= tag !== 'cellXfs'),
  });
  return kinds;
}
