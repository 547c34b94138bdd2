import { SCENES } from '../../scenes/index.ts';
import type { App } from '../app.ts';
import type { CellDocument } from '../document/document.ts';
import { openRobotAddress } from '../opening/open-robot.ts';
import { playSample } from '../opening/play-sample.ts';
import { type Choice, choose } from '../ui/choose.ts';
import type { Scenarios } from './scenarios.ts';

const ROBOTS = {
  cobot: 'A new cell, with the bundled arm alone.',
  'cobot-gripper': 'A new cell, with the arm and a gripper.',
};

export function scenePicker(app: App, doc: CellDocument, scenarios: Scenarios): void {
  const scenes = Object.entries(SCENES).map(
    ([name, { summary }]): Choice => ({ name, summary, run: () => scenarios.openScene(name) }),
  );
  const robots = Object.entries(ROBOTS).map(
    ([name, summary]): Choice => ({ name, summary, run: () => openRobotAddress(doc, name) }),
  );
  const sample = {
    name: 'example',
    summary: 'A cell at work: a conveyor, a gripper and a bin.',
    run: () => playSample(app, doc),
  };
  const run = () => choose('Scenes', [sample, ...robots, ...scenes]);
  app.addCommand({ key: 'n', button: 'Scenes…', description: 'Choose a scene, or start a new cell', run });
}
