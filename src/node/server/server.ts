import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { checkInteger } from '../../base/checks.ts';
import { LinkworkError, messageOf } from '../../base/errors.ts';

export type Handler = (request: IncomingMessage, response: ServerResponse) => void | Promise<void>;

/** Keyed by method and exact path, as in "GET /index.html". Nothing else is served. */
export type Routes = Readonly<Record<string, Handler>>;

export interface LocalServer {
  readonly url: string;
  close(): Promise<void>;
}

const ADDRESS = '127.0.0.1';
/** Any port passes, for the sake of SSH tunnels; it is the name that a rebinding attack cannot fake. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const HEADERS = new Map([
  ['Cache-Control', 'no-store'],
  ['X-Content-Type-Options', 'nosniff'],
  ['Cross-Origin-Resource-Policy', 'same-origin'],
  ['Content-Security-Policy', "frame-ancestors 'self'"],
]);

export function send(response: ServerResponse, type: string, body: string | Uint8Array, status = 200): void {
  response.writeHead(status, { 'Content-Type': type, 'Content-Length': Buffer.byteLength(body) }).end(body);
}

/** Server-sent events: the response stays open until the page goes. */
export function openEventStream(response: ServerResponse): ServerResponse {
  response.writeHead(200, { 'Content-Type': 'text/event-stream' }).flushHeaders();
  return response;
}

async function answer(routes: Routes, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const refuse = (status: number, reason: string) => send(response, 'text/plain; charset=utf-8', `${reason}\n`, status);
  response.setHeaders(HEADERS);
  const { host = '', origin } = request.headers;
  if (!LOOPBACK_HOST.test(host)) return refuse(403, `This server answers only to ${ADDRESS} and localhost.`);
  if (origin !== undefined && origin !== `http://${host}`) return refuse(403, 'This server answers only its own page.');
  const handler = routes[`${request.method === 'HEAD' ? 'GET' : request.method} ${request.url?.split('?')[0]}`];
  if (!handler) return refuse(404, 'Not found.');
  try {
    await handler(request, response);
  } catch (error) {
    if (response.headersSent) response.destroy();
    else refuse(error instanceof LinkworkError ? 400 : 500, messageOf(error));
  }
}

/** Serves `routes` on loopback, to this machine's own pages alone. Port 0 takes any free port. */
export async function startServer(routes: Routes, port = 0): Promise<LocalServer> {
  checkInteger('The port', port, 0, 65535);
  const server = createServer((request, response) => answer(routes, request, response));
  try {
    await once(server.listen(port, ADDRESS), 'listening');
  } catch (cause) {
    const message = `Cannot listen on port ${port} (${messageOf(cause)}). Choose another port, or 0 for any free one.`;
    throw new LinkworkError('PORT_UNAVAILABLE', message, { cause });
  }
  return {
    url: `http://${ADDRESS}:${(server.address() as AddressInfo).port}/`,
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
