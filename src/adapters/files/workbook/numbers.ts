const DAY_MS = 86_400_000;
const MAX_SERIAL = 2_958_466;
/** A spreadsheet keeps no more digits than this. */
const DIGITS = 15;

/** What a cell's format says that its number is. A number stands for that many digits, with leading zeros. */
export type NumberKind = 'date' | 'percent' | number;

export function numberKindOf(id: number, code = ''): NumberKind {
  const bare = code.replace(/"[^"]*"|\\.|[_*].|\[[^\]]*\]/g, '');
  // The built-in formats have no code in the file. Those from 27 on are East Asian.
  const isBuiltInDate = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  if (code === '' ? isBuiltInDate : /[dy]|h.*m/i.test(bare)) return 'date';
  if (id === 9 || id === 10 || bare.includes('%')) return 'percent';
  return /^0+$/.test(bare) ? bare.length : 0;
}

/** As a CSV file would hold it, but with all its digits. `epoch` is the workbook's day 0. */
export function numberText(stored: string, kind: NumberKind, epoch: number): string {
  const number = Number(stored);
  if (stored === '' || !Number.isFinite(number)) return stored;
  if (kind === 'date' && number >= 1 && number < MAX_SERIAL)
    return new Date(epoch + Math.round(number * DAY_MS)).toISOString().slice(0, -1).replace('.000', '');
  // In this form, it is refused as an id that has lost digits.
  if (Math.abs(number) >= 10 ** DIGITS) return number.toExponential(DIGITS - 1).toUpperCase();
  const text = String(Number((kind === 'percent' ? number * 100 : number).toPrecision(DIGITS)));
  if (kind === 'percent') return `${text}%`;
  return kind !== 'date' && /^\d+$/.test(text) ? text.padStart(kind, '0') : text;
}
