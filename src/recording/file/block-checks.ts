// A block as a file has it is checked here, in either format.
import { checkChoice, checkFinite, checkInteger, invalid } from '../../base/checks.ts';
import { CONTACT_COUNT, contactsBefore, rowSize, TIME } from './columns.ts';
import type { Block, BlockHeader, BlockOutline, Digests, Layout, Marker } from './format.ts';

/** `context` gives the scene and layout where the header has none of its own. */
export function checkHeader(header: BlockHeader, context: BlockOutline | undefined): BlockHeader {
  const startTick = checkInteger('startTick', header.startTick, 0);
  const [layout, scene] = [
    header.layout ? checkLayout(header.layout) : context?.layout,
    header.scene ?? context?.scene,
  ];
  if (!layout || !scene) throw invalid('the first block', 'given a scene and a layout', undefined);
  return {
    startTick,
    firstTick: checkInteger('firstTick', header.firstTick, startTick, startTick + 1),
    lastTick: checkInteger('lastTick', header.lastTick, startTick),
    startTime: checkFinite('startTime', header.startTime),
    endTime: checkFinite('endTime', header.endTime),
    layout,
    scene,
    stateHash: header.stateHash === undefined ? undefined : checkText('stateHash', header.stateHash),
    checks: header.checks.map(({ tick, digests }) => ({
      tick: checkInteger("a check's tick", tick, startTick + 1, header.lastTick),
      digests: checkDigests(digests),
    })),
    digests: header.digests && checkDigests(header.digests),
    markers: header.markers.map(checkMarker),
  };
}

export function checkSizeOfStates({ layout, firstTick, lastTick }: BlockOutline, bytes: number): void {
  const expected = 8 * rowSize(layout) * (lastTick + 1 - firstTick);
  checkInteger('the size of the states', bytes, expected, expected);
}

/** From its snapshot, inputs, states and contacts. */
export function blockOf(
  header: BlockHeader,
  [snapshot, inputs, stateBytes, contactBytes]: readonly Uint8Array[],
): Block {
  checkSizeOfStates(header, stateBytes.length);
  // A copy starts on a boundary of eight bytes.
  const states = new Float64Array(new Uint8Array(stateBytes).buffer);
  const contacts = new Float32Array(new Uint8Array(contactBytes).buffer);
  const size = rowSize(header.layout);
  for (let at = 0; at < states.length; at += size) {
    checkFinite("a row's time", states[at + TIME]);
    checkInteger("a row's count of contacts", states[at + CONTACT_COUNT], 0);
  }
  const expected = contactsBefore(states, size, states.length / size);
  checkInteger('the count of numbers in the contacts', contacts.length, expected, expected);
  return { ...header, snapshot: snapshot.length > 0 ? snapshot : undefined, inputs, states, contacts };
}

function checkText(what: string, value: unknown): string {
  if (typeof value !== 'string') throw invalid(what, 'a string', value);
  return value;
}

function checkLayout({ robots, props, signals }: Layout): Layout {
  const names = (list: readonly string[]): string[] => list.map((name) => checkText('a name', name));
  checkInteger('the count of robots', robots.length, 1);
  return {
    robots: robots.map(({ name, joints, freedoms }) => ({
      name: checkText("a robot's name", name),
      joints: names(joints),
      freedoms: checkInteger('freedoms', freedoms, 0, 100_000),
    })),
    props: names(props),
    signals: names(signals),
  };
}

function checkDigests(digests: Digests): Digests {
  for (const [name, digest] of Object.entries(digests)) checkInteger(`the digest of ${name}`, digest, 0);
  return digests;
}

function checkMarker({ tick, time, kind, text }: Marker): Marker {
  return {
    tick: checkInteger("a marker's tick", tick, 0),
    time: checkFinite("a marker's time", time),
    kind: checkChoice("a marker's kind", kind, ['contact', 'release', 'warning', 'jump'] as const),
    text: checkText("a marker's text", text),
  };
}
