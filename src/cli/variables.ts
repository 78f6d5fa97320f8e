// Reading environment variables.
import { z } from 'zod';
import { SetupError } from '../domain/common/problem.js';

export type Environment = Record<string, string | undefined>;

export function wholeNumber(least: number, most: number): z.ZodType<number, string> {
  const message = `must be a whole number from ${least} to ${most}`;
  return z
    .string()
    .regex(/^\d+$/, message)
    .transform(Number)
    .refine((value) => value >= least && value <= most, message);
}

/** Errors give an entry's position, never its text, which may hold a secret. */
export function listOf<Entry>(entry: z.ZodType<Entry, string>): z.ZodType<Entry[], string> {
  return z
    .string()
    .transform((text) => text.split(',').flatMap((each) => each.trim() || []))
    .pipe(z.array(entry).min(1, 'has no entries'));
}

export const webAddress = z
  .string()
  .refine((text) => /^https?:\/\/[^/?#@]+([/?#]|$)/i.test(text) && URL.canParse(text), {
    message: 'must have an http:// or https:// URL, with no user or password',
    abort: true,
  });

function describeIssue({ path: [name, entry], message }: z.core.$ZodIssue): string {
  return `${String(name)}${typeof entry === 'number' ? ` entry ${entry + 1}` : ''} ${message}.`;
}

export function readVariables<Shape extends z.ZodRawShape>(
  schema: z.ZodObject<Shape>,
  env: Environment,
): z.output<z.ZodObject<Shape>> {
  const given = Object.keys(schema.shape).map((name) => [name, env[name]?.trim() || undefined]);
  const { data, error } = schema.safeParse(Object.fromEntries(given));
  if (error) throw new SetupError([...new Set(error.issues.map(describeIssue))].join(' '));
  return data;
}
