import { InvalidArgumentError, Option } from 'commander';
import type { Command } from 'commander';
import { QUOTE_STYLES } from '../adapters/files/csv.js';
import { isEncoding } from '../adapters/files/decode.js';
import { DECIMAL_MARKS } from '../adapters/files/numbers.js';
import { DATE_ORDERS } from '../adapters/files/times.js';
import { FIELDS } from '../app/loads/fields.js';
import type { ReadOptions } from '../app/loads/read-options.js';
import { BUSINESS_UNIT } from '../domain/identity/ids.js';
import { CURRENCY_RULE, toCurrency } from '../domain/payments/payment.js';

export interface ReadFlags extends Omit<ReadOptions, 'columns' | 'ignoreColumns'> {
  map?: ReadOptions['columns'];
  ignoreColumn?: string[];
}

const MAX_NAME_LENGTH = 256;

/** The options that say how to read a source, for each command that reads one. */
export function addReadOptions(command: Command): Command {
  return command
    .option('--map <field=column>', 'the column that holds a field, such as phone=Handy; repeatable', mapped)
    .option('--ignore-column <column>', 'a column to leave unread; repeatable', ignored)
    .option('--business-unit <code>', 'for rows that name none, such as US', businessUnit)
    .option('--currency <code>', 'for payments that name none, such as USD', currency)
    .addOption(
      new Option('--date-order <order>', 'how to read a date such as 03/04/2025').choices(DATE_ORDERS),
    )
    .addOption(
      new Option('--decimal-mark <mark>', 'how to read an amount such as 1,234').choices(DECIMAL_MARKS),
    )
    .option('--encoding <name>', 'of files with no byte-order mark, such as windows-1251', knownEncoding)
    .addOption(
      new Option('--quotes <style>', 'how a quote is written inside quotes: "" or \\"').choices(QUOTE_STYLES),
    );
}

export function readOptionsFrom(flags: ReadFlags): ReadOptions {
  const { dateOrder, decimalMark, encoding, quotes, businessUnit, currency } = flags;
  const [columns, ignoreColumns] = [flags.map, flags.ignoreColumn];
  return { dateOrder, decimalMark, encoding, quotes, businessUnit, currency, columns, ignoreColumns };
}

function mapped(text: string, earlier: ReadFlags['map'] = {}): ReadFlags['map'] {
  const [, field = '', column] = /^\s*([^=]*?)\s*=(.*)$/s.exec(text) ?? [];
  if (column === undefined || !FIELDS.includes(field))
    throw new InvalidArgumentError(`Write FIELD=COLUMN. The fields are ${FIELDS.join(', ')}.`);
  return { ...earlier, [field]: [...(earlier[field] ?? []), columnName(column)] };
}

function ignored(text: string, earlier: string[] = []): string[] {
  return [...earlier, columnName(text)];
}

function columnName(text: string): string {
  if (text.trim() !== '' && text.length <= MAX_NAME_LENGTH) return text.trim();
  throw new InvalidArgumentError(`Give a column's name, of up to ${MAX_NAME_LENGTH} characters.`);
}

function businessUnit(code: string): string {
  if (BUSINESS_UNIT.test(code)) return code;
  throw new InvalidArgumentError('Give up to 32 letters and digits, such as US.');
}

function currency(code: string): string {
  if (toCurrency(code)) return code;
  throw new InvalidArgumentError(`It ${CURRENCY_RULE}.`);
}

function knownEncoding(name: string): string {
  if (isEncoding(name)) return name;
  throw new InvalidArgumentError('That is not a known encoding.');
}
