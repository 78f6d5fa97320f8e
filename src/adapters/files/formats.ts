const AS_CSV = 'Save it as CSV or xlsx.';
const REWRITE = 'Write it as Parquet, CSV or JSON lines.';
const RECOMPRESS = 'Use gzip, bzip2 or Zstandard.';
const UNPACK = 'Unpack it first.';

/** By their first bytes, read as Latin-1. */
const BINARY: [start: RegExp, refusal: string][] = [
  [/^PK[^ -~]{2}/, `This is a ZIP archive inside another archive or compression. ${UNPACK}`],
  [/^.{257}ustar/s, `This is a tar archive inside another archive. ${UNPACK}`],
  [/^PAR1/, `This is Parquet inside gzip or another compression. ${UNPACK}`],
  [/^PARE[^ -~]/, 'This is encrypted Parquet. Write it without encryption.'],
  [/^\xD0\xCF.\xE0/, `This is an Excel workbook in the old xls format, or one with a password. ${AS_CSV}`],
  [/^ORC[^ -~]/, `This is an ORC file. ${REWRITE}`],
  [/^Obj[^ -~]/, `This is an Avro file. ${REWRITE}`],
  [/^(ARROW1|FEA1)\0/, `This is an Arrow or Feather file. ${REWRITE}`],
  [/^SEQ[^ -~]/, `This is a Hadoop SequenceFile. ${REWRITE}`],
  [/^SQLite format/, 'This is a SQLite database. Export its table as CSV.'],
  [/^%PDF-/, 'This is a PDF document. Export the data as CSV.'],
  [/^(7z\xBC\xAF)/, `This is a 7z archive. ${UNPACK}`],
  [/^Rar![^ -~]/, `This is a RAR archive. ${UNPACK}`],
  [/^\xFD7zXZ/, `This file is compressed with xz. ${RECOMPRESS}`],
  [/^[^ -~]"M[^ -~]/, `This file is compressed with LZ4. ${RECOMPRESS}`],
  [/^(\xFF.\0\0sNaPpY|\x82SNAPPY)/s, `This file is compressed with Snappy. ${RECOMPRESS}`],
  [/^\x89LZO/, `This file is compressed with LZO. ${RECOMPRESS}`],
];

/** A title above a header may start like these, so they are asked only of a file with no header. */
const TEXT: [start: RegExp, refusal: string][] = [
  [/^\s*(\[\s*[[{\]]|\{)/, 'This is a JSON document. Write it as JSON lines, with one object on each line.'],
  [/^\s*<(!doctype html|html|table)/i, `This is an HTML page. ${AS_CSV}`],
  [/^\s*<[?a-z]/i, `This is an XML file. ${AS_CSV}`],
  [/^(create table|insert into) /im, 'This is a SQL dump. Export its table as CSV.'],
];

/** What to say of a format that Kindred knows and does not read. `head` is what decompression has left. */
export function binaryRefusal(head: Buffer, name: string): string | undefined {
  const start = head.toString('latin1', 0, 512);
  const known = BINARY.find(([pattern]) => pattern.test(start))?.[1];
  if (known) return known;
  // Hadoop's blocks have no mark, but start with two lengths. Snappy then repeats the first.
  if (/^\0[^ -~]..\0[^ -~]/s.test(start) && head.length > 8 && head.readUInt32BE(4) > 0 && !isUtf32(start)) {
    const isSnappy = !name.endsWith('.lz4') && (head.readUInt8(8) ^ head.readUInt8(3)) % 128 === 0;
    const codec = isSnappy || name.endsWith('.snappy') ? 'Snappy' : 'LZ4';
    return `This file is compressed with Hadoop's ${codec}. ${RECOMPRESS}`;
  }
  return name.endsWith('.br') ? `This file is compressed with Brotli. ${RECOMPRESS}` : undefined;
}

function isUtf32(start: string): boolean {
  return /^(\0\0\xFE\xFF|\0\0\0.)(\0\0\0.){2}/s.test(start);
}

export function textRefusal(start: string): string | undefined {
  return TEXT.find(([pattern]) => pattern.test(start))?.[1];
}

/** Other formats that are ZIP archives, by a member that each has. */
export function zipRefusal(members: readonly string[]): string | undefined {
  if (members.includes('xl/workbook.bin')) return `This is a binary Excel workbook (xlsb). ${AS_CSV}`;
  if (members.includes('META-INF/manifest.xml')) return `This is an OpenDocument file (ods). ${AS_CSV}`;
  if (members.includes('Index/Document.iwa')) return `This is an Apple Numbers file. ${AS_CSV}`;
  return members.includes('word/document.xml')
    ? 'This is a Word document. Export the data as CSV.'
    : undefined;
}
