// The entry point of a batch's Web Worker, for trajectories and the bundled scenes.

import { installPlatform } from '../../engine/platform.ts';
import { SCENES } from '../../scenes/index.ts';
import { browserPlatform } from '../platform.ts';
import { listen } from './listen.ts';

installPlatform(browserPlatform);
listen(async (source) => source && SCENES[source.reference].load);
