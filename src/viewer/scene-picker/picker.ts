import { SCENES } from '../../scenes/index.ts';
import type { App } from '../app.ts';
import type { CellDocument } from '../document/document.ts';
import { openRobotAddress } from '../opening/open-robot.ts';
import { type Choice, choose } from '../ui/choose.ts';
import { writeAddress } from './address.ts';
import type { Scenarios } from './scenarios.ts';

const ROBOTS = {
  cobot: 'The bundled arm alone, to move by hand.',
  'cobot-gripper': 'The arm with a gripper, to move by hand.',
};

export function scenePicker(app: App, doc: CellDocument, scenarios: Scenarios): void {
  const scenes = Object.entries(SCENES).map(
    ([name, { summary }]): Choice => ({ name, summary, run: () => scenarios.openScene(name) }),
  );
  const robots = Object.entries(ROBOTS).map(([name, summary]): Choice => {
    const run = async () => {
      await openRobotAddress(doc, name);
      writeAddress({ robot: name });
    };
    return { name, summary, run };
  });
  const run = () => choose('Scenes', [...scenes, ...robots]);
  app.addCommand({ key: 'n', button: 'Scenes…', description: 'Choose a scene', run });
}
