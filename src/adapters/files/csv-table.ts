import type { Block, TableFile, TableOptions } from './block.js';
import { CsvParser, splitLine } from './csv.js';
import type { QuoteStyle } from './csv.js';
import { FileFault, UnknownHeader } from './fault.js';
import { textRefusal } from './formats.js';
import { Header, HEADER_WITHIN_LINES, TITLE_WARNING } from './header.js';
import { readText, takeText } from './text.js';

interface Heading {
  header: Header;
  /** The text below it that has been read so far. */
  rest: string;
  hasTitle: boolean;
}

const DELIMITERS = [',', ';', '\t', '|'];
export const HEADER_WITHIN_CHARACTERS = 65_536;
const SPARK_PART = /(^|\/)part-\d+-.*c\d{3}\.[^/]*$/;

/** `start` is the text that was taken from `texts` already. */
export async function* readCsv(
  file: TableFile,
  options: TableOptions,
  start: string,
  texts: AsyncGenerator<string, void>,
): AsyncGenerator<Omit<Block, 'progress'>> {
  const heading = findHeader(start, options);
  if (!heading) return;
  const { header } = heading;
  if (heading.hasTitle) options.warn?.(TITLE_WARNING);
  const parser = parserBelow(header, options.quotes);
  try {
    for (let text: string | void = heading.rest; ; text = (await texts.next()).value) {
      const isLast = text === undefined;
      let rows = parser.parse(skimmed(text ?? '', options.only), isLast);
      if (parser.needsStyle) {
        parser.style = await findQuoteStyle(file, options);
        rows = rows.concat(parser.parse('', isLast));
      }
      yield { header, rows };
      if (isLast) return;
    }
  } catch (error) {
    if (error instanceof FileFault) error.line = parser.line;
    throw error;
  }
}

/** Without its whole lines, if none of them is wanted and to drop them closes no quote. */
function skimmed(text: string, only: RegExp | undefined): string {
  if (!only) return text;
  const [from, to] = [text.indexOf('\n') + 1, text.lastIndexOf('\n') + 1];
  const lines = text.slice(from, to);
  const isNeeded = only.test(lines) || lines.includes('\\') || lines.split('"').length % 2 === 0;
  return isNeeded ? text : text.slice(0, from) + text.slice(to);
}

function parserBelow(header: Header, quotes?: QuoteStyle): CsvParser {
  return new CsvParser(header.delimiter ?? ',', header.names.length, header.line + 1, quotes);
}

/** The first line that is recognised under some delimiter. Undefined if the file holds only blanks. */
function findHeader(text: string, options: TableOptions): Heading | undefined {
  const candidates: Header[] = [];
  let [line, isCut] = [0, false];
  for (const match of text.matchAll(/([^\r\n]*)(\r\n?|\n|$)/g)) {
    const [whole, content = ''] = match;
    const end = match.index + whole.length;
    if ((isCut = ++line > HEADER_WITHIN_LINES || end > HEADER_WITHIN_CHARACTERS)) break;
    const names = content.replace(/^\uFEFF+/, '');
    const headers = DELIMITERS.map((delimiter) => new Header(splitLine(names, delimiter), delimiter, line));
    const header = headers.find((each) => options.recognise(each));
    if (header) return { header, rest: text.slice(end), hasTitle: candidates.length > 0 };
    if (!/^(sep=.|[\s,;"]*)$/i.test(names)) candidates.push(...headers);
  }
  if (candidates.length === 0 && !isCut) return undefined;
  const refusal = textRefusal(text.slice(0, 4096));
  throw refusal ? new FileFault(refusal) : new UnknownHeader(candidates);
}

/** Reads ahead for a row that only one style can read. */
async function findQuoteStyle(file: TableFile, options: TableOptions): Promise<QuoteStyle> {
  const texts = readText(file, { ...options, warn: undefined });
  try {
    const heading = findHeader(await takeText(texts, HEADER_WITHIN_CHARACTERS), options);
    const parser = heading && parserBelow(heading.header);
    for (let text: string | void = heading?.rest; parser; text = (await texts.next()).value) {
      parser.parse(text ?? '', text === undefined, true);
      if (parser.style) return parser.style;
      if (text === undefined) break;
    }
  } catch (error) {
    // The reading proper reports this when it gets there.
    if (!(error instanceof FileFault)) throw error;
  } finally {
    await texts.return();
  }
  if (SPARK_PART.test(file.name)) return 'backslash';
  options.warn?.(
    'Backslashes inside quotes were kept as they are. If Spark wrote the file, set quotes to backslash.',
  );
  return 'doubled';
}
