import path from 'node:path';
import type { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';

/** An absolute path. */
export interface FolderLocation {
  scheme: 'file';
  path: string;
}

/** The key has no closing slash. It names one object, or the objects under `key/`. */
export interface S3Location {
  scheme: 's3';
  bucket: string;
  key: string;
}

export type Location = FolderLocation | S3Location;

export interface StoredFile<Where extends Location = Location> {
  location: Where;
  /** Its path below what was listed, with `/` between the parts. */
  name: string;
  size: number;
  /** Changes when the file does. */
  version: string;
}

/** What folders and S3 both do. */
export interface Store<Where extends Location> {
  list(location: Where, signal?: AbortSignal): AsyncIterable<StoredFile<Where>>;
  read(location: Where, signal?: AbortSignal): Promise<Readable>;
  write(location: Where, content: Readable, signal?: AbortSignal): Promise<void>;
  create(location: Where, content: string): Promise<boolean>;
  remove(location: Where): Promise<void>;
}

/** Reads `s3://` (or Spark's `s3a://`), `file://` or a plain path. Undefined for anything else. */
export function parseLocation(text: string): Location | undefined {
  const [, scheme, rest = ''] = /^([a-z][a-z0-9+.-]+):(\/.*)$/is.exec(text) ?? [];
  if (text === '' || text.includes('\0')) return undefined;
  if (scheme === undefined) return { scheme: 'file', path: path.resolve(text) };
  if (/^file$/i.test(scheme)) {
    const absolute = percentDecoded(rest.replace(/^\/\/(localhost)?/i, ''));
    const valid = absolute.startsWith('/') && !absolute.includes('\0');
    return valid ? { scheme: 'file', path: path.resolve(absolute) } : undefined;
  }
  const [, bucket, key = ''] = /^\/\/([\w.-]+)(?:\/(.*))?$/s.exec(rest) ?? [];
  if (!/^s3[an]?$/i.test(scheme) || bucket === undefined || hasDotSegment(`${bucket}/${key}`))
    return undefined;
  return { scheme: 's3', bucket, key: key.replace(/(?<!\/)\/+$/, '') };
}

const MAX_KEY_BYTES = 1024;
/** New buckets stop at 63, but the oldest may be this long. */
const MAX_BUCKET_LENGTH = 255;

/** The code of the error that S3 would give for a name so long. */
export function keyFault({ bucket, key }: S3Location): string | undefined {
  if (bucket.length > MAX_BUCKET_LENGTH) return 'InvalidBucketName';
  return Buffer.byteLength(key) > MAX_KEY_BYTES ? 'KeyTooLongError' : undefined;
}

/** S3 takes `..` literally, but a proxy or another server on the way may not. */
export function hasDotSegment(key: string): boolean {
  return /(^|[/\\])\.\.?([/\\]|$)/.test(percentDecoded(key));
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function urlOf(location: Location): string {
  return location.scheme === 's3'
    ? `s3://${location.bucket}/${location.key}`
    : pathToFileURL(location.path).href;
}

export function childOf(location: Location, name: string): Location {
  if (location.scheme === 'file') return { ...location, path: path.join(location.path, name) };
  return { ...location, key: location.key === '' ? name : `${location.key}/${name}` };
}

export function pathOf(location: Location): string {
  return location.scheme === 'file' ? location.path : location.key;
}

export function parentOf(location: Location): Location {
  if (location.scheme === 'file') return { ...location, path: path.dirname(location.path) };
  return { ...location, key: location.key.replace(/\/?[^/]*$/, '') };
}

/** By whole segments: `2025` does not contain `2025-old`. */
export function contains(outer: Location, inner: Location): boolean {
  const folder = (location: Location): string => urlOf(location).replace(/\/?$/, '/');
  return folder(inner).startsWith(folder(outer));
}
