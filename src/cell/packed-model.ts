// A model as a cell's zip holds it: a folder laid out as a recording's robot is. Its manifest says what each reference
// led to, so that it loads as it did wherever its files lay.
import { LinkworkError, messageOf } from '../base/errors.ts';
import { refusal } from '../model/diagnostics.ts';
import { folderOf, joinPath, nameOf } from '../model/files/paths.ts';
import { type LoadOptions, loadBundle, type RobotSource } from '../model/load-robot.ts';
import type { RobotModel } from '../model/robot-model.ts';
import { MANIFEST, readBundle } from '../recording/file/robot-archive.ts';

export const isPackedModel = (path = ''): boolean => nameOf(joinPath(path)) === MANIFEST;

export async function loadPackedModel(source: RobotSource, options: LoadOptions): Promise<RobotModel> {
  const place = { file: source.label };
  if (options.entry || options.gltfUp || Object.keys(options.xacroArgs ?? {}).length > 0) {
    const message =
      'a packed model loads as it was saved. Leave out xacroArgs, entry and gltfUp, or name its own file.';
    throw refusal('INVALID_ARGUMENT', place, message);
  }
  try {
    return await loadBundle(await readBundle((name) => source.read(joinPath(folderOf(source.entry ?? ''), name))));
  } catch (error) {
    if (error instanceof LinkworkError) throw error;
    throw refusal('MALFORMED_CELL', place, `this packed model is damaged (${messageOf(error)}). Save the cell again.`);
  }
}
