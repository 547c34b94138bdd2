// Moves the selected item in the view: by its gizmo, or a part by dragging it over the surfaces.
import { PointerEventTypes } from '@babylonjs/core/Events/pointerEvents.js';
import { composePoses, IDENTITY_POSE, invertPose, type Pose } from '../../math/pose.ts';
import { add, norm, subtract, type Vec3, vec3 } from '../../math/vector.ts';
import { extentOf, middleOf } from '../../model/extent.ts';
import { addToggle } from '../dragging/toggle.ts';
import { fixed } from '../ui/dom.ts';
import { tasks } from '../ui/tasks.ts';
import { Handle } from '../viewport/handle.ts';
import { COLORS } from '../viewport/sketch.ts';
import type { Editor } from './editor.ts';
import { type Item, withEntry } from './items.ts';
import { type Mounting, mountingOf, move, optionsFor } from './mounting.ts';
import { landed, lowestOf } from './placing.ts';
import { dragged, GRID } from './snapping.ts';

/** CSS pixels that the pointer travels before a press is a drag. */
const SLACK = 5;

interface Target extends Mounting {
  readonly item: Item;
  /** Where the gizmo is, in the item's frame. */
  readonly pivot: Pose;
  /** The pivot, in the world. */
  readonly start: Pose;
  bodies: ReadonlySet<string>;
}

/** The point of a body or of the ground that the pointer is on. */
function surfaceUnderPointer({ app: { viewport, bodies } }: Editor): Vec3 | undefined {
  const { scene, camera } = viewport;
  const hit = bodies.pick(scene.pointerX, scene.pointerY);
  if (hit) return hit.point;
  const { origin, direction } = scene.createPickingRay(scene.pointerX, scene.pointerY, null, camera);
  const distance = -origin.z / direction.z;
  return distance > 0 && distance < 10 * camera.radius
    ? vec3(origin.add(direction.scale(distance)).asArray())
    : undefined;
}

/** A part from a CAD assembly may lie far from its file's origin, and is then held by its middle. */
function pivotOf(editor: Editor, item: Item): Pose {
  const part = item.kind === 'props' && editor.sim.context.world.findPart(editor.nameOf(item));
  if (!part || part.collisions.length === 0) return IDENTITY_POSE;
  const box = extentOf(part.collisions);
  const isOutside = box.low.some((low, i) => low > GRID || box.high[i] < -GRID);
  return isOutside ? { ...IDENTITY_POSE, position: middleOf(box) } : IDENTITY_POSE;
}

function targetOf(editor: Editor, item: Item): Target | undefined {
  const [mounting, pivot] = [mountingOf(editor, item), pivotOf(editor, item)];
  if (!mounting) return undefined;
  const start = composePoses(composePoses(mounting.parent, mounting.pose), pivot);
  const target: Target = { ...mounting, item, pivot, start, bodies: new Set() };
  void editor.bodiesOf(item).then((names) => Object.assign(target, { bodies: new Set(names) }));
  return target;
}

export function mover(editor: Editor): () => void {
  const { app } = editor;
  const { viewport, bodies } = app;
  const { scene } = viewport;
  const handle = new Handle(viewport);
  const snap = addToggle(app, { key: 'x', button: 'Snap', description: 'Snap edits to 1 cm and 15°' }, undefined, true);
  let target: Target | undefined;
  /** Where the drag has got to, until the edit is made. */
  let held: Pose | undefined;
  let slide: { x: number; y: number; offset?: Vec3 } | undefined;
  const active = () => (tasks.shown === 'Build' && app.sim === app.live && editor.selected ? target : undefined);

  const carry = ({ start, bodies: names }: Target, pose: Pose) => {
    if (!held) {
      if (editor.sim.tick > 0) editor.sim.reset();
      app.holdForEditing();
    }
    held = pose;
    bodies.carried = { names, by: composePoses(pose, invertPose(start)) };
    viewport.invalidate();
  };
  const release = (commit: (target: Target, pose: Pose) => Promise<void>) =>
    app.attempt(async () => {
      try {
        if (target && held) await commit(target, composePoses(held, invertPose(target.pivot)));
      } finally {
        held = bodies.carried = undefined;
        viewport.invalidate();
      }
    });
  // The new run has the bodies where they were carried to.
  app.onSimulation.add(() => Object.assign(bodies, { carried: undefined }));

  handle.onDrag.add((pose) => target && carry(target, dragged(target.start, pose, snap.on, target.parent.position)));
  handle.onRelease.add(() =>
    release(({ item, parent }, pose) => move(editor, item, composePoses(invertPose(parent), pose))),
  );

  const setDown = ({ item }: Target, pose: Pose) =>
    editor.editEntry(item as Item<'props'>, `Move ${editor.nameOf(item)}`, async (entry, cell) => {
      const part = { ...entry, ...optionsFor(cell, item, pose) };
      return { ...part, position: await landed(editor, withEntry(cell, item, part), part) };
    });
  const slideOn = (part: Target, grip: NonNullable<typeof slide>) => {
    if (!grip.offset) {
      if (Math.hypot(scene.pointerX - grip.x, scene.pointerY - grip.y) < SLACK) return;
      carry(part, part.start);
      // The pointer has hold of the part, and the surface that it meets lies behind that.
      const [x, y] = subtract(part.start.position, surfaceUnderPointer(editor) ?? part.start.position);
      const isNear = Math.hypot(x, y) < viewport.size;
      grip.offset = [
        isNear ? x : 0,
        isNear ? y : 0,
        part.start.position[2] - lowestOf(editor.sim, editor.nameOf(part.item)),
      ];
    }
    const point = surfaceUnderPointer(editor);
    if (!point) return;
    const position = add(point, grip.offset).map((value, i) =>
      snap.on && i < 2 ? Math.round(value / GRID) * GRID : value,
    );
    carry(part, { ...part.start, position: vec3(position) });
  };
  scene.onPrePointerObservable.add((info) => {
    const [{ type, event }, part] = [info, active()];
    if (part?.item.kind !== 'props') return;
    if (type === PointerEventTypes.POINTERDOWN) {
      const isFree = !info.skipOnPointerObservable && !handle.dragging && !held && event.button === 0;
      const isOnPart = isFree && part.bodies.has(bodies.pick(scene.pointerX, scene.pointerY)?.body.name as string);
      slide = isOnPart ? { x: scene.pointerX, y: scene.pointerY } : undefined;
    }
    if (!slide) return;
    info.skipOnPointerObservable = true;
    if (type === PointerEventTypes.POINTERMOVE) slideOn(part, slide);
    if (type !== PointerEventTypes.POINTERUP) return;
    slide = undefined;
    void release(setDown);
  });

  const showHandle = () => {
    const shown = active();
    handle.show(shown && (held ?? shown.start), shown?.turns);
    snap.node.hidden = !shown;
  };
  app.onFrame.add(showHandle);
  tasks.onChange.add(showHandle);
  viewport.onDraw.add(() => {
    const shown = active();
    if (shown && held)
      viewport.label(
        add(held.position, [0, 0, -30 * viewport.pixelSize(held.position)]),
        `${held.position.map((value) => fixed(value, 3)).join(', ')} m`,
        COLORS.accent,
      );
    if (held || shown?.item.kind !== 'props') return;
    const body = app.sim.view.bodies.find(({ name }) => shown.bodies.has(name));
    const now = body && composePoses(body.pose(), shown.pivot).position;
    if (!now || norm(subtract(now, shown.start.position)) < 2 * GRID) return;
    viewport.xray.line(now, shown.start.position, COLORS.accent);
    viewport.label(shown.start.position, 'starts here', COLORS.accent);
  });

  return () => {
    target = editor.selected && targetOf(editor, editor.selected);
  };
}
