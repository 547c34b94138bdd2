import { ObjectType } from '../ecs/entities.ts';

/** The record system samples each logger at the end of every tick. */
export interface Logger {
  readonly name: string;
  sample(): void;
}

export const Logger = new ObjectType<Logger>('Logger');
