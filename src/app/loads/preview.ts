import { z } from 'zod';
import { splitValues } from '../../adapters/files/arrays.js';
import type { TableFile } from '../../adapters/files/block.js';
import { untyped } from '../../adapters/files/header.js';
import type { Storage } from '../../adapters/files/storage.js';
import { tablesIn } from '../../adapters/files/unpack.js';
import { unusedColumns } from './columns/explain.js';
import { CHECKOUT_FIELDS, FIELDS } from './fields.js';
import { readFile } from './read-file.js';
import { type LoadRequest, readOptionsOf } from './request.js';
import type { FileOptions, Rows } from './rows.js';
import { openSource, type SourceOptions } from './source.js';

const MAX_FILES = 20;
const names = (description: string): z.ZodArray<z.ZodString> => z.array(z.string()).meta({ description });

const fileSchema = z.object({
  file: z.string(),
  kind: z.string().nullable().meta({ description: 'What its rows are taken for.' }),
  export: z.string().nullable().meta({ description: 'The export that it is, such as `Shopify orders`.' }),
  columns: names('As the header has them.'),
  mapping: z.array(
    z.object({
      field: z.string(),
      columns: z.array(z.string()),
      value: z.string().nullable().meta({ description: 'For the rows that give none.' }),
    }),
  ),
  missing: names('The fields without which it cannot be read.'),
  unused: names('The columns that no field comes from.'),
  fields: names('Those that its kind has.'),
  problem: z.string().nullable().meta({ description: 'What is wrong with the file as a whole.' }),
  rows: z.array(
    z.object({ line: z.int(), values: z.record(z.string(), z.string()), error: z.string().nullable() }),
  ),
});

export const previewSchema = z
  .object({
    files: z.array(fileSchema),
    fields: names('All that a column can be mapped to.'),
    truncated: z
      .boolean()
      .meta({ description: `Whether the source has more than these ${MAX_FILES} files.` }),
  })
  .meta({ id: 'SourcePreview' });

type Preview = z.output<typeof previewSchema>;
type FilePreview = z.output<typeof fileSchema>;

/** How a load would read the first rows of each file. */
export async function previewSource(
  storage: Storage,
  request: LoadRequest,
  { rows = 10, ...options }: Pick<SourceOptions, 'policy' | 'otherKinds' | 'signal'> & { rows?: number },
): Promise<Preview> {
  const all = { ...options, ...readOptionsOf(request), normalize: request.normalize, batchRows: rows };
  const { files, fileOptions } = await openSource(storage, request.source, all, () => undefined);
  const previews: FilePreview[] = [];
  for (const file of files) {
    for await (const { table } of tablesIn(file, options)) {
      if (previews.length === MAX_FILES) return { files: previews, fields: FIELDS, truncated: true };
      previews.push(await previewFile(table, { ...fileOptions, afterLine: 0, warn: () => undefined }));
    }
  }
  return { files: previews, fields: FIELDS, truncated: false };
}

async function previewFile(table: TableFile, options: FileOptions): Promise<FilePreview> {
  const rows: Omit<FilePreview['rows'][number], 'error'>[] = [];
  const batches = readFile(table, {
    ...options,
    onRow(header, { line, cells, fault }) {
      const values = (fault === undefined ? cells : []).flatMap((cell, i) => {
        const text = header.isArrayAt(i) ? splitValues(cell).map((each) => each.trim()) : [cell];
        return cell === '' ? [] : [[untyped(header.names[i] ?? ''), text.join('; ')] as const];
      });
      rows.push({ line, values: Object.fromEntries(values) });
    },
  });
  const { layout, rejected } = (await batches.next()).value as Rows;
  await batches.return();

  const { header, mapping } = layout ?? {};
  const named = (indexes: number[]): string[] => indexes.flatMap((i) => header?.names[i] ?? []).map(untyped);
  const problems = rejected.filter(({ line }) => !rows.some((row) => row.line === line));
  return {
    file: table.name,
    kind: mapping?.kind.name ?? null,
    export: mapping?.export?.name ?? null,
    columns: header?.names.map(untyped) ?? [],
    mapping: [...(mapping?.origins ?? [])].map(([field, { columns, value = null }]) => ({
      field,
      columns: named(columns),
      value,
    })),
    missing: mapping?.missing ?? [],
    unused: header && mapping ? named(unusedColumns(header, mapping, options)) : [],
    fields: [...new Set([...(mapping?.kind.columns ?? []), ...(mapping?.hasBuyers ? CHECKOUT_FIELDS : [])])],
    problem: problems.map(({ message }) => message).join(' ') || null,
    rows: rows.slice(0, options.batchRows).map((row) => ({
      ...row,
      error: rejected.find(({ line }) => line === row.line)?.message ?? null,
    })),
  };
}
