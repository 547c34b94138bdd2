// The package's entry point in a browser or a worker. It brings in no Babylon.
import { installBatchHost } from '../batch/host.ts';
import { installPlatform } from '../engine/platform.ts';
import { browserBatchHost } from './batch/host.ts';
import { browserPlatform } from './platform.ts';

installPlatform(browserPlatform);
installBatchHost(browserBatchHost);

export * from '../index.ts';
