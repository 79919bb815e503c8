import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import { messageOf, UserError } from '../support/errors.js';
import { packagePath } from '../support/package.js';
import { Folder } from './folder.js';
import { operationsOn, type Caller } from './operations.js';
import { checkOrigin } from './origin.js';
import { Refusal } from './refusal.js';
import { isSameToken, newToken, Shares } from './shares.js';

/** Share links name a port, so the studio comes back on the same one when it can. */
const USUAL_PORT = 7420;
const LARGEST_REQUEST_MIB = 40;

const HEADERS = {
  'cache-control': 'no-store',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data: blob:; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
};
const ASSETS = new Map([
  ['/page.js', 'text/javascript'],
  ['/page.css', 'text/css'],
]);
const ICON =
  "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16'%3E%3Crect width='16' height='16' rx='4' fill='%234f46e5'/%3E%3Ccircle cx='8' cy='8' r='3' fill='white'/%3E%3C/svg%3E";

const pageFor = (token: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>hilbench studio</title>
<link rel="icon" href="${ICON}">
<link rel="stylesheet" href="/page.css?token=${encodeURIComponent(token)}">
<script defer src="/page.js?token=${encodeURIComponent(token)}"></script>
<div id="studio"></div>
</html>
`;

interface Answer {
  status?: number;
  type: string;
  body: string | Buffer;
}

async function jsonBody(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    // The rest is read and dropped, for a browser shows no answer that comes before it has sent everything.
    if ((size += chunk.length) <= LARGEST_REQUEST_MIB * 2 ** 20) chunks.push(chunk);
  }
  if (size > LARGEST_REQUEST_MIB * 2 ** 20)
    throw new Refusal(413, `That is over the limit of ${LARGEST_REQUEST_MIB} MiB.`);
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    throw new UserError('The request is not JSON.');
  }
}

function failure(error: unknown): Answer {
  const isExpected = error instanceof UserError || (error as NodeJS.ErrnoException).code !== undefined;
  if (!isExpected) console.error(error);
  const status = error instanceof Refusal ? error.status : error instanceof UserError ? 400 : 500;
  return { status, type: 'text/plain', body: messageOf(error) };
}

async function listen(server: Server, host: string, port: number | undefined): Promise<void> {
  try {
    await once(server.listen(port ?? USUAL_PORT, host), 'listening');
  } catch (error) {
    const isBusy = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    if (isBusy && port === undefined) return listen(server, host, 0);
    throw new UserError(
      isBusy ? `Port ${port} is in use. Choose another with --port.` : `Cannot listen on ${host}: ${messageOf(error)}`,
    );
  }
}

export interface Studio {
  /** Holds the owner's token. */
  url: string;
  close(): void;
}

export async function startStudio(path: string, host: string, port?: number): Promise<Studio> {
  const folder = new Folder(path);
  const shares = new Shares(folder);
  const perform = operationsOn(folder, shares);
  const ownerToken = newToken();

  function callerWith(token: string): Caller {
    const caller = isSameToken(token, ownerToken) ? 'owner' : shares.find(token);
    if (caller) return caller;
    throw new Refusal(
      401,
      'This link is incomplete, revoked, or from an earlier run. Use the one that hilbench studio printed, or ask for a new one.',
    );
  }

  async function answer(request: IncomingMessage): Promise<Answer> {
    checkOrigin(request.headers, host);
    const [, route, query] = /^([^?]*)(.*)$/s.exec(request.url!)!;
    const token = new URLSearchParams(query).get('token') ?? '';
    callerWith(token);
    if (request.method === 'POST' && route.startsWith('/api/')) {
      // The token is looked up again, since a link may be revoked while a slow request arrives.
      const result = await perform(route.slice('/api/'.length), await jsonBody(request), callerWith(token));
      return { type: 'application/json', body: JSON.stringify(result ?? null) };
    }
    const type = ASSETS.get(route);
    if (request.method === 'GET' && route === '/') return { type: 'text/html', body: pageFor(token) };
    if (request.method === 'GET' && type) return { type, body: readFileSync(packagePath('dist/src/studio', route)) };
    throw new Refusal(404, 'There is no such page.');
  }

  const server = createServer((request, response) => {
    void answer(request)
      .catch(failure)
      .then(({ status = 200, type, body }) => {
        response.writeHead(status, { ...HEADERS, 'content-type': `${type}; charset=utf-8` }).end(body);
      });
  });
  await listen(server, host, port);

  const name = ['0.0.0.0', '::'].includes(host) ? hostname() : isIPv6(host) ? `[${host}]` : host;
  return {
    url: `http://${name}:${(server.address() as AddressInfo).port}/?token=${ownerToken}`,
    close: () => server.close().closeAllConnections(),
  };
}
