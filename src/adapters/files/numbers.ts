export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

const EXPONENT = /^([+-]?)(\d+)(?:[.,](\d+))?e([+-]?\d{1,2})$/i;
const SPREADSHEET_EXPONENT = /^[+-]?\d(?:[.,](\d+))?e\+(\d{2,3})$/i;
const WRITTEN_WITH: Record<DecimalMark, RegExp> = {
  point: /^([+-]?)(\d*|[1-9]\d{0,2}(?:[, '’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?$/,
  comma: /^([+-]?)(\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,(\d*))?$/,
};

/** Whether a spreadsheet has dropped digits from before the decimal mark, as in 4.14E+05. */
export function isRounded(text: string): boolean {
  const [, decimals = '', exponent] = SPREADSHEET_EXPONENT.exec(text) ?? [];
  return exponent !== undefined && decimals.length < Number(exponent);
}

/** Whether this is how NumPy (1.2345e+04) or, from ten million on, Spark (1.2345678E7) writes a float. */
export function isFloat(text: string): boolean {
  return /^\d[.,]\d+e\+\d\d$/i.test(text) || /^[1-9]\.\d+E([7-9]|[1-9]\d)$/.test(text);
}

/** Some exports write an amount as the shop shows it, such as $19.90 or 19,90 €. */
export function withoutCurrency(text: string): string {
  return text.replace(/(?<=^-?)[A-Z]{0,2}\p{Sc}\s?|\s?\p{Sc}$/u, '');
}

/** The decimal mark that a number such as 12,5 or 1,234.50 proves. */
export function decimalMarkOf(text: string): DecimalMark | undefined {
  const [only, other] = DECIMAL_MARKS.filter((mark) => WRITTEN_WITH[mark].test(text));
  return other === undefined ? only : undefined;
}

/** Plain decimal text, or undefined if it is no number. `mark` is asked only for one that reads both ways. */
export function parseDecimal(text: string, mark: () => DecimalMark): string | undefined {
  if (!/\d/.test(text)) return undefined;
  const exponent = EXPONENT.exec(text);
  if (exponent) {
    const [, sign, whole = '', fraction = '', power] = exponent;
    const point = whole.length + Number(power);
    const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
    const cut = Math.max(0, point);
    return plain(sign, digits.slice(0, cut), digits.slice(cut).replace(/0+$/, ''));
  }
  const readsBothWays = /[.,]/.test(text) && DECIMAL_MARKS.every((each) => WRITTEN_WITH[each].test(text));
  const match = WRITTEN_WITH[readsBothWays ? mark() : (decimalMarkOf(text) ?? 'point')].exec(text);
  return match ? plain(match[1], match[2]?.replace(/\D/g, ''), match[3]) : undefined;
}

function plain(sign = '', whole = '', fraction = ''): string {
  return `${sign === '-' ? '-' : ''}${whole.replace(/^0+/, '') || '0'}${fraction && `.${fraction}`}`;
}
