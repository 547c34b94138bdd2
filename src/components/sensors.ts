// Sensors are plain data, which snapshots and recordings hold as JSON. They have no state: a reading follows from the rest.
import { ObjectType } from '../ecs/entities.ts';
import type { Pose } from '../math/pose.ts';
import type { Camera } from '../sensors/camera.ts';

interface Mounted {
  readonly name: string;
  /** A link or a prop; absent for the world. */
  readonly link?: string;
  /** In the link's frame. */
  readonly pose: Pose;
}

export interface CameraSpec extends Mounted, Camera {
  readonly type: 'camera';
  /** Standard deviations: in metres, and as a share of white. */
  readonly noise?: { readonly depth: number; readonly color: number; readonly seed: number };
}

export interface LidarSpec extends Mounted {
  readonly type: 'lidar';
  readonly samples: number;
  /** The first azimuth and the last. */
  readonly sweep: readonly [number, number];
  readonly elevations: readonly number[];
  readonly near: number;
  readonly far: number;
  readonly noise?: { readonly range: number; readonly seed: number };
}

export type SensorSpec = CameraSpec | LidarSpec;

export const Sensor = new ObjectType<SensorSpec>('Sensor');
