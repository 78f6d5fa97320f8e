import type { VNode } from 'preact';
import type { Schemas } from '../api.js';

export type Options = Omit<Schemas['LoadRequest'], 'source'>;

export interface OptionsProps {
  options: Options;
  onChange: (options: Options) => void;
}

type Name = Exclude<keyof Options, 'columns' | 'ignore_columns' | 'dry_run' | 'normalize'>;
type Control<Value> = { label: string } & ({ example: string } | { choices: Record<Value & string, string> });

/** By type, so that an option that the API gains cannot be left out. The mapping and the checkboxes have the rest. */
const CONTROLS: { [Each in Name]: Control<Options[Each]> } = {
  business_unit: { label: 'Business unit', example: 'US, for rows without one' },
  currency: { label: 'Currency', example: 'USD, for rows without one' },
  date_order: {
    label: 'Date order',
    choices: { day_first: 'Day first: 31/01/2025', month_first: 'Month first: 01/31/2025' },
  },
  decimal_mark: { label: 'Decimal mark', choices: { point: 'Point: 1,234.50', comma: 'Comma: 1.234,50' } },
  encoding: { label: 'Encoding', example: 'Automatic, or windows-1251' },
  quotes: { label: 'Quotes', choices: { doubled: 'Doubled: ""', backslash: 'As Spark writes them: \\"' } },
  on_error: { label: 'At a bad row', choices: { skip: 'Report it and go on', fail: 'Stop the load' } },
};

export function OptionFields({ options, onChange }: OptionsProps): VNode {
  const set = (name: keyof Options, value: string | boolean): void =>
    onChange({ ...options, [name]: value === '' ? undefined : value });
  return (
    <>
      <div class="load-options">
        {(Object.keys(CONTROLS) as Name[]).map((name) => {
          const control = CONTROLS[name];
          const props = {
            name,
            value: options[name] ?? (name === 'on_error' ? 'skip' : ''),
            onInput: (event: Event) => set(name, (event.currentTarget as HTMLInputElement).value.trim()),
          };
          return (
            <label key={name} class="field">
              <span class="option-name">
                {/* Errors call an option by this name. */}
                {control.label} <code>{name}</code>
              </span>
              {'choices' in control ? (
                <select {...props}>
                  {name !== 'on_error' && <option value="">Automatic</option>}
                  {Object.entries(control.choices).map(([value, words]) => (
                    <option value={value}>{words}</option>
                  ))}
                </select>
              ) : (
                <input {...props} placeholder={control.example} spellcheck={false} />
              )}
            </label>
          );
        })}
      </div>
      <div class="load-checks">
        <label class="check">
          <input
            name="normalize"
            type="checkbox"
            checked={options.normalize ?? true}
            onChange={(event) => set('normalize', event.currentTarget.checked)}
          />
          Normalise identifiers as a signup’s are, and leave out placeholders
        </label>
        <label class="check">
          <input
            name="dry_run"
            type="checkbox"
            checked={options.dry_run ?? false}
            onChange={(event) => set('dry_run', event.currentTarget.checked)}
          />
          Dry run: report bad rows and hubs, and write nothing
        </label>
      </div>
    </>
  );
}
