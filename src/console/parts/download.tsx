import type { VNode } from 'preact';
import { announce } from './notice.js';

interface Props {
  /** Of the file. */
  name: string;
  read: () => Promise<Blob>;
  children: string;
}

/** Saves a reply as a file. A plain link could not carry the API key. */
export function DownloadButton({ name, read, children }: Props): VNode {
  async function save(): Promise<void> {
    const href = URL.createObjectURL(await read());
    Object.assign(document.createElement('a'), { href, download: name }).click();
    URL.revokeObjectURL(href);
  }
  return (
    <button type="button" onClick={() => void save().catch((error: Error) => announce(error.message))}>
      {children}
    </button>
  );
}
