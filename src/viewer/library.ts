// The package's entry point in a browser or a worker. It brings in no Babylon.
import { installBatchHost } from '../batch/host.ts';
import { browserBatchHost } from './batch/host.ts';
import { installBrowserPlatform } from './platform.ts';

installBrowserPlatform();
installBatchHost(browserBatchHost);

export * from '../index.ts';
