// The entry point of a batch's Web Worker, for trajectories and the bundled scenes.

import { SCENES } from '../../scenes/index.ts';
import { installBrowserPlatform } from '../platform.ts';
import { listen } from './listen.ts';

installBrowserPlatform();
listen(async (source) => source && SCENES[source.reference].load);
