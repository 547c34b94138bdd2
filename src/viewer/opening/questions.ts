import type { LoadOptions, LoadQuestionError, XacroArgument } from '../../model/load-robot.ts';
import { showDialog } from '../ui/dialog.ts';
import { element, field, select } from '../ui/dom.ts';

const COMMAND_LINE_ADVICE = / Give it with --arg .*$/;

async function askForEntry(candidates: readonly string[]): Promise<LoadOptions | undefined> {
  const choice = select(candidates);
  const content = [element('p', {}, 'These files hold several robots.'), field('Entry file', choice)];
  return (await showDialog('Choose a robot', content, 'Open')) ? { entry: choice.value } : undefined;
}

async function askForArguments(reason: string, declared: readonly XacroArgument[], given: LoadOptions['xacroArgs']) {
  const inputs = new Map<string, HTMLInputElement>();
  const row = ({ name, default: fallback, choices = [], needed }: XacroArgument) => {
    const value = String(given?.[name] ?? (needed ? (choices[0] ?? '') : ''));
    const input = element('input', { type: 'text', value, placeholder: fallback ?? '', required: needed });
    const list = element('datalist', { id: `choices-${inputs.size}` }, ...choices.map((choice) => new Option(choice)));
    input.setAttribute('list', list.id);
    inputs.set(name, input);
    return element('div', {}, field(name, input), list);
  };
  const isPressing = (argument: XacroArgument) => argument.needed || argument.default === undefined;
  const content: HTMLElement[] = [element('p', { className: 'hint' }, reason), ...declared.filter(isPressing).map(row)];
  const others = declared.filter((argument) => !isPressing(argument)).map(row);
  if (others.length > 0) content.push(element('details', {}, element('summary', {}, 'Other arguments'), ...others));
  if (!(await showDialog('This robot needs arguments', content, 'Open'))) return undefined;
  const filled = [...inputs].filter(([, input]) => input.value !== '');
  return { xacroArgs: { ...given, ...Object.fromEntries(filled.map(([name, input]) => [name, input.value])) } };
}

/** The options with the user's answer added, or nothing if they cancel. */
export async function answer(
  { question, message }: LoadQuestionError,
  options: LoadOptions,
): Promise<LoadOptions | undefined> {
  const added =
    question.kind === 'entry'
      ? await askForEntry(question.candidates)
      : await askForArguments(message.replace(COMMAND_LINE_ADVICE, ''), question.arguments, options.xacroArgs);
  return added && { ...options, ...added };
}
