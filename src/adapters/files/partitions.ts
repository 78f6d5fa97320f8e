import type { RawRow } from './csv.js';
import { Header } from './header.js';
import { percentDecoded } from './location.js';

const FOLDER = /^([\p{L}\w%][\p{L}\w% -]*)=(.*)$/u;
const NULL_VALUE = '__HIVE_DEFAULT_PARTITION__';

export function isPartitionFolder(name: string): boolean {
  return FOLDER.test(name);
}

/** Spark's `partitionBy` moves a column out of the files and into folder names, such as `business_unit=US/`. */
export class Partitions {
  constructor(private readonly columns: readonly { name: string; value: string }[] = []) {}

  static ofPath(file: string): Partitions {
    const columns = file
      .split('/')
      .slice(0, -1)
      .flatMap((folder) => {
        const [, name, value = ''] = FOLDER.exec(folder) ?? [];
        if (name === undefined) return [];
        return { name: percentDecoded(name), value: value === NULL_VALUE ? '' : percentDecoded(value) };
      });
    return new Partitions(columns);
  }

  and(inner: Partitions): Partitions {
    return new Partitions([...this.columns, ...inner.columns]);
  }

  get isEmpty(): boolean {
    return this.columns.length === 0;
  }

  /** With the columns that it lacks in front. */
  widen(header: Header): Header {
    const names = this.lackedBy(header).map(({ name }) => name);
    return names.length === 0
      ? header
      : new Header([...names, ...header.names], header.delimiter, header.line);
  }

  async *fill<Block extends { header: Header; rows: RawRow[] }>(
    blocks: AsyncGenerator<Block>,
  ): AsyncGenerator<Block, void> {
    let header: Header | undefined;
    for await (const block of blocks) {
      header ??= this.widen(block.header);
      const values = this.lackedBy(block.header).map(({ value }) => value);
      const rows = block.rows
        .filter(({ cells }) => !block.header.isRepeatedBy(cells))
        .map((row) => (row.fault === undefined ? { ...row, cells: [...values, ...row.cells] } : row));
      yield { ...block, header, rows };
    }
  }

  private lackedBy(header: Header): { name: string; value: string }[] {
    return this.columns.filter(({ name }) => !header.has(name));
  }
}
