// From the editor's text to a scenario, with every line where it was.
import { transform } from 'sucrase';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import { evaluateScenario } from '../../scenario/modules.ts';
import type { Params } from '../../scenario/params.ts';
import { ScenarioError } from '../../scenario/place.ts';
import { isLoadedProp, propsOf, robotsOf, type Scenario } from '../../scenario/scenario.ts';
import { BUNDLED_ROBOTS, BUNDLED_TOOLS } from '../../simulation/bundled-robots.ts';
import type { CellDocument } from '../document/document.ts';
import type { RobotModel } from '../library.ts';
import { importSource, packageNamed } from './modules.ts';
import { CELL_FILE } from './templates.ts';

const FILE = '/scenario.ts';

type Body = (exports: object, module: object, require: (specifier: string) => object) => Promise<void>;

function syntaxError(cause: unknown, line: number): ScenarioError {
  return new ScenarioError(
    'SCENARIO_SYNTAX',
    messageOf(cause).replace(/ \(\d+:\d+\)$/, ''),
    { file: FILE, line },
    cause,
  );
}

/** Without its types and imports. None of it runs. */
export function compile(text: string): string {
  try {
    return transform(text.replace(/^#!/, '//'), { transforms: ['typescript', 'imports'], disableESTransforms: true })
      .code;
  } catch (error) {
    throw syntaxError(error, (error as { loc?: { line: number } }).loc?.line ?? 1);
  }
}

/** The line of the editor's text that an error blames, and its words without that place. */
export function blameOf(error: unknown): { line?: number; message: string } {
  if (!(error instanceof ScenarioError) || error.file !== FILE) return { message: messageOf(error) };
  return { line: error.line, message: error.message.slice(`${FILE}:${error.line}: `.length) };
}

/** The page has no folder for a path to start from. It has the open cell, under the name that a saved zip gives it. */
async function modelsFor(scenario: Scenario, params: Params, doc: CellDocument): Promise<RobotModel[]> {
  const robots = robotsOf(scenario, params);
  const isOfCell = robots[0].model === CELL_FILE || robots[0].model === `./${CELL_FILE}`;
  const sources = [
    ...robots.slice(isOfCell ? 1 : 0),
    ...robots.flatMap(({ tools = [] }) => tools),
    ...propsOf(scenario, params).filter(isLoadedProp),
  ];
  for (const { model } of sources) {
    if (typeof model !== 'string' || URL.canParse(model) || [...BUNDLED_ROBOTS, ...BUNDLED_TOOLS].includes(model))
      continue;
    const remedy = `Put it in the cell and write model: '${CELL_FILE}', give its URL, or use "linkwork view" on the script's file.`;
    throw new LinkworkError('FILE_NOT_FOUND', `A script in the page cannot read ${model}. ${remedy}`);
  }
  return isOfCell ? [await doc.model()] : [];
}

/** Runs the text's top level. Call it only on the person's word. */
export async function scenarioOf(text: string, doc: CellDocument): Promise<Scenario> {
  // Under its sourceURL, stack traces tell the script from the page.
  const source = `export default async function (exports, module, require) {${compile(text)}\n}\n//# sourceURL=file://${FILE}`;
  const body = await importSource<Body>(source).catch((error) => {
    throw syntaxError(error, error.line ?? 1);
  });
  const require = (specifier: string) => ({ ...packageNamed(specifier), __esModule: true });
  const defined = await evaluateScenario(FILE.slice(1), {
    resolve: () => undefined,
    bodyOf: async () => (exports, module) => body(exports, module, require),
    importPackage: async (specifier) => packageNamed(specifier),
  });
  const scenario = { ...defined, file: undefined };
  return { ...scenario, loadModels: (params) => modelsFor(scenario, params, doc) };
}
