import { mkdir, realpath } from 'node:fs/promises';
import path from 'node:path';
import { Problem } from '../../domain/common/problem.js';
import { openScratch, type Scratch } from '../duckdb/duckdb.js';
import { archiveFormatOf, extract } from './archive.js';
import type { TableFile } from './block.js';
import { FileFault, tableFault } from './fault.js';
import { zipRefusal } from './formats.js';
import { type ListOptions, listTables } from './listing.js';
import { urlOf } from './location.js';
import { Storage } from './storage.js';
import { sheetsOf, WORKBOOK } from './workbook/workbook.js';

/** Spark writes no archives, and to look into each of its many parts would cost a request to S3. */
const SPARK_PART = /(^|\/)part-\d+-[^/]*$/;

/** The file itself, or else an archive's members or a workbook's sheets. They last until the iteration ends. */
export async function* tablesIn(
  file: TableFile,
  options: ListOptions,
): AsyncGenerator<{ table: TableFile; member: number; of: number }> {
  let scratch: Promise<Scratch> | undefined;
  let folders = 0;
  const newFolder = async (): Promise<string> => {
    const { folder } = await (scratch ??= openScratch());
    const fresh = path.join(await realpath(folder), String(folders++));
    await mkdir(fresh);
    return fresh;
  };
  try {
    const tables = await unpack(file, options, newFolder, false);
    for (const [member, table] of tables.entries()) yield { table, member, of: tables.length };
  } finally {
    await (await scratch)?.remove();
  }
}

async function unpack(
  file: TableFile,
  { signal, warn }: ListOptions,
  newFolder: () => Promise<string>,
  isMember: boolean,
): Promise<TableFile[]> {
  const isPlain = file.read !== undefined || file.size === 0 || SPARK_PART.test(file.name);
  const format = isPlain ? undefined : await archiveFormatOf(file, signal);
  if (format === undefined || (isMember && format === 'tar')) return [file];
  try {
    const folder = await newFolder();
    const { names, bytes } = await extract(file, format, folder, signal);
    const refusal = zipRefusal(names);
    if (refusal) throw new FileFault(refusal);
    if (names.includes(WORKBOOK)) return await sheetsOf(file, folder, { signal, warn });
    if (isMember) return [file];

    // A member may lead nowhere else, as a Delta log's absolute paths would.
    const storage = new Storage([folder]);
    const members = await listTables(
      storage,
      { scheme: 'file', path: folder },
      { signal, warn: (message, name) => warn?.(message, `${file.name}/${name}`) },
    ).catch((error: unknown) => {
      if (!(error instanceof Problem) || error.code !== 'table_unreadable') throw error;
      throw tableFault(
        `${file.name}: ${error.message.replace(urlOf({ scheme: 'file', path: folder }), '.')}`,
      );
    });
    const tables: TableFile[] = [];
    for (const { name, partitions, ...member } of members) {
      const table = {
        ...member,
        name: `${file.name}/${name}`,
        partitions: file.partitions.and(partitions),
        expansion: Math.max(1, bytes / file.size),
      };
      tables.push(...(await unpack(table, { signal, warn }, newFolder, true)));
    }
    return tables;
  } catch (error) {
    if (!(error instanceof FileFault)) throw error;
    const read = (): never => {
      throw error;
    };
    return [{ ...file, read }];
  }
}
