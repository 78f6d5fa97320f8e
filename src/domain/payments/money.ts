import Big from 'big.js';
import { compareCodePoints } from '../identity/ids.js';

/** Room for a 256-bit integer, and for twice the decimals of any token in use. */
const MAX_WHOLE_DIGITS = 80;
const MAX_DECIMALS = 36;

/** The one spelling of a decimal, so that 10.50 equals 10.5. Undefined if the text is none. */
export function canonicalDecimal(text: string): string | undefined {
  // The zeros are dropped afterwards: a pattern that did it too would backtrack over a run of them.
  const [, sign, padded, decimals = ''] = /^([+-]?)(\d+)(?:\.(\d*))?$/.exec(text) ?? [];
  if (padded === undefined) return undefined;
  const whole = padded.replace(/^0+/, '') || '0';
  const fraction = decimals.replace(/(?<!0)0+$/, '');
  if (whole.length > MAX_WHOLE_DIGITS || fraction.length > MAX_DECIMALS) return undefined;
  const digits = fraction ? `${whole}.${fraction}` : whole;
  return sign === '-' && digits !== '0' ? `-${digits}` : digits;
}

/** The exact product of canonical decimals. With long ones, BigInt is many times quicker than big.js. */
export function multiply(...factors: string[]): string {
  let [product, scale] = [1n, 0];
  for (const factor of factors) {
    const [whole = '', fraction = ''] = factor.split('.');
    product *= BigInt(whole + fraction);
    scale += fraction.length;
  }
  return Big(`${product}e-${scale}`).toFixed();
}

export interface Total {
  currency: string;
  count: number;
  amount: string;
}

/** Counts and exact sums, a currency at a time. */
export class Tally {
  private readonly sums = new Map<string, { count: number; sum: Big }>();

  add({ currency, amount }: { currency: string; amount: string }, payments = 1): void {
    const { count, sum } = this.sums.get(currency) ?? { count: 0, sum: Big(0) };
    this.sums.set(currency, { count: count + payments, sum: sum.plus(amount) });
  }

  totals(): Total[] {
    return [...this.sums]
      .sort(([a], [b]) => compareCodePoints(a, b))
      .map(([currency, { count, sum }]) => ({ currency, count, amount: sum.toFixed() }));
  }
}
