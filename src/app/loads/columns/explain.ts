import { type Header, keyOf, untyped } from '../../../adapters/files/header.js';
import type { FileKind } from '../file-kind.js';
import type { ReadOptions } from '../read-options.js';
import { type Layout, type Mapping, mappingOf } from './mapping.js';

const MAX_NAMES_SHOWN = 20;

/** What a column for a field tends to be called, where that is too unsure to act on. The likeliest first. */
const GUESSES: Record<string, RegExp[] | undefined> = {
  customer_id: [/^(cust|client|kunde|user|member|account|buyer).*(id|no|nr|number|nummer|key|ref)$/, /mail/],
  sender_account_id: [/^(cust|client|user|account|buyer|payer|sender)/, /mail/],
  transaction_id: [/^id$/, /^(order|transaction|payment|invoice)/],
  amount: [/amount|total/],
  event_time: [/date|time|edat$/],
};

/** A line that is no header holds someone's data, which no message may quote. */
export function shown(name: string): string {
  const plain = untyped(name);
  return /^[\p{L}~_][\p{L}\d _~.()#&/-]{0,59}$/u.test(plain) && !/\d{4}/.test(plain) ? plain : '…';
}

export function listed(names: readonly string[]): string {
  const more = names.length - MAX_NAMES_SHOWN;
  return names.slice(0, MAX_NAMES_SHOWN).map(shown).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** A column's name as one word of a command. A name that is shown has no quote in it. */
export function asArgument(name: string): string {
  return /^[\w.-]+$/.test(shown(name)) ? shown(name) : `'${shown(name)}'`;
}

/** The columns that no field comes from. */
export function unusedColumns(header: Header, { origins }: Mapping, options: ReadOptions): number[] {
  const used = new Set([...origins.values()].flatMap(({ columns }) => columns));
  const { keys } = header.without(options.ignoreColumns ?? []);
  return keys.flatMap((key, index) => (key === '' || used.has(index) ? [] : index));
}

/** Undefined for a file whose columns all go by their own names. */
export function describeMapping(header: Header, mapping: Mapping): string | undefined {
  const pairs = [...mapping.origins].flatMap(([field, { columns, value }]) => {
    const names = columns.flatMap((index) => header.names[index] ?? []);
    if (names.length === 0) return `${field} is ${value}`;
    const isOwn = names.length === 1 && keyOf(names[0] ?? '') === keyOf(field);
    return isOwn ? [] : `${field}=${names.map(shown).join(' + ')}`;
  });
  if (pairs.length === 0) return undefined;
  const as = mapping.export ? ` as ${mapping.export.name},` : '';
  return `Read${as} with this mapping: ${pairs.join(', ')}.`;
}

/** Of the lines that were not understood, the one that came closest. */
export function closest(
  headers: readonly Header[],
  kinds: readonly FileKind[],
  options: ReadOptions,
): Layout | undefined {
  const candidates = headers.map((header) => ({
    header,
    mapping: looksLikeData(header) ? undefined : mappingOf(header, kinds, options),
  }));
  const score = ({ header }: Layout): number => header.names.length;
  return candidates.sort((a, b) => fieldsFound(b) - fieldsFound(a) || score(b) - score(a))[0];
}

function looksLikeData({ names }: Header): boolean {
  return names.some((name) => /@|^\W*\d[\d\WTZ]*$|^[A-Z]{2}_\d|^[a-z_]+:\S*\d/.test(name));
}

/** How many fields have a column. */
export function fieldsFound({ mapping }: Layout): number {
  return [...(mapping?.origins.values() ?? [])].filter(({ columns }) => columns.length > 0).length;
}

/** Says what a file lacks, and the options that would cure it. */
export function explainRefusal(
  candidate: Layout | undefined,
  kinds: readonly FileKind[],
  options: ReadOptions,
): string {
  const { header, mapping } = candidate ?? {};
  const absent = Object.values(options.columns ?? {})
    .flatMap((names) => names ?? [])
    .filter((name) => !header?.covers(name));
  const misspelt = absent.length > 0 ? ` It has no column ${listed(absent)}, which --map names.` : '';
  if (!candidate || !header || !mapping || fieldsFound(candidate) === 0) {
    const cure =
      header && looksLikeData(header)
        ? 'Its first line looks like data: add a header, or have Spark write it with the option header=true.'
        : 'Name its columns with --map FIELD=COLUMN (in the API, columns), as in --business-unit US --map customer_id=COLUMN --map account_email=COLUMN. If it has no header, add one: Spark needs header=true.';
    return `No header was found, so the file was not read.${misspelt} ${cure} It needs the columns of one of: ${kinds.map(({ name }) => name).join('; ')}.`;
  }
  const { missing, export: shop } = mapping;
  const lacks = `${shop ? `This is an export of ${shop.name}. It` : 'The header'} lacks ${missing.join(' and ')}, so the file was not read.`;
  if (shop?.drawback && missing.includes('sender_account_id')) return `${lacks} ${shop.drawback}`;
  const cures = missing.map((field) => {
    if (field === 'business_unit') return ['--business-unit US', field];
    if (field === 'currency') return ['--currency USD', field];
    const [index = -1] = GUESSES[field]?.flatMap((pattern) => header.matching(pattern)) ?? [];
    const guess = header.names[index];
    return [`--map ${field}=${guess === undefined ? 'COLUMN' : asArgument(guess)}`, 'columns'];
  });
  const flags = cures.map(([flag]) => flag).join(' ');
  const fields = [...new Set(cures.map(([, field]) => field))].join(' and ');
  const columns = flags.includes('--map') ? ` Its columns are ${listed(header.names)}.` : '';
  return `${lacks}${misspelt} Add ${flags} (in the API, ${fields}), or what is right for your data.${columns}`;
}
