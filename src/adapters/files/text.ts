import type { TableFile, TableOptions } from './block.js';
import { decode } from './decode.js';
import { decompress, peek } from './decompress.js';
import { FileFault } from './fault.js';
import { binaryRefusal } from './formats.js';

/** A file's text, whatever its compression and encoding. `onProgress` hears the share that has been read. */
export async function* readText(
  file: TableFile,
  { encoding, signal, warn }: Pick<TableOptions, 'encoding' | 'signal' | 'warn'>,
  onProgress?: (share: number) => void,
  opened?: [head: Buffer, chunks: AsyncGenerator<Buffer>],
): AsyncGenerator<string, void> {
  const [head, chunks] = opened ?? (await peek(file.storage.read(file.location, signal), 16));
  async function* checked(): AsyncGenerator<Buffer> {
    let isFirst = true;
    const onTaken = (bytes: number): void => onProgress?.(Math.min(1, bytes / file.size));
    for await (const chunk of decompress(head, chunks, file, onTaken)) {
      const refusal = isFirst && binaryRefusal(chunk, file.name);
      if (refusal) throw new FileFault(refusal);
      isFirst = false;
      yield chunk;
    }
  }
  yield* decode(checked(), encoding, () =>
    warn?.(
      'Text that is not UTF-8 was read as Windows-1252. If the file has another encoding, set encoding.',
    ),
  );
}

/** At least `length` characters, if there are that many. */
export async function takeText(texts: AsyncGenerator<string, void>, length: number): Promise<string> {
  let text = '';
  while (text.length <= length) {
    const next = await texts.next();
    if (next.done) break;
    text += next.value;
  }
  return text;
}
