// The entry point of a batch's Web Worker, for trajectories and the bundled scenes.
import { SCENES } from '../../scenes/index.ts';
import { installPlatform } from '../../simulation/platform.ts';
import { browserPlatform } from '../platform.ts';
import { listen } from './listen.ts';

installPlatform(browserPlatform);
listen(async (source) => source && SCENES[source.reference].load);
