// Warnings are worded for scripts. Here they get the page's units, and a control in the place of an option's name.
import type { Warning } from '../../base/errors.ts';
import { describePlace } from '../../model/diagnostics.ts';
import { slidingJoints } from '../../model/robot-model.ts';
import { changeSettings } from '../document/settings.ts';
import type { Editor } from '../editing/editor.ts';
import { type Item, itemsOf } from '../editing/items.ts';
import { pickFolder } from '../opening/user-files.ts';
import { trimmed } from '../ui/dom.ts';
import { revealPanel } from '../ui/panel.ts';

export interface Advice {
  readonly message: string;
  readonly remedy?: string;
  /** Buttons, by their labels. */
  readonly actions?: Readonly<Record<string, () => unknown>>;
  readonly source: string;
  /** Others of its kind. */
  readonly more?: readonly string[];
}

type Rewording = (warning: Warning, editor: Editor) => Partial<Advice>;

const NUMBER = /-?\d[\d.]*(?:e[-+]?\d+)?/.source;
const LONG_QUANTITY = /(?<= )\d+\.\d{4,}(?= (m|kg|N)\b)/g;
/** From this many, warnings of one code are one message. */
const MANY = 3;
/** A remedy that names an option, a call or a flag. */
const OF_SCRIPTS = /\b[a-z]+[A-Z]\w+|--\w|the option /;

/** A joint's position, or with `rate` its speed, as its slider shows it. */
function onSlider({ app }: Editor, joint: string, value: string, rate = ''): string {
  const slides = app.sim.robots.some(({ model }) => slidingJoints(model)[model.jointNames.indexOf(joint)]);
  if (slides || app.angles === 'rad') return `${trimmed(Number(value), 4)} ${slides ? 'm' : 'rad'}${rate}`;
  return `${trimmed((Number(value) * 180) / Math.PI, 1)}°${rate}`;
}

const clamped =
  (rate: string): Rewording =>
  ({ message }, editor) => {
    const [, joint, asked, limit] =
      new RegExp(`^(.*): the \\w+ (${NUMBER}) is .* to (${NUMBER})\\. `).exec(message) ?? [];
    if (joint === undefined) return {};
    return {
      message: `${joint} was sent to ${onSlider(editor, joint, asked, rate)}, and stops at its limit of ${onSlider(editor, joint, limit, rate)}.`,
    };
  };

/** The robot with a link or joint that the message names, or else the chosen one. */
function robotIn({ app }: Editor, message: string): number {
  const words = message.split(/[\s",]+/);
  const named = app.sim.robots.map(
    ({ name, model }) =>
      words.includes(name) ||
      model.links.some((link) => words.includes(link.name) || words.includes(link.joint?.name as string)),
  );
  return named[app.robotIndex] || !named.includes(true) ? app.robotIndex : named.indexOf(true);
}

const showing = (editor: Editor, item: () => Item | undefined) => async () => {
  await editor.doc.adoptShown();
  const found = item();
  if (found) editor.reveal(found);
};

const ofHome =
  (remedy: string): Rewording =>
  ({ message }, editor) => {
    const index = robotIn(editor, message);
    return {
      message: message.replace(/ Give other initialPositions.*/, ''),
      remedy,
      actions: {
        'Stand it up': async () => (await import('../editing/robots.ts')).standUp(editor, index),
        'Edit its home': showing(editor, () => ({ kind: 'robots', index })),
      },
    };
  };

/** The part or constraint whose name the message quotes first. */
const quotedIn = (editor: Editor, message: string) => () =>
  itemsOf(editor.doc.cell).find((item) => /"(.*?)"/.exec(message)?.[1] === editor.nameOf(item));

const REWORDINGS: Readonly<Record<string, Rewording>> = {
  TARGET_CLAMPED: clamped(''),
  VELOCITY_CLAMPED: clamped('/s'),
  HOME_IN_GROUND: ofHome('Give it another home, or a higher base.'),
  HOME_NOT_HELD: ofHome('Give it another home, or raise the joint’s effort in its file.'),
  HOME_COLLIDES: ofHome('Give it another home, or turn self-collision off under Run.'),
  HOME_CLAMPED(warning, editor) {
    const [, joint, asked, home] =
      new RegExp(`puts (.*) at (${NUMBER}), .* is (${NUMBER})\\.$`).exec(warning.message) ?? [];
    const message = `The home of ${joint}, ${onSlider(editor, joint, asked)}, is beyond its limit. It starts at ${onSlider(editor, joint, home)}.`;
    return { ...ofHome('')(warning, editor), ...(joint && { message }) };
  },
  ZERO_OUTSIDE_LIMITS(warning, editor) {
    const joint = /"(.*)"/.exec(warning.message)?.[1] ?? '';
    const range = (_: string, lower: string, upper: string) =>
      `(${onSlider(editor, joint, lower)} to ${onSlider(editor, joint, upper)})`;
    return { message: warning.message.replace(new RegExp(`\\((${NUMBER}) to (${NUMBER})\\)`), range) };
  },
  TOOL_INSIDE_LINK({ remedy = '' }, editor) {
    const index = editor.doc.cell.robots.findIndex(({ tools }) =>
      tools?.some(({ link, position }) => !link && !position),
    );
    const position = [0, 0, Number(/([\d.]+)\]/.exec(remedy)?.[1])];
    const moveOut = () =>
      editor.editEntry({ kind: 'robots', index }, 'Move the tool out', (robot) => ({
        ...robot,
        tools: robot.tools?.map((tool) => (tool.link || tool.position ? tool : { ...tool, position })),
      }));
    return { remedy: '', actions: editor.doc.isShown && index >= 0 ? { 'Move it out': moveOut } : undefined };
  },
  HUGE_MESH({ message }, editor) {
    if (!message.startsWith('Body')) return {};
    const actions = { 'Edit its scale': showing(editor, quotedIn(editor, message)) };
    return {
      message: message.replace(/ If its file.*/, ''),
      remedy: 'If its file is in millimetres, its Scale is 0.001.',
      actions,
    };
  },
  CONSTRAINT_NOT_MET: ({ message }, editor) => ({ actions: { 'Show it': showing(editor, quotedIn(editor, message)) } }),
  UNSTABLE_GAINS: ({ message }) => ({
    message: message.replace(/ Lower them, .*/, ''),
    remedy: 'Lower them, or the time step.',
    actions: { 'Show the gains': () => revealPanel('Gains') },
  }),
  SELF_COLLISION_OFF: (_, { app, doc }) => ({
    message: 'A script asked for collisions between links, but self-collision is off.',
    actions: { 'Turn it on': () => changeSettings(app, doc, { enableSelfCollision: true }) },
  }),
  PATH_GUESSED: () => ({ remedy: 'Nothing needs doing if the robot looks right.' }),
};

function missingMeshes(lost: readonly Warning[], editor: Editor): Advice {
  const files = [...new Set(lost.map(({ message }) => / mesh "(.*?)"/.exec(message)?.[1] ?? message))];
  const complete = async () => {
    const picked = await pickFolder();
    if (picked) await (await import('../opening/missing-meshes.ts')).completeModels(editor, picked);
  };
  return {
    message: files.length === 1 ? `The mesh ${files[0]} is missing.` : `${files.length} meshes are missing.`,
    remedy:
      'A browser reads only the files that it is given. Choose or drop the folder that holds the robot and its meshes.',
    actions: editor.doc.isShown ? { 'Choose the folder…': complete } : undefined,
    source: `${lost[0].file} · ${lost[0].code}`,
    more: files.length > 1 ? files : [],
  };
}

export function adviceOn(warnings: readonly Warning[], editor: Editor): Advice[] {
  const advise = (warning: Warning): Advice => {
    const { code, message, file, line, remedy = '' } = warning;
    const source = [file && describePlace({ file, line }), code].filter(Boolean).join(' · ');
    const advice = {
      message,
      remedy: OF_SCRIPTS.test(remedy) ? '' : remedy,
      source,
      ...REWORDINGS[code]?.(warning, editor),
    };
    return {
      ...advice,
      message: advice.message.replace(LONG_QUANTITY, (text) => String(Number(Number(text).toPrecision(3)))),
    };
  };
  const codes = [...new Set(warnings.map(({ code }) => code))];
  return codes.flatMap((code) => {
    const alike = warnings.filter((warning) => warning.code === code);
    if (code === 'MESH_NOT_FOUND') return [missingMeshes(alike, editor)];
    const [first, ...rest] = alike.map(advise);
    return alike.length < MANY ? [first, ...rest] : [{ ...first, more: rest.map(({ message }) => message) }];
  });
}
