import type { Context } from '../contract/context.js';
import type { Header } from '../../adapters/files/header.js';
import type { Row } from '../../adapters/files/row.js';
import type { Policy } from '../../domain/policy/policy.js';
import type { Repeats } from '../jobs/kind.js';

/** What a source's other rows say of a customer. Either may throw NeedsScan. */
export interface Directory {
  /** Whether an id such as `US_0` is on several people. */
  isShared(customer: string): boolean;
  /** The id that some row gives the customer who would be known by this `emailId`. */
  ownId(emailId: string): string | undefined;
}

export interface RowOptions {
  policy: Policy;
  /** Whether identifiers are normalised like a signup's. */
  normalize: boolean;
  /** For ids that name none. */
  businessUnit?: string;
  /** Whether a customer with no id is known by their email, as a shop's guests are. */
  knowsByEmail?: boolean;
  directory?: Directory;
}

/** A kind of file: how to know it by its header, and what each of its rows says. */
export interface FileKind<Item = unknown> {
  /** With the columns that it needs, as the message for an unknown file lists it. */
  name: string;
  recognise(header: Header): boolean;
  /** All that it knows. A warning names a file's other columns. */
  columns: readonly string[];
  /**
   * Neighbouring rows that agree in this column stay in one batch. Such a kind may remember a file's earlier
   * rows: a resumed job shows them to it again.
   */
  groupBy?: string;
  /** Undefined for a sound row that leaves nothing to keep. A bad row throws, through `row.reject`. */
  read(row: Row, options: RowOptions): Item | undefined;
}

interface StoredItems {
  /** By index into the items. The messages quote no personal data. */
  rejected?: { index: number; message: string }[];
  /** Likewise, for items that were stored without one of their identifiers. */
  skipped?: { index: number; message: string }[];
  /** Added to the job's counts. */
  counts?: Record<string, number>;
  /** Added to the job's repeats. */
  repeats?: Repeats[];
}

/** A kind whose rows are not customers, such as payments. */
export interface StorableKind<Item = unknown> extends FileKind<Item> {
  /** For a kind whose rows give customers too: the item, if its customer goes by another id. */
  withCustomer?(item: Item, ids: ReadonlyMap<string, string>): Item;
  /** Repeatable: a resumed job stores its last batches again. */
  store(context: Context, items: Item[]): Promise<StoredItems>;
}
