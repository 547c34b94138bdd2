// Does its work unattended and posts the results, so that any browser can run it.
import { openRecording } from '../../../src/viewer/library.ts';
import { dropHeap } from './heap.ts';
import { playWithSliders } from './play.ts';
import { senseAll } from './sense.ts';

const post = (path, body) => fetch(path, { method: 'POST', body });

try {
  const { sim, hashes } = await playWithSliders(JSON.parse(new URLSearchParams(location.search).get('frames')));
  await post('recording', await sim.recording.toBytes());
  const verification = await (await openRecording('from-node.mcap')).verify();
  await post(
    'result',
    JSON.stringify({ hashes, readings: [senseAll(sim), dropHeap(sim)], verification, browser: navigator.userAgent }),
  );
} catch (error) {
  await post('result', JSON.stringify({ error: `${error}\n${error.stack}` }));
}
