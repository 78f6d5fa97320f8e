import { readFileSync } from 'node:fs';

/** One of the files in `sql/`. */
export function sql(name: string): string {
  return readFileSync(new URL(`sql/${name}.sql`, import.meta.url), 'utf8');
}
