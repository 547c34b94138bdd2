// A plugin adds what the engine lacks: here motors that warm with their torque, as a component, a query and a system.
import { defineScenario, exp, type PluginContext } from '../index.ts';

const AMBIENT = 20;
/** In seconds; far shorter than a real motor's, so that there is something to see. */
const TIME_CONSTANT = 3;
/** The lasting rise in temperature, in kelvin per (N·m)². */
const HEATING = 0.1;
const FOLDED = [0, -0.9, -0.3, 0, 1.2, 0];
const STRETCHED = [-0.1, 1.1, -2.6, 0, 0, 0];

function addMotorHeat({ sim, addComponent, addSystem, addControl, query }: PluginContext) {
  const heat = addComponent('Heat', { temperature: 1 });
  const temperature = (joint: string): Float64Array => heat.get(`joint ${joint}`, 'temperature');
  for (const key of query('Drive').keys) heat.add(key, { temperature: [AMBIENT] });
  const motors = query('Heat', 'Joint');

  let room = AMBIENT;
  addControl({ type: 'slider', label: 'Room (°C)', value: room, min: 15, max: 30, onChange: (to) => (room = to) });

  addSystem({
    name: 'heat',
    after: 'physics',
    run() {
      const kept = exp(-sim.settings.timeStep / TIME_CONSTANT);
      for (const key of motors.keys) {
        const [torque] = motors.read(key, 'Joint', 'torque');
        const settled = room + HEATING * torque * torque;
        const now = heat.get(key, 'temperature');
        now[0] = settled + kept * (now[0] - settled);
      }
    },
  });

  addSystem({
    name: 'thermometers',
    after: 'kinematics',
    run() {
      for (const number of [2, 3, 5]) {
        const [degrees] = temperature(`joint${number}`);
        const hot = Math.min(1, (degrees - AMBIENT) / 50);
        const { position } = sim.getLinkPose(`link${number}`);
        sim.draw.label(`joint${number}`, `${degrees.toFixed(0)} °C`, position, {
          color: [0.4 + 0.6 * hot, 0.8 - 0.5 * hot, 1 - 0.8 * hot],
        });
      }
    },
  });
  return (joint: string): number => temperature(joint)[0];
}

export default defineScenario({
  name: 'custom-system',
  params: { limit: { default: 68, min: 50, max: 70, description: "The shoulder's highest temperature (°C)" } },
  simulation: { initialPositions: FOLDED },

  async script(context) {
    const { sim, params, until, check } = context;
    const temperature = addMotorHeat(context);
    sim.addSignal('shoulder temperature', () => temperature('joint2'));

    await sim.runTrajectory(sim.planner.jointTrajectory({ end: STRETCHED, duration: 2 }));
    await until(() => temperature('joint2') > params.limit, { timeout: 20 });
    const overheatedAt = sim.time;
    check.near('the script reacts within a tick (°C)', temperature('joint2'), params.limit, 0.5);
    check.above('the shoulder works hardest (°C)', temperature('joint2'), temperature('joint3'));

    await sim.runTrajectory(sim.planner.jointTrajectory({ end: FOLDED, duration: 2 }));
    await until(() => temperature('joint2') < 40, { timeout: 20 });
    return { overheatedAt, cooledAt: sim.time };
  },
});
