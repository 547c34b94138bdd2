// A plugin's controls, as data for the page to render.
import { checkChoice, checkFinite, checkName, checkOptions } from '../base/checks.ts';
import { checkParamSpec, checkValue, type ParamSpec, type ParamValue } from './params.ts';

interface Setting<Type, Value> {
  readonly type: Type;
  readonly label: string;
  readonly value: Value;
  onChange(value: Value): void;
}

export type ControlOptions =
  | (Setting<'slider', number> & { readonly min: number; readonly max: number; readonly step?: number })
  | Setting<'toggle', boolean>
  | (Setting<'choice', string> & { readonly choices: readonly string[] })
  | { readonly type: 'button'; readonly label: string; onPress(): void }
  | { readonly type: 'readout'; readonly label: string; read(): ParamValue };

/** As the page gets it: `value` follows `onChange`, and an error in a callback goes to the run, not to the caller. */
export type Control = ControlOptions;

/** Wraps a plugin's callback, so that its errors pause the run. */
export type Guard = <Values extends unknown[], Result>(
  who: string,
  action: (...values: Values) => Result,
) => (...values: Values) => Result | undefined;

const FIELDS = {
  slider: ['value', 'min', 'max', 'step', 'onChange'],
  toggle: ['value', 'onChange'],
  choice: ['value', 'choices', 'onChange'],
  button: ['onPress'],
  readout: ['read'],
};

export function createControl(options: ControlOptions, guard: Guard): Control {
  const type = checkChoice("A control's type", options?.type, Object.keys(FIELDS) as Control['type'][]);
  const who = `Control "${checkName("A control's label", options.label)}"`;
  checkOptions(who, options, ['type', 'label', ...FIELDS[type]]);
  if (options.type === 'button') return { ...options, onPress: guard(who, options.onPress) };
  if (options.type === 'readout') {
    const read = guard(who, options.read);
    let broken = false;
    return {
      ...options,
      // The page reads on every frame, so one that has failed is not asked again.
      read() {
        const value = broken ? undefined : read();
        broken = value === undefined;
        return value ?? '';
      },
    };
  }
  const spec = specOf(who, options);
  checkParamSpec(who, spec);
  const onChange = guard(who, options.onChange as (value: ParamValue) => void);
  const control = {
    ...options,
    value: options.value as ParamValue,
    onChange(value: ParamValue): void {
      control.value = checkValue(who, spec, value);
      onChange(control.value);
    },
  };
  return control as Control;
}

function specOf(who: string, options: Extract<ControlOptions, { value: unknown }>): ParamSpec {
  if (options.type === 'toggle') return { default: checkValue(who, { default: false }, options.value) };
  if (options.type === 'choice') return { default: options.value, choices: options.choices ?? [] };
  const [value, min, max] = (['value', 'min', 'max'] as const).map((key) =>
    checkFinite(`${who}: its ${key}`, options[key]),
  );
  return { default: value, min, max, step: options.step };
}
