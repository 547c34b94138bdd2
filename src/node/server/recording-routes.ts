import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { openRecording } from '../../simulation/open-recording.ts';
import { type Routes, send } from './server.ts';
import { siteRoutes } from './viewer-routes.ts';

/** The page with a recording. It is opened here first, so that a bad file is refused at the terminal. */
export async function recordingRoutes(file: string): Promise<Routes> {
  await openRecording(file);
  const bytes = await readFile(file);
  return {
    ...siteRoutes({ recording: basename(file) }),
    'GET /recording': (_, response) => send(response, 'application/octet-stream', bytes),
  };
}
