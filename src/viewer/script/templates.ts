// Texts to start a script from. Names from a user's files enter them as quoted text only.
import type { Program } from '../../cell/program.ts';

/** What a script calls the open cell. In a saved zip, that file lies beside it. */
export const CELL_FILE = 'cell.json';

const SCENE_FILES = import.meta.glob<string>('../../scenes/**/*.ts', { query: '?raw', import: 'default' });
const IMPORT = /^import (type )?\{([^}]*)\} from '(.+)';\n/gm;

/** JSON on one line, spaced as people write it. */
function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  return typeof value === 'object' && value !== null ? `{ ${fieldsOf(value).join(', ')} }` : JSON.stringify(value);
}

function fieldsOf(object: object): string[] {
  const given = Object.entries(object).filter(([, value]) => value !== undefined);
  return given.map(([key, value]) => `${/^[a-z]\w*$/i.test(key) ? key : `[${literal(key)}]`}: ${literal(value)}`);
}

const inOpenCell = (constants: string, parameters: string, body: string): string =>
  `import { defineScenario${constants ? ', type Program' : ''} } from 'linkwork';
${constants}
export default defineScenario({
  // The cell that is open in the page.
  simulation: { model: '${CELL_FILE}' },

  async script({ ${parameters} }) {
${body}
  },
});
`;

export const BLANK = inOpenCell(
  '',
  'sim, wait, check',
  `    const end = sim.homePositions;
    end[0] += 0.5;
    await sim.runTrajectory(sim.planner.jointMove({ end, speed: 0.5 }));
    await wait(0.2);
    check.near('the first joint arrives', sim.getJointPositions()[0], end[0], 0.01);`,
);

export function scriptOfProgram({ steps, ...options }: Program): string {
  const lines = [
    ...fieldsOf(options).map((field) => `  ${field},`),
    '  steps: [',
    ...steps.map((step) => `    ${literal(step)},`),
    '  ],',
  ];
  return inOpenCell(
    `\nconst PROGRAM: Program = {\n${lines.join('\n')}\n};\n`,
    'sim, check',
    `    const { cycleTime, faults } = await sim.runProgram(PROGRAM);
    check('the program runs with no fault', faults.length === 0, faults[0]?.message);
    return { cycleTime };`,
  );
}

/** A bundled scene as one file that imports the package. A scene's helpers are in the folder of its name. */
export async function scriptOfScene(name: string): Promise<string> {
  const helpers = Object.keys(SCENE_FILES).filter((path) => path.startsWith(`../../scenes/${name}/`));
  const texts = await Promise.all([...helpers, `../../scenes/${name}.ts`].map((path) => SCENE_FILES[path]()));
  const imported = new Map<string, string>();
  const bodies = texts.map((text) =>
    text.replace(IMPORT, (_, type = '', names: string, from: string) => {
      for (const each of from.endsWith('/index.ts') ? (names.match(/(?:type )?\w+/g) ?? []) : []) {
        const bare = each.replace('type ', '');
        if (imported.get(bare) !== bare) imported.set(bare, type + each);
      }
      return '';
    }),
  );
  return `import { ${[...imported.values()].join(', ')} } from 'linkwork';\n\n${bodies.join('\n')}`;
}
