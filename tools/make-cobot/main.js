// Writes assets/cobot. Run it with `node tools/make-cobot/main.js`.
import { writeFileSync } from 'node:fs';
import { ARM } from './arm.js';
import { CABINET } from './cabinet.js';
import { GRIPPER } from './gripper.js';
import { SUCTION_CUP } from './suction-cup.js';
import { writeObj } from './surfaces.js';

const COLORS = { shell: '0.93 0.94 0.95', seam: '0.13 0.14 0.16', accent: '0.05 0.55 0.85', metal: '0.66 0.68 0.71' };

const round = (value, digits = 9) => Number(value.toFixed(digits));
const metres = (millimetres) => round(millimetres / 1000, 5);

/** A point of the drawing in a link's frame, in metres. */
function localPoint({ origin, quarterTurns }, point) {
  const [x, y, z] = point.map((value, k) => value - origin[k]);
  const [cos, sin] = [Math.cos((quarterTurns * Math.PI) / 2), Math.sin((quarterTurns * Math.PI) / 2)];
  return [x, cos * y + sin * z, cos * z - sin * y].map(metres);
}

function tag(name, attributes, children = []) {
  const text = Object.entries(attributes).map(([key, value]) => ` ${key}="${[value].flat().join(' ')}"`);
  const opening = `<${name}${text.join('')}`;
  if (children.length === 0) return [`${opening}/>`];
  return [`${opening}>`, ...children.flat().map((line) => `  ${line}`), `</${name}>`];
}

function collision(link, shape) {
  const element = (origin, attributes) =>
    tag('collision', {}, [tag('origin', origin), tag('geometry', {}, [tag(shape.type, attributes)])]);
  if (shape.type === 'box') return element({ xyz: localPoint(link, shape.center) }, { size: shape.size.map(metres) });
  const [from, to] = [localPoint(link, shape.from), localPoint(link, shape.to)];
  const [x, y, z] = to.map((value, k) => value - from[k]);
  const rpy = [0, Math.atan2(Math.hypot(x, y), z), Math.atan2(y, x)].map((angle) => round(angle));
  const xyz = from.map((value, k) => round((value + to[k]) / 2));
  return element({ xyz, rpy }, { radius: metres(shape.radius), length: round(Math.hypot(x, y, z), 5) });
}

function linkElement(link) {
  if (!link.mass) return tag('link', { name: link.name });
  const [xx, ixy, ixz, yy, iyz, zz] = link.inertia;
  const [ixx, iyy, izz] = [xx, yy, zz].map((moment) => round(moment + (link.padding ?? 0)));
  return tag('link', { name: link.name }, [
    tag('inertial', {}, [
      tag('origin', { xyz: link.center }),
      tag('mass', { value: link.mass }),
      tag('inertia', { ixx, ixy, ixz, iyy, iyz, izz }),
    ]),
    tag('visual', {}, [tag('geometry', {}, [tag('mesh', { filename: `${link.name}.obj` })])]),
    ...link.collisions.map((shape) => collision(link, shape)),
    link.spinningFriction ? tag('contact', {}, [tag('spinning_friction', { value: link.spinningFriction })]) : [],
  ]);
}

function jointElement(link, parent) {
  const { name, type, axis, limit, dynamics, mimic } = link.joint;
  const roll = ((link.quarterTurns - parent.quarterTurns) * Math.PI) / 2;
  return tag('joint', { name, type }, [
    tag('parent', { link: parent.name }),
    tag('child', { link: link.name }),
    tag('origin', { xyz: localPoint(parent, link.origin), rpy: [roll, 0, 0] }),
    axis ? tag('axis', { xyz: axis }) : [],
    limit ? tag('limit', limit) : [],
    dynamics ? tag('dynamics', dynamics) : [],
    mimic ? tag('mimic', { joint: mimic }) : [],
  ]);
}

const ARM_CREDIT = "Written by tools/make-cobot. The arm's figures are UFACTORY's, for the xArm6: see ../README.md.";

function writeUrdf(name, links, credit = ARM_CREDIT) {
  const elements = links.flatMap((link) => {
    const parent = links.find((other) => other.name === link.parent);
    return [parent ? jointElement(link, parent) : [], linkElement(link)];
  });
  return ['<?xml version="1.0"?>', `<!-- ${credit} -->`, ...tag('robot', { name }, elements), ''].join('\n');
}

function save(name, text) {
  writeFileSync(new URL(`../../assets/cobot/${name}`, import.meta.url), text);
}

const links = [...ARM, ...GRIPPER];
save('cobot.urdf', writeUrdf('cobot', ARM));
save('cobot-gripper.urdf', writeUrdf('cobot-gripper', links));
const OWN = { gripper: GRIPPER, 'suction-cup': SUCTION_CUP, 'demo-cabinet': CABINET };
for (const [name, own] of Object.entries(OWN))
  save(`${name}.urdf`, writeUrdf(name, own, 'Written by tools/make-cobot.'));
const materials = Object.entries(COLORS).map(([name, color]) => `newmtl ${name}\nKd ${color}\n`);
save('cobot.mtl', materials.join('\n'));
for (const link of [...links, ...SUCTION_CUP, ...CABINET].filter(({ surfaces }) => surfaces)) {
  const obj = writeObj(link.surfaces, (point) => localPoint(link, point));
  save(`${link.name}.obj`, obj);
}
