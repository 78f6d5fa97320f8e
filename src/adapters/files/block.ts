import type { QuoteStyle, RawRow } from './csv.js';
import type { Header } from './header.js';
import type { StoredFile } from './location.js';
import type { Partitions } from './partitions.js';
import type { Storage } from './storage.js';

/** A file of a source, or a member or a sheet of one. */
export interface TableFile extends StoredFile {
  storage: Storage;
  partitions: Partitions;
  /** How many times it grew when its archive was unpacked. */
  expansion?: number;
  /** For one that its bytes alone do not explain, such as a part of a Delta table. */
  read?: (file: TableFile, options: TableOptions) => AsyncGenerator<Block, void>;
}

export interface TableOptions {
  recognise(header: Header): boolean;
  /** Nested columns that are given whole, as JSON. Any other becomes a column for each part, as in `address.city`. */
  jsonColumns?: readonly string[];
  /** Lets a reader leave out rows whose text lacks this. Their lines are then not counted. */
  only?: RegExp;
  encoding?: string;
  quotes?: QuoteStyle;
  signal?: AbortSignal;
  /** Hears what had to be assumed about the file. */
  warn?: (message: string) => void;
}

export interface Block {
  header: Header;
  rows: RawRow[];
  /** The share of the file that has been read. */
  progress: number;
}
