import { javascript } from '@codemirror/lang-javascript';
import { type Diagnostic, lintGutter, setDiagnostics } from '@codemirror/lint';
import { EditorState, Prec } from '@codemirror/state';
import { oneDark } from '@codemirror/theme-one-dark';
import { EditorView, keymap } from '@codemirror/view';
import { basicSetup } from 'codemirror';
import { platform } from '../../engine/platform.ts';
import { SCENES } from '../../scenes/index.ts';
import type { App } from '../app.ts';
import type { CellDocument } from '../document/document.ts';
import type { Scenarios } from '../scene-picker/scenarios.ts';
import { type Choice, choose } from '../ui/choose.ts';
import { button, element, region } from '../ui/dom.ts';
import { blameOf, compile, scenarioOf } from './compile.ts';
import { BLANK, scriptOfProgram, scriptOfScene } from './templates.ts';
import './script.css';

/** Milliseconds without a key before the syntax is checked. */
const PAUSE = 700;
const UNREAD = 'has not been run. A script can do whatever this page can, so read it first.';

/** Edits the open cell's script. Nothing but Run, or its key, runs any of it. */
export class ScriptEditor {
  readonly #app: App;
  readonly #doc: CellDocument;
  readonly #scenarios: Scenarios;
  readonly #toggle: HTMLElement;
  readonly #root = element('section', { className: 'script', ariaLabel: 'Script editor', hidden: true });
  readonly #status = element('p', { role: 'status' });
  readonly #view = new EditorView();
  /** The script as the document last had it. */
  #stored = '';
  /** Changes that the document has yet to take. */
  #unstored = 0;
  /** The text of the last run. Its errors mark a line only while the text is still that. */
  #ran: string | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(app: App, doc: CellDocument, scenarios: Scenarios, toggle: HTMLElement) {
    [this.#app, this.#doc, this.#scenarios, this.#toggle] = [app, doc, scenarios, toggle];
    const action = (label: string, title: string, run: () => unknown) => button(label, () => app.attempt(run), title);
    const back = action('Back to the cell', 'End the run, and show the cell as edited', () => doc.show());
    const bar = element(
      'header',
      {},
      Object.assign(
        action('Run', 'Run the script (Ctrl+Enter)', () => this.#run()),
        { className: 'primary' },
      ),
      action('Start from…', 'Replace the text by an example', () => this.#chooseTemplate()),
      action('Download', 'Save the script as a file', () => platform.writeFile('scenario.ts', this.#text)),
      back,
      Object.assign(
        action('×', '', () => this.toggle()),
        { ariaLabel: 'Close the script' },
      ),
    );
    this.#root.append(bar, this.#view.dom, this.#status);
    region('view').before(this.#root);
    this.#view.dom.addEventListener('keydown', (event) => {
      // Letters are text here, and no shortcuts. Those of the whole page, such as Ctrl+S, go on.
      if (event.defaultPrevented || !(event.ctrlKey || event.metaKey)) event.stopPropagation();
    });
    addEventListener('keydown', (event) => {
      if (this.#root.hidden || event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      void app.attempt(() => this.#run());
    });
    app.onRefresh.add(() => {
      back.hidden = doc.isShown || !doc.isOpen;
    });
    doc.onChange.add((kind) => {
      if (kind === 'open') this.#adopt();
      else if (this.#unstored === 0 && doc.draft.script !== this.#stored) this.#adopt(false);
    });
    scenarios.onError.add((error) => this.#ran === this.#text && this.#mark(error, true));
    this.#adopt();
  }

  get #text(): string {
    return this.#view.state.doc.toString();
  }

  toggle(isShown = this.#root.hidden === true): void {
    this.#root.hidden = !isShown;
    this.#toggle.ariaPressed = String(isShown);
    (isShown ? this.#view : this.#toggle).focus();
  }

  /** Shows a file's text, and waits. */
  async receive(text: string, name: string): Promise<void> {
    this.#replace(text);
    this.#tell(`${name} ${UNREAD}`, 'caution');
    await this.#doc.whenIdle();
  }

  /** Takes the document's script, with a history of its own. */
  #adopt(isForeign = true): void {
    const { script } = this.#doc.draft;
    const run = () => {
      void this.#app.attempt(() => this.#run());
      return true;
    };
    const extensions = [
      Prec.highest(keymap.of([{ key: 'Mod-Enter', run }])),
      basicSetup,
      javascript({ typescript: true }),
      oneDark,
      lintGutter(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Script text' }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && this.#changed()),
    ];
    [this.#stored, this.#ran] = [script, undefined];
    this.#view.setState(EditorState.create({ doc: script || BLANK, extensions }));
    if (script && isForeign) this.#tell(`This script ${UNREAD}`, 'caution');
    else this.#tell();
  }

  /** As one change, which Ctrl+Z takes back. */
  #replace(insert: string): void {
    this.toggle(true);
    const changes = { from: 0, to: this.#view.state.doc.length, insert };
    this.#view.dispatch({ changes, selection: { anchor: 0 }, scrollIntoView: true, userEvent: 'replace' });
    this.#tell();
  }

  #changed(): void {
    const script = this.#text;
    this.#unstored++;
    const storing = this.#doc.edit('Edit the script', (draft) => ({ ...draft, script }), { merge: true });
    void this.#app.attempt(() =>
      storing.finally(() => {
        this.#stored = script;
        this.#unstored--;
      }),
    );
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#checkSyntax(), PAUSE);
  }

  #checkSyntax(): void {
    try {
      compile(this.#text);
      this.#mark();
    } catch (error) {
      this.#mark(error);
    }
  }

  async #run(): Promise<void> {
    clearTimeout(this.#timer);
    const text = this.#text;
    this.#ran = text;
    this.#tell();
    this.#mark();
    await this.#doc.whenIdle();
    await this.#scenarios.openFile(() => scenarioOf(text, this.#doc), {});
  }

  /** With no error, clears the last one. */
  #mark(error?: unknown, isScrolledTo = false): void {
    const { state } = this.#view;
    const diagnostics: Diagnostic[] = [];
    if (error !== undefined) {
      const { line, message } = blameOf(error);
      const marked = line === undefined ? undefined : state.doc.line(Math.min(Math.max(line, 1), state.doc.lines));
      const from = marked && marked.to - marked.text.trimStart().length;
      if (marked) diagnostics.push({ from: from as number, to: marked.to, severity: 'error', message });
      if (marked && isScrolledTo)
        this.#view.dispatch({ effects: EditorView.scrollIntoView(marked.from, { y: 'center' }) });
      this.#tell(marked ? `Line ${marked.number}: ${message}` : message, 'fault');
    } else if (this.#status.className === 'fault') this.#tell();
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
  }

  #tell(textContent = 'Ctrl+Enter runs it. It is kept with the cell.', className = 'hint'): void {
    Object.assign(this.#status, { textContent, className });
  }

  #chooseTemplate(): Promise<void> {
    const { program } = this.#doc.cell;
    const choice = (name: string, summary: string, text: () => string | Promise<string>): Choice => ({
      name,
      summary,
      run: async () => this.#replace(await text()),
    });
    return choose('Start from', [
      choice('The open cell', 'A short script that moves its robot.', () => BLANK),
      ...(program ? [choice('The taught program', 'Its steps, as code.', () => scriptOfProgram(program))] : []),
      ...Object.entries(SCENES).map(([name, { summary }]) => choice(name, summary, () => scriptOfScene(name))),
    ]);
  }
}
