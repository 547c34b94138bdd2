import { composePoses } from '../math/pose.ts';
import type { WarningList } from '../model/diagnostics.ts';
import type { FileFinder } from '../model/files/file-finder.ts';
import { nameOf } from '../model/files/paths.ts';
import type { Closure } from '../model/machinery.ts';
import type { MeshLibrary } from '../model/meshes/mesh-library.ts';
import type { LinkModel, RobotModel } from '../model/robot-model.ts';
import { namedCenter } from '../model/tools/tool-center.ts';
import { childrenNamed, type XmlElement } from '../model/xml.ts';
import { limitEfforts, readActuators } from './actuators.ts';
import { Assets } from './assets.ts';
import { BodyTree } from './bodies.ts';
import { readCameras } from './cameras.ts';
import { Compiler } from './compiler.ts';
import { contactPairsOf, readGeomPairs } from './contacts.ts';
import type { Context } from './context.ts';
import { Defaults } from './defaults.ts';
import { readEqualities, type Tie } from './equalities.ts';
import { expandIncludes } from './includes.ts';
import { isScalar } from './joints.ts';
import { readKeyframes } from './keyframes.ts';
import { linksOf } from './links.ts';
import { Scene } from './scene.ts';
import { entriesOf, type NotModelled, Spec } from './spec.ts';
import { Tendons } from './tendons.ts';
import { tuneSprings } from './tuned-springs.ts';
import { reportUnmodelled } from './unmodelled.ts';

/** A file may misspell something else on every line. */
const MOST_KINDS = 100;
/** An arm that comes with a gripper keeps its flange's site, so that comes last. */
const TIP_SITES = [/(^|[_/-])(grasp|gripper(_?frame)?|end_?effector|eef?)(_site)?$/i, /attachment_site$/];

function contextOf(root: XmlElement, meshes: MeshLibrary, warnings: WarningList): Context {
  const [compiler, defaults] = [new Compiler(root), new Defaults(root)];
  const blank = { ...root, attributes: {} };
  const flags = new Spec([blank, ...entriesOf(root, 'option')]);
  const reported = new Set<string>();
  const notModelled: NotModelled = (kind, place, message, remedy) => {
    if (!reported.has(kind) && reported.add(kind).size <= MOST_KINDS)
      warnings.add('MJCF_NOT_MODELLED', place, message, remedy);
  };
  return {
    root,
    compiler,
    defaults,
    assets: new Assets(root, defaults, compiler, meshes, notModelled),
    option: new Spec([blank, ...childrenNamed(root, 'option')]),
    warnings,
    isOn: (flag) => flags.choice(flag, ['enable', 'disable']) === 'enable',
    notModelled,
  };
}

function closureOf({ name, type, ends }: Tie, scene: Scene): Closure {
  const [a, b] = ends.map(({ body, pose }) => {
    const holder = scene.holderOf(body);
    return { name: holder.name, frame: composePoses(holder.pose, pose) };
  });
  return { name, type, bodyA: a.name, bodyB: b.name, frameA: a.frame, frameB: b.frame };
}

function tipSiteOf(links: readonly LinkModel[], { bodies }: BodyTree): LinkModel | undefined {
  const sites = links.filter(({ name, parent }) => parent > 0 && !bodies.has(name));
  return TIP_SITES.map((pattern) => sites.findLast(({ name }) => pattern.test(name))).find(Boolean);
}

export async function readMjcf(
  file: XmlElement,
  finder: FileFinder,
  meshes: MeshLibrary,
  warnings: WarningList,
): Promise<Omit<RobotModel, 'warnings' | 'bundle'>> {
  const context = contextOf(await expandIncludes(file, finder), meshes, warnings);
  const tree = new BodyTree(context);
  reportUnmodelled(context);
  await tree.read();
  tuneSprings(context, tree.list);
  const joints = tree.list.flatMap((body) => body.joints);
  const tendons = new Tendons(context, tree);
  const actuators = readActuators(context, tree, tendons);
  const { couplings, ties } = readEqualities(context, tree, tendons);
  limitEfforts(actuators, joints);
  const geomPairs = readGeomPairs(context, tree);
  const scene = new Scene(context, tree);
  const { links, places } = linksOf(context, tree, scene.robot);
  const tip = links[namedCenter(links)] ?? tipSiteOf(links, tree);
  const named = joints.filter((joint) => isScalar(joint) && !joint.mimic && (joint.isDriven || actuators.length === 0));
  return {
    name: file.attributes.model || nameOf(file.file).split('.')[0],
    links,
    places,
    jointNames: named.map(({ name }) => name),
    ...(tip && { endEffector: tip.name }),
    machinery: {
      actuators,
      tendons: tendons.passive,
      couplings,
      closures: ties.map((tie) => closureOf(tie, scene)),
      keyframes: readKeyframes(context, tree, scene, actuators),
      pairs: contactPairsOf(context, tree, scene, geomPairs),
      cameras: readCameras(context, tree, scene),
    },
    scene: scene.model,
  };
}
