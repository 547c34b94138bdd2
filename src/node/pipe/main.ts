// The engine as a child process: requests come on standard input, and answers go to standard output.
import manifest from '../../../package.json' with { type: 'json' };
import { messageOf } from '../../base/errors.ts';
import { encodeFrame, FrameReader, PROTOCOL_VERSION } from './frames.ts';
import { Session } from './session.ts';
import { dieWithParent } from './watchdog.ts';

const send = process.stdout.write.bind(process.stdout);
const complain = process.stderr.write.bind(process.stderr);

// Whatever is printed becomes a frame, so it cannot break the others, and it reaches a notebook.
for (const stream of [process.stdout, process.stderr]) {
  stream.write = (text: string | Uint8Array) => send(encodeFrame({ print: Buffer.from(text).toString() }));
}

// An exit completes the recordings that are being streamed.
const exit = (): never => process.exit();
process.stdout.on('error', exit);
process.on('SIGTERM', () => process.exit(143));
dieWithParent();

const session = new Session(send);
const reader = new FrameReader();
process.stdin.on('end', exit).on('data', (chunk: Buffer) => {
  try {
    for (const frame of reader.push(chunk)) session.receive(frame);
  } catch (error) {
    complain(`error BAD_MESSAGE: ${messageOf(error)}\n`);
    process.exit(2);
  }
});
send(`\nlinkwork protocol ${PROTOCOL_VERSION} version ${manifest.version}\n`);
