import { createReadStream } from 'node:fs';
import { FileFault } from '../fault.js';

export interface XmlHandlers {
  open?(tag: string, attributes: Record<string, string | undefined>): void;
  close?(tag: string): void;
  text?(text: string): void;
}

/** Parses a file a piece at a time, and yields the bytes read after each. Tags lose their prefixes. */
export async function* scanXml(
  file: string,
  handlers: XmlHandlers,
  signal?: AbortSignal,
): AsyncGenerator<number> {
  const parser = new (await import('saxes')).SaxesParser();
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  parser.on('opentag', ({ name, attributes }) => handlers.open?.(local(name), attributes));
  parser.on('closetag', ({ name }) => handlers.close?.(local(name)));
  parser.on('text', (text) => handlers.text?.(text));
  parser.on('cdata', (text) => handlers.text?.(text));
  const stream = createReadStream(file, { encoding: 'utf8', signal });
  try {
    for await (const text of stream as AsyncIterable<string>) {
      parser.write(text);
      yield stream.bytesRead;
    }
    parser.close();
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof FileFault) throw error;
    throw new FileFault('The workbook is damaged, so the rest of it was not read. Save it again.');
  }
}

export async function parseXml(file: string, handlers: XmlHandlers, signal?: AbortSignal): Promise<void> {
  const pieces = scanXml(file, handlers, signal);
  while (!(await pieces.next()).done);
}

/** Gathers the text of a string or a cell, which may come in runs, without its formula or pronunciation. */
export class CellText {
  private text = '';
  private isText = false;
  private isPhonetic = false;

  open(tag: string): void {
    if (tag === 'rPh') this.isPhonetic = true;
    this.isText = (tag === 't' || tag === 'v') && !this.isPhonetic;
  }

  close(tag: string): void {
    if (tag === 'rPh') this.isPhonetic = false;
    this.isText = false;
  }

  add(text: string): void {
    if (this.isText) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text.replace(/_x([\dA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  }
}
