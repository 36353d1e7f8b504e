import { once } from 'node:events';
import { createReadStream, readdirSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { aboutFile, statusOf } from './input.js';

/** A path on disk, or the bytes themselves. */
type Content = string | Uint8Array;

export interface Shown {
  /** What the page finds at model.json. `step` is counted from 0. */
  model: { name: string; data: string[]; step?: number; groups?: string[] };
  /** What it may ask for at files/NAME, with the name encoded as one segment. */
  files: Map<string, Content>;
}

const LOOPBACK = '127.0.0.1';

const SITE_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.wasm': 'application/wasm',
};

const HEADERS = {
  'Cache-Control': 'no-store',
  'X-Content-Type-Options': 'nosniff',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Frame-Options': 'DENY',
};

/** Everything that is served, by its decoded address. No path is ever made from a request. */
function listRoutes(shown?: Shown): Map<string, { content: Content; type?: string }> {
  const site = join(fileURLToPath(import.meta.url), '../../site');
  if (!statusOf(join(site, 'index.html'))) throw new Error('the viewer is not built: run "npm run build"');
  const route = (address: string, content: Content, type?: string) => [address, { content, type }] as const;
  return new Map([
    route('/', join(site, 'index.html'), SITE_TYPES['.html']),
    ...readdirSync(site, { recursive: true, encoding: 'utf8' }).map((name) =>
      route(`/${name.replaceAll(sep, '/')}`, join(site, name), SITE_TYPES[extname(name)]),
    ),
    // In place of the site's own, which is for static hosting.
    route('/model.json', Buffer.from(JSON.stringify(shown?.model ?? null)), SITE_TYPES['.json']),
    ...Array.from(shown?.files ?? [], ([name, content]) => route(`/files/${name}`, content)),
  ]);
}

function decodePath(url = ''): string {
  try {
    return decodeURIComponent(url.split('?')[0]);
  } catch {
    return '';
  }
}

/** Serves the viewer and one model until the process ends. Resolves to the address. */
export async function serveViewer(port: number, shown?: Shown): Promise<string> {
  const routes = listRoutes(shown);

  async function answer({ headers, method, url }: IncomingMessage, response: ServerResponse): Promise<void> {
    const refuse = (status: number, reason: string): void =>
      void response.writeHead(status, { ...HEADERS, 'Content-Type': 'text/plain' }).end(`${reason}\n`);
    // Another name is a foreign page's, pointed at this machine. Another port is a tunnel's, as with ssh -L.
    if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(headers.host ?? '')) return refuse(403, 'Unknown host');
    if (method !== 'GET' && method !== 'HEAD') return refuse(405, 'Only GET and HEAD');
    const { content, type = 'application/octet-stream' } = routes.get(decodePath(url)) ?? {};
    const status = typeof content === 'string' ? statusOf(content) : undefined;
    if (content === undefined || (typeof content === 'string' && !status?.isFile())) return refuse(404, 'Not found');
    response.writeHead(200, {
      ...HEADERS,
      'Content-Type': type,
      'Content-Length': String(status?.size ?? content.length),
    });
    if (method === 'HEAD') response.end();
    else await pipeline(typeof content === 'string' ? createReadStream(content) : [content], response);
  }

  const server = createServer((request, response) => void answer(request, response).catch(() => response.destroy()));
  await once(server.listen(port, LOOPBACK), 'listening').catch((error) => {
    if (error.code === 'EADDRINUSE')
      throw new Error(`port ${port} is in use: choose another with --port, or leave it out`);
    throw aboutFile('listen on', `port ${port}`, error);
  });
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
}
