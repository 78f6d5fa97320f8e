// Neptune's `explain` takes only text, and the driver's own translator cannot write maps or tokens. Nothing written here is run.
import gremlin from 'gremlin';
import type { Traversal } from './gremlin.js';

const { EnumValue, P, TextP, Traversal: AnyTraversal } = gremlin.process;

function writeSteps(start: string, traversal: gremlin.process.Traversal): string {
  const { stepInstructions } = traversal.getBytecode() as unknown as {
    stepInstructions: [string, ...unknown[]][];
  };
  return [start, ...stepInstructions.map(([name, ...values]) => `${name}(${writeAll(values)})`)].join('.');
}

function writeAll(values: readonly unknown[]): string {
  return values.map(write).join(', ');
}

function write(value: unknown): string {
  // In double quotes, Groovy would take a `$` for a variable.
  if (typeof value === 'string') return `'${value.replace(/['\\]/g, '\\$&')}'`;
  if (typeof value === 'number')
    return Number.isInteger(value) ? `${value}${Math.abs(value) < 2 ** 31 ? '' : 'L'}` : `${value}d`;
  if (value instanceof AnyTraversal) return writeSteps('__', value);
  if (value instanceof Map) {
    const entries = [...value].map(
      ([key, each]) => `${key instanceof EnumValue ? `(${write(key)})` : write(key)}: ${write(each)}`,
    );
    return `[${entries.join(', ') || ':'}]`;
  }
  const { typeName, elementName, operator, value: first, other } = value as Record<string, unknown>;
  if (value instanceof EnumValue) return `${String(typeName)}.${String(elementName)}`;
  if (!(value instanceof P || value instanceof TextP)) return String(value);
  return `${String(operator)}(${writeAll([first, other ?? []].flat())})`;
}

export function toScript(traversal: Traversal): string {
  return writeSteps('g', traversal);
}
