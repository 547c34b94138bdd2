// In format 1 a block is a chunk, with a message on each of five channels.
import { McapRecordBuilder } from '@mcap/core';
import { blockOf, checkHeader } from './block-checks.ts';
import type { Block, BlockOutline } from './format.ts';
import { parse } from './mcap-records.ts';

export const DISPLAY_TOPIC = '/tf';
/** The header, snapshot, inputs, states and contacts; then two for display. */
const CHANNEL_IDS = [1, 2, 3, 4, 5, 6, 7];

const CHANNELS = new McapRecordBuilder();
for (const id of CHANNEL_IDS)
  CHANNELS.writeChannel({ id, schemaId: 0, topic: '', messageEncoding: '', metadata: new Map() });

export function decodeChunk(bytes: Uint8Array, context: BlockOutline | undefined): Block {
  const messages = parse(CHANNELS.buffer, bytes).filter((record) => record.type === 'Message');
  const [header, ...parts] = CHANNEL_IDS.map(
    (id) => messages.find(({ channelId }) => channelId === id)?.data ?? new Uint8Array(0),
  );
  return blockOf(checkHeader(JSON.parse(new TextDecoder().decode(header)), context), parts);
}
