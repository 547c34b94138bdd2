import { platform } from '../engine/platform.ts';
import { Recording } from '../recording/recording.ts';
import { type FileOrBytes, sourceOf } from './byte-source.ts';
import { adopt, type Simulation } from './simulation.ts';

/**
 * Opens a path, a URL or a file's bytes, and checks all of it. A recording holds no code, and none is run.
 * `name` stands for bytes or a URL in messages.
 */
export async function openRecording(given: FileOrBytes, name?: string): Promise<Recording<Simulation>> {
  const [source, { readTape }] = await Promise.all([
    sourceOf(given, 'recording', name),
    import('../recording/file/mcap-reader.ts'),
  ]);
  const tape = readTape(source, platform.disk?.crc);
  return new Recording(() => tape, adopt);
}
