import type { McapRecordBuilder } from '@mcap/core';
import { TOPICS, type Topic } from './format.ts';

export const channelOf = (topic: Topic): number => TOPICS.indexOf(topic) + 1;

/** `schemas` gives the ids of the display channels' schemas. Linkwork's own channels have none. */
export function writeChannels(
  builder: McapRecordBuilder,
  topics: readonly Topic[],
  schemas: ReadonlyMap<Topic, number> = new Map(),
): void {
  for (const topic of topics) {
    const isJson = topic === '/linkwork/block' || schemas.has(topic);
    builder.writeChannel({
      id: channelOf(topic),
      schemaId: schemas.get(topic) ?? 0,
      topic,
      messageEncoding: isJson ? 'json' : 'linkwork',
      metadata: new Map(),
    });
  }
}
