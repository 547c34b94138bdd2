import type { Vec3 } from '../../math/vector.ts';
import type { App } from '../app.ts';
import type { CellDocument } from '../document/document.ts';
import { Shelf } from '../document/shelf.ts';
import { SAMPLE } from './sample.ts';

/** So that the gripper does not hide the bin. */
const FROM_THE_FRONT: Vec3 = [0.84, -0.36, 0.4];

/** Runs it again and again, until the person takes over, edits it or opens something else. */
async function loop(app: App, doc: CellDocument): Promise<void> {
  const { shelf } = doc;
  const isUntouched = () => doc.shelf === shelf && doc.isSample && doc.isShown;
  await app.viewport.whenSettled();
  while (isUntouched() && app.live && !app.live.context.runner.isBusy) {
    await app.live.runProgram();
    await doc.whenIdle();
    if (isUntouched()) await doc.show();
  }
}

export async function playSample(app: App, doc: CellDocument): Promise<void> {
  const draft = { name: 'example', cell: SAMPLE, script: '' };
  await doc.open({ draft, shelf: new Shelf() }, { isSample: true, address: { query: {} } });
  app.fitCamera(FROM_THE_FRONT);
  void app.attempt(() => loop(app, doc));
}
