import type { VNode } from 'preact';
import type { Schemas } from '../api.js';
import type { Options, OptionsProps } from './options.js';

export type FilePreview = Schemas['SourcePreview']['files'][number];

interface Props extends OptionsProps {
  file: FilePreview;
  /** All that a column can be mapped to. */
  fields: string[];
}

/** No field has such a name. */
const IGNORED = '-';
/** These have a box of their own among the options. */
const GIVEN_BY_OPTION = ['business_unit', 'currency'];

const chosen = ({ columns }: Options): [field: string, column: string][] =>
  Object.entries(columns ?? {}).flatMap(([field, names]) =>
    [names].flat().map((name): [string, string] => [field, name]),
  );

function withChoices(options: Options, choices: [string, string][], ignored: string[]): Options {
  const columns: Record<string, string[]> = {};
  for (const [field, column] of choices) (columns[field] ??= []).push(column);
  return {
    ...options,
    columns: choices.length > 0 ? columns : undefined,
    ignore_columns: ignored.length > 0 ? ignored : undefined,
  };
}

/** A blank field leaves the column to Kindred. */
function assign(options: Options, column: string, field: string): Options {
  const choices = chosen(options).filter(([, name]) => name !== column);
  const ignored = (options.ignore_columns ?? []).filter((name) => name !== column);
  if (field === IGNORED) ignored.push(column);
  else if (field) choices.push([field, column]);
  return withChoices(options, choices, ignored);
}

/** For a header that lacks a field. The service's own words name the command's flags. */
export function remedyOf({ missing }: FilePreview): string | undefined {
  if (missing.length === 0) return undefined;
  const steps = missing.map((field) =>
    GIVEN_BY_OPTION.includes(field) ? `fill in ${field} above` : `choose the column of ${field} below`,
  );
  return `To read this file, ${new Intl.ListFormat('en-GB').format(steps)}.`;
}

/** All that has been chosen, also for columns that the file in view lacks. */
export function ChosenMapping({ options, onChange }: OptionsProps): VNode | null {
  const words = [
    ...chosen(options).map(([field, column]) => `${column} as ${field}`),
    ...(options.ignore_columns ?? []).map((column) => `${column} left out`),
  ];
  if (words.length === 0) return null;
  return (
    <p class="chosen">
      Your mapping: {words.join(', ')}.{' '}
      <button type="button" class="link" onClick={() => onChange(withChoices(options, [], []))}>
        Clear the mapping
      </button>
    </p>
  );
}

export function Mapping({ file, fields, options, onChange }: Props): VNode {
  const columns = [...new Set(file.columns)].filter((column) => column.trim() !== '');
  const offered = [...new Set([...file.missing, ...file.fields, ...fields])].filter((field) =>
    fields.includes(field),
  );
  const missing = file.missing.filter((field) => !GIVEN_BY_OPTION.includes(field));
  return (
    <div class="mapping" role="group" aria-label="Columns and their fields">
      {columns.map((column) => {
        const isIgnored = options.ignore_columns?.includes(column);
        const choice = isIgnored ? IGNORED : chosen(options).find(([, name]) => name === column)?.[0];
        const used = file.mapping.filter((each) => each.columns.includes(column)).map(({ field }) => field);
        const automatic = used.length > 0 ? `${used.join(', ')} (automatic)` : 'Not read';
        return (
          <label key={column} class={used.length > 0 ? 'field' : 'field unread'}>
            <span title={column}>{column}</span>
            <select
              aria-label={`Field of ${column}`}
              value={choice ?? ''}
              onChange={(event) => onChange(assign(options, column, event.currentTarget.value))}
            >
              <option value="">{choice ? 'Automatic' : automatic}</option>
              <option value={IGNORED}>Leave out</option>
              {missing.length > 0 && (
                <optgroup label="Missing">
                  {missing.map((field) => (
                    <option value={field}>{field}</option>
                  ))}
                </optgroup>
              )}
              <optgroup label="Fields">
                {offered
                  .filter((field) => !missing.includes(field))
                  .map((field) => (
                    <option value={field}>{field}</option>
                  ))}
              </optgroup>
            </select>
          </label>
        );
      })}
    </div>
  );
}
