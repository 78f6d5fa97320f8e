import type { RawRow } from '../../adapters/files/csv.js';
import type { Header } from '../../adapters/files/header.js';
import type { WarningCode } from '../../adapters/files/row.js';
import type { readTable } from '../../adapters/files/table.js';
import type { CustomerRecord } from '../../domain/identity/customer.js';
import type { Layout } from './columns/mapping.js';
import type { FileKind, RowOptions } from './file-kind.js';
import type { ReadOptions } from './read-options.js';

export interface FileOptions extends RowOptions, ReadOptions {
  kinds: readonly FileKind[];
  signal?: AbortSignal;
  batchRows: number;
  /** End with the first rejected row. */
  stopAtError: boolean;
  /** Rows up to this line have been dealt with. */
  afterLine: number;
  /** Stands in for the usual reader, to take some rows by a faster way. */
  readTable?: typeof readTable;
  /** Whether checkout details get their `keys`, which cost less while their address is at hand. */
  withKeys?: boolean;
  mutedWarnings?: readonly WarningCode[];
  warn(message: string, line?: number): void;
  /** Hears each row as it was mapped. The header names the fields. */
  onRow?(header: Header, row: RawRow): void;
}

/** Neighbouring rows of one file. */
export interface Rows {
  /** Of a file that was refused, the line that came closest to a header. */
  layout?: Layout;
  items: unknown[];
  /** The line of each item. */
  lines: number[];
  /** The customers of orders. */
  buyers: { record: CustomerRecord; line: number }[];
  rejected: { line: number; message: string }[];
  rowsRead: number;
  lastLine: number;
  /** The share of the file that has been read. */
  progress: number;
  /** Nothing of the file could be read. */
  isUnreadable?: boolean;
}
