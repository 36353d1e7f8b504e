import { once } from 'node:events';
import { chmodSync, readFileSync } from 'node:fs';
import { request } from 'node:http';
import { expect, test, vi } from 'vitest';
import { BALL, useCommand } from '../support/command.js';

const { run, start, path, read, write } = useCommand();

async function serve(line: string, options?) {
  const child = start(line, options);
  const address = String((await once(child.stdout, 'data'))[0]);
  expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\n$/);
  const { port } = new URL(address);
  /** Unlike fetch, it sends the path and the host as they are given. */
  async function get(path: string, more = {}) {
    const [response] = await once(request({ host: '127.0.0.1', port, path, ...more }).end(), 'response');
    return { status: response.statusCode, text: (await response.toArray()).join('') };
  }
  return { child, address: address.trim(), port, get };
}

test('it serves the site and the model, and nothing else, to its own host alone', async () => {
  write('a#%b.msh', readFileSync(BALL));
  write('other.txt', 'mine');
  const { child, port, get } = await serve('view a#%b.msh --group skin --no-open');
  const [, script] = /src="\.(\/assets\/.+?\.js)"/.exec((await get('/')).text) ?? [];
  expect((await get(script)).status).toBe(200);
  expect(JSON.parse((await get('/model.json')).text)).toEqual({ name: 'a#%b.msh', data: [], groups: ['skin'] });
  expect((await get('/files/a%23%25b.msh')).text).toBe(read('a#%b.msh'));
  for (const other of ['/files/other.txt', '/other.txt', '/../index.js', '/..%2Findex.js', '/assets', '/%']) {
    expect((await get(other)).status, other).toBe(404);
  }
  expect((await get('/model.json', { headers: { host: `example.invalid:${port}` } })).status).toBe(403);
  expect((await get('/model.json', { method: 'POST' })).status).toBe(405);

  const second = run(`view --port ${port} --no-open`);
  expect([second.status, second.stdout]).toEqual([1, '']);
  expect(second.stderr).toMatch(new RegExp(`^bernstein: port ${port} is in use.*\n$`));
  child.kill('SIGINT');
  await once(child, 'close');
  await expect(get('/')).rejects.toThrow();
});

test.runIf(process.platform !== 'win32')('without a file it opens the browser on the gallery', async () => {
  write('browser', '#!/bin/sh\necho "$1" > opened');
  chmodSync(path('browser'), 0o755);
  const { address, get } = await serve('view', { env: { ...process.env, BROWSER: path('browser') } });
  expect((await get('/model.json')).text).toBe('null');
  await vi.waitFor(() => expect(read('opened').trim()).toBe(address), 30_000);
});
