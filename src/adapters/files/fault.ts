import { Problem } from '../../domain/common/problem.js';
import type { Header } from './header.js';

/** The rest of a file cannot be read. The message gives the cause and the remedy, and quotes no data. */
export class FileFault extends Error {
  constructor(
    message: string,
    /** Where reading stopped. */
    public line = 1,
  ) {
    super(message);
  }
}

/** No line was recognised as a header. Only the caller can say what one needs. */
export class UnknownHeader extends FileFault {
  constructor(public candidates: Header[]) {
    super('No header was found.');
  }
}

/** Nothing says which of a table's files are live, or how to read them. So none is read. */
export function tableFault(message: string): Problem {
  return new Problem(422, 'table_unreadable', message);
}

/** One row cannot be used. The message gives the column, the cause and the remedy, and no personal data. */
export class RowFault extends Error {}
