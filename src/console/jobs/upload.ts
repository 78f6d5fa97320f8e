import type { Schemas } from '../api.js';

export type Upload = Schemas['UploadedFile'];

export const MAX_UPLOAD_MB = 10;

/** The service deletes a file when its job ends, so only this tab can offer it again. */
let latest: { job: string; file: Upload } | undefined;

export const rememberUpload = (job: string, file: Upload): void => void (latest = { job, file });
export const uploadOf = (job: string): Upload | undefined => (latest?.job === job ? latest.file : undefined);

export async function readUpload(file: File): Promise<Upload> {
  if (file.size === 0) throw new Error(`${file.name} is empty.`);
  if (file.size > MAX_UPLOAD_MB * 1_000_000)
    throw new Error(`${file.name} is over ${MAX_UPLOAD_MB} MB. Compress it, or load it from a folder or S3.`);
  const reader = new FileReader();
  await new Promise((resolve, reject) => {
    reader.onload = resolve;
    reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
    reader.readAsDataURL(file);
  });
  const url = reader.result as string;
  return { name: file.name, content: url.slice(url.lastIndexOf(',') + 1) };
}
