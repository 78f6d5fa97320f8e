// GraphSON 3 for the values that Kindred uses. The driver tries each of its serialisers on each value, which
// dominates a large batch; anything rare is still left to it.
import { types } from 'node:util';
import gremlin from 'gremlin';

interface Instructions {
  sourceInstructions: unknown[][];
  stepInstructions: unknown[][];
}

interface Typed {
  '@type'?: string;
  '@value'?: unknown;
}

const { Bytecode, EnumValue, P, Traversal } = gremlin.process;
const driverWriter = new gremlin.structure.io.GraphSONWriter();
const driverReader = new gremlin.structure.io.GraphSONReader();

const NEEDS_ESCAPING = /[^ !#-[\]-\ud7ff]/;

function writeAll(values: Iterable<unknown>): string {
  let text = '';
  for (const value of values) text += text === '' ? writeValue(value) : `,${writeValue(value)}`;
  return `[${text}]`;
}

function writeMap(entries: Iterable<[unknown, unknown]>): string {
  let text = '';
  for (const [key, value] of entries)
    text += `${text === '' ? '' : ','}${writeValue(key)},${writeValue(value)}`;
  return `{"@type":"g:Map","@value":[${text}]}`;
}

function writeBytecode({ sourceInstructions, stepInstructions }: Instructions, option?: string): string {
  const parts: string[] = [];
  if (option || sourceInstructions.length > 0)
    parts.push(`"source":[${[...(option ? [option] : []), ...sourceInstructions.map(writeAll)].join()}]`);
  if (stepInstructions.length > 0) parts.push(`"step":[${stepInstructions.map(writeAll).join()}]`);
  return `{"@type":"g:Bytecode","@value":{${parts.join()}}}`;
}

/** `option` is a further source instruction, in GraphSON. */
export function writeTraversal(traversal: gremlin.process.Traversal, option?: string): string {
  return writeBytecode(traversal.getBytecode() as unknown as Instructions, option);
}

const enums = new WeakMap<object, string>();

function writeEnum(value: object): string {
  let text = enums.get(value);
  if (text === undefined) {
    const { typeName, elementName } = value as Record<string, string>;
    enums.set(value, (text = JSON.stringify({ '@type': `g:${typeName}`, '@value': elementName })));
  }
  return text;
}

export function writeValue(value: unknown): string {
  if (typeof value === 'string') return NEEDS_ESCAPING.test(value) ? JSON.stringify(value) : `"${value}"`;
  if (typeof value === 'boolean' || Number.isFinite(value)) return String(value);
  if (value === null || value === undefined) return 'null';
  // Far quicker than `isMap` below, which is still needed for a map from another realm.
  if (value instanceof Map) return writeMap(value);
  if (value instanceof EnumValue) return writeEnum(value);
  if (value instanceof Traversal) return writeTraversal(value);
  if (Array.isArray(value)) return `{"@type":"g:List","@value":${writeAll(value)}}`;
  if (types.isMap(value)) return writeMap(value);
  if (types.isDate(value)) return `{"@type":"g:Date","@value":${JSON.stringify(value.getTime())}}`;
  if (types.isSet(value)) return `{"@type":"g:Set","@value":${writeAll(value)}}`;
  if (value instanceof Bytecode) return writeBytecode(value as unknown as Instructions);
  if (value instanceof P) {
    const { operator, value: first, other } = value as unknown as Record<string, unknown>;
    const operands = other === undefined || other === null ? writeValue(first) : writeAll([first, other]);
    return `{"@type":"g:P","@value":{"predicate":${writeValue(operator)},"value":${operands}}}`;
  }
  // Sent bare, as the driver would, an object with a key "@type" would be read as that type.
  if (isPlainObject(value)) return writeMap(Object.entries(value));
  return driverWriter.write(value);
}

function isPlainObject(value: unknown): value is object {
  if (typeof value !== 'object') return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function readValue(json: unknown): unknown {
  if (typeof json !== 'object' || json === null) return json;
  const value = (json as Typed)['@value'];
  switch ((json as Typed)['@type']) {
    case 'g:List':
    case 'g:Set':
      return (value as unknown[]).map(readValue);
    case 'g:Map': {
      const flat = value as unknown[];
      const map = new Map<unknown, unknown>();
      for (let at = 0; at < flat.length; at += 2) map.set(readValue(flat[at]), readValue(flat[at + 1]));
      return map;
    }
    case 'g:Int32':
    case 'g:Int64':
    case 'g:Float':
    case 'g:Double':
      return Number(value);
    case 'g:Date':
      return new Date(value as number);
    // How TinkerPop 3.8 gives a time. The 3.7 driver would leave it as text.
    case 'gx:OffsetDateTime':
      return new Date(value as string);
    default:
      return driverReader.read(json);
  }
}

/** Appends one frame's results to `rows`, a traverser as often as its bulk says. */
export function readResults(data: unknown, rows: unknown[]): void {
  if (data === null || data === undefined) return;
  for (const item of (data as Typed)['@value'] as (Typed | null)[]) {
    if (item?.['@type'] !== 'g:Traverser') {
      rows.push(readValue(item));
      continue;
    }
    const { bulk, value } = item['@value'] as { bulk: unknown; value: unknown };
    const row = readValue(value);
    for (let left = readValue(bulk) as number; left > 0; left--) rows.push(row);
  }
}
