// Installs the package as users do, from a tarball and from a git URL, and uses it: npm run check:package
import { deepStrictEqual, match, ok, strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build, createServer, preview, type PreviewServer, type ViteDevServer } from 'vite';
import { launchBrowser, openPage } from '../../test/support/browser.js';
import { scratchFolder } from '../python.js';

const MOST_GZIPPED_BYTES = 40_000;
const tool = (name: string): string => resolve('node_modules/.bin', name);
const run = (cwd: string, command: string, ...given: string[]): string =>
  execFileSync(command, given, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** A repository of the files as they are now, committed or not. */
function gitUrl(): string {
  const folder = scratchFolder();
  const files = run('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files.filter((name) => existsSync(name))) cpSync(file, join(folder, file));
  run(folder, 'git', 'init');
  run(folder, 'git', 'add', '.');
  run(
    folder,
    'git',
    '-c',
    'user.name=check',
    '-c',
    'user.email=check@example.invalid',
    'commit',
    '--no-gpg-sign',
    '-m',
    'Check',
  );
  return `git+file://${folder}`;
}

function tarball(): string {
  const folder = scratchFolder();
  run('.', 'npm', 'pack', '--pack-destination', folder);
  return join(folder, readdirSync(folder)[0]);
}

async function checkPage(server: PreviewServer | ViteDevServer): Promise<void> {
  const browser = await launchBrowser();
  try {
    const { page, errors } = await openPage(browser, server.resolvedUrls?.local[0] ?? '');
    deepStrictEqual(
      [await page.evaluate('window.outcome'), errors],
      [{ right: true, webAssembly: true, workers: true }, []],
    );
  } finally {
    await browser.close();
    await server.close();
  }
}

async function checkBundle(root: string): Promise<number> {
  const local = { host: '127.0.0.1', port: 0 };
  const config = { root, configFile: false, logLevel: 'warn', preview: local, server: local } as const;
  await build(config);
  await checkPage(await preview(config));
  await checkPage(await (await createServer(config)).listen());
  // The worker and Node's adapter are files of their own, which a page does not load at first.
  const [entry] = readdirSync(join(root, 'dist/assets')).filter((name) => name.startsWith('index'));
  const code = readFileSync(join(root, 'dist/assets', entry), 'utf8');
  ok(!/MeshFormat|BufferGeometry|commander/.test(code), 'the page pays for what it does not import');
  ok(!/\beval\(|new Function/.test(code), 'the page makes code from text');
  return gzipSync(code).length;
}

for (const [kind, source] of Object.entries({ tarball, 'git URL': gitUrl })) {
  const folder = scratchFolder();
  cpSync('scripts/package/consumer', folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source());

  match(run(folder, 'npx', '--no', 'bernstein', 'info', resolve('test/fixtures/ball.msh')), /150 tetrahedra/);
  strictEqual(run(folder, process.execPath, 'node.js'), 'no-gpu true\ncpu 0,1,4 1\n');
  symlinkSync(resolve('node_modules/webgpu'), join(folder, 'node_modules/webgpu'));
  strictEqual(run(folder, process.execPath, 'node.js'), 'gpu 0,1,4 1\n');
  const strictly =
    '--strict --noUncheckedIndexedAccess --exactOptionalPropertyTypes --noEmit --target es2022 --module nodenext';
  run(folder, tool('tsc'), ...strictly.split(' '), 'strict.ts');
  const bytes = await checkBundle(folder);
  ok(bytes < MOST_GZIPPED_BYTES, `the page is ${bytes} bytes gzipped`);
  console.log(`From a ${kind}: the command, Node, the types and the page work; the page is ${bytes} bytes gzipped.`);
}
console.log(run('.', tool('publint'), '--strict').trim().split('\n').at(-1));
