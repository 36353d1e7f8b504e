// Installs the package as users do, from a tarball and from a git URL, and uses it: npm run check:package
import { deepStrictEqual, match, ok, strictEqual } from 'node:assert';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { launchBrowser, openPage } from '../../test/support/browser.js';
import { scratchFolder } from '../python.js';
import { BUNDLERS, type Server } from './bundlers.js';

const MOST_GZIPPED_BYTES = 40_000;
const BALL = resolve('test/fixtures/ball.msh');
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

/** A user's project with the package in it, checked without a browser. */
function install(source: string): string {
  const folder = scratchFolder();
  cpSync('scripts/package/consumer', folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);

  match(run(folder, 'npx', '--no', 'bernstein', 'info', BALL), /150 tetrahedra/);
  strictEqual(run(folder, process.execPath, 'node.js'), 'no-gpu true\ncpu 0,1,4 1\n');
  symlinkSync(resolve('node_modules/webgpu'), join(folder, 'node_modules/webgpu'));
  strictEqual(run(folder, process.execPath, 'node.js'), 'gpu 0,1,4 1\n');
  const strictly =
    '--strict --noUncheckedIndexedAccess --exactOptionalPropertyTypes --noEmit --target es2022 --module nodenext';
  run(folder, tool('tsc'), ...strictly.split(' '), 'strict.ts');
  return folder;
}

async function checkPage(server: Server, expected: object): Promise<void> {
  try {
    const { page, errors } = await openPage(browser, server.resolvedUrls?.local[0] ?? '');
    deepStrictEqual([await page.evaluate('window.outcome'), errors], [expected, []]);
    await page.close();
  } finally {
    await server.close();
  }
}

const CORE_OUTCOME = { right: true, webAssembly: true, workers: true };

async function checkCorePage(root: string): Promise<void> {
  await checkPage(await BUNDLERS.Vite(root, 'page.js'), CORE_OUTCOME);
  // The worker and Node's adapter are files of their own, which a page does not load at first.
  const [entry] = readdirSync(join(root, 'dist/assets')).filter((name) => name.startsWith('index'));
  const code = readFileSync(join(root, 'dist/assets', entry), 'utf8');
  ok(!/MeshFormat|BufferGeometry|commander/.test(code), 'the page pays for what it does not import');
  ok(!/\beval\(|new Function/.test(code), 'the page makes code from text');
  const bytes = gzipSync(code).length;
  ok(bytes < MOST_GZIPPED_BYTES, `the page is ${bytes} bytes gzipped`);
  console.log(`A page that only evaluates is ${bytes} bytes gzipped.`);
}

async function checkAllEntries(root: string): Promise<void> {
  cpSync('node_modules/three', join(root, 'node_modules/three'), {
    recursive: true,
    filter: (path) => !/examples/.test(path),
  });
  cpSync('test/fixtures/formats', join(root, 'public'), { recursive: true });
  for (const [name, serve] of Object.entries(BUNDLERS)) {
    const expected = { ...CORE_OUTCOME, unpacked: true, points: 6, glb: 'glTF', triangles: [4, 9] };
    await checkPage(await serve(root, 'entries.js'), expected);
    console.log(`All three entries run in Chromium under ${name}.`);
  }
}

async function checkViewer(root: string): Promise<void> {
  const viewer = spawn(join(root, 'node_modules/.bin/bernstein'), ['view', BALL, '--no-open'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    const [address] = await once(viewer.stdout, 'data', { signal: AbortSignal.timeout(60_000) });
    const { page, errors } = await openPage(browser, String(address).trim());
    await page.waitForFunction('/150 tetrahedra/.test(document.querySelector("#cells").textContent)');
    deepStrictEqual(errors, []);
    await page.close();
  } finally {
    viewer.kill();
  }
}

function checkClone(): void {
  const builtAt = (): number => statSync('dist/cli/main.js').mtimeMs;
  const before = builtAt();
  match(run('.', 'npx', '--no', 'bernstein', 'info', BALL), /150 tetrahedra/);
  strictEqual(builtAt(), before, 'npx has rebuilt the clone');
}

const projects = [tarball(), gitUrl()].map(install);
console.log('From a tarball and from a git URL: the command, Node and the types work.');
checkClone();
const browser = await launchBrowser();
try {
  await checkCorePage(projects[0]);
  await checkAllEntries(projects[0]);
  for (const project of projects) await checkViewer(project);
  console.log('The installed viewer shows a model.');
} finally {
  await browser.close();
}
console.log(run('.', tool('publint'), '--strict').trim().split('\n').at(-1));
