// A block as the messages of one chunk, and back. What comes from a file is checked here.
import { checkChoice, checkFinite, checkInteger, invalid } from '../../base/checks.ts';
import { CONTACT_COUNT, contactsBefore, rowSize, TIME } from './columns.ts';
import type { Block, BlockOutline, Digests, Layout, Marker, Message, Topic } from './format.ts';

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** The scene and layout are left out while they stay as they were in `previous`. */
export function messagesOf(block: Block, previous: BlockOutline | undefined): Message[] {
  const { snapshot, inputs, states, contacts, display, scene, layout, ...rest } = block;
  const header = scene === previous?.scene && layout === previous?.layout ? rest : { ...rest, scene, layout };
  const parts: [Topic, Uint8Array | undefined][] = [
    ['/linkwork/block', new TextEncoder().encode(JSON.stringify(header))],
    ['/linkwork/snapshot', snapshot],
    ['/linkwork/inputs', inputs],
    ['/linkwork/states', bytesOf(states)],
    ['/linkwork/contacts', bytesOf(contacts)],
  ];
  const own = parts.flatMap(([topic, data]) => (data?.length ? [{ topic, time: block.startTime, data }] : []));
  return [...own, ...display];
}

/** `context` gives the scene and layout where the block has none of its own. */
export function blockOf(messages: readonly Message[], context: BlockOutline | undefined): Block {
  const find = (topic: Topic): Uint8Array | undefined => messages.find((message) => message.topic === topic)?.data;
  // A copy starts on a boundary of eight bytes.
  const aligned = (topic: Topic): ArrayBuffer => new Uint8Array(find(topic) ?? []).buffer;
  const header = JSON.parse(new TextDecoder().decode(find('/linkwork/block')));
  const startTick = checkInteger('startTick', header.startTick, 0);
  const firstTick = checkInteger('firstTick', header.firstTick, startTick, startTick + 1);
  const block: Block = {
    startTick,
    firstTick,
    lastTick: checkInteger('lastTick', header.lastTick, startTick),
    startTime: checkFinite('startTime', header.startTime),
    endTime: checkFinite('endTime', header.endTime),
    layout: header.layout ? checkLayout(header.layout) : (context?.layout as Layout),
    scene: header.scene ?? context?.scene,
    stateHash: header.stateHash === undefined ? undefined : checkText('stateHash', header.stateHash),
    snapshot: find('/linkwork/snapshot'),
    inputs: find('/linkwork/inputs') ?? new Uint8Array(0),
    states: new Float64Array(aligned('/linkwork/states')),
    contacts: new Float32Array(aligned('/linkwork/contacts')),
    checks: header.checks.map(({ tick, digests }: Block['checks'][number]) => ({
      tick: checkInteger("a check's tick", tick, startTick + 1, header.lastTick),
      digests: checkDigests(digests),
    })),
    digests: header.digests && checkDigests(header.digests),
    markers: header.markers.map(checkMarker),
    display: messages.filter(({ topic }) => !topic.startsWith('/linkwork/')),
  };
  checkRows(block);
  return block;
}

function checkRows({ layout, scene, states, contacts, firstTick, lastTick }: Block): void {
  if (!layout || !scene) throw invalid('the first block', 'given a scene and a layout', undefined);
  const [size, rows] = [rowSize(layout), lastTick + 1 - firstTick];
  checkInteger('the count of numbers in the states', states.length, size * rows, size * rows);
  for (let at = 0; at < states.length; at += size) {
    checkFinite("a row's time", states[at + TIME]);
    checkInteger("a row's count of contacts", states[at + CONTACT_COUNT], 0);
  }
  const expected = contactsBefore(states, size, rows);
  checkInteger('the count of numbers in the contacts', contacts.length, expected, expected);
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
