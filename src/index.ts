// The public names. node/library.ts and viewer/library.ts add their platform and pass these on.
export { LinkworkError, type Warning } from './base/errors.ts';
export type { Settings } from './components/settings.ts';
export type { System } from './ecs/schedule.ts';
export type { ContactEvent } from './ecs/world.ts';
export { acos, atan2, clamp, cos, exp, log, sin } from './math/elementary.ts';
export type { Pose, Quat } from './math/pose.ts';
export type { Vec3 } from './math/vector.ts';
export type { RobotModel } from './model/robot-model.ts';
export type { RobotOptions, SimulationOptions } from './simulation/options.ts';
export type { BodyOptions, BodyShape } from './simulation/prop-spec.ts';
export type { RobotHandle } from './simulation/robot-handle.ts';
export type { Plugin, PluginContext } from './simulation/scenario/plugin.ts';
export { defineScenario, type Scenario, type ScriptContext } from './simulation/scenario/scenario.ts';
export { runScenario, type ScenarioOutcome } from './simulation/scenario/scenario-run.ts';
export { Simulation } from './simulation/simulation.ts';
export type { Contact } from './simulation/world-queries.ts';
