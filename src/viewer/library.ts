// The package's entry point in a browser or a worker. It brings in no Babylon.
import { installPlatform } from '../simulation/platform.ts';
import { browserPlatform } from './platform.ts';

installPlatform(browserPlatform);

export * from '../index.ts';
