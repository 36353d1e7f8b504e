// Bundles a TypeScript script against the built package, and runs it: node scripts/run.js ENTRY [--deno] [ARGUMENTS]
import { spawnSync } from 'node:child_process';
import { basename, dirname, resolve } from 'node:path';
import { build, runnerImport } from 'vite';

const [entry, ...flags] = process.argv.slice(2);
const load = async (path) => (await runnerImport(resolve(path))).module;
const { sourcePlugins } = await load('scripts/plugins.ts');
const { softwareAdapterEnvironment } = await load('test/support/chromium.ts');

const outDir = resolve('.cache', basename(dirname(entry)) + (flags.includes('--deno') ? '-deno' : ''));
await build({
  configFile: false,
  logLevel: 'warn',
  plugins: sourcePlugins(),
  build: { ssr: entry, outDir, emptyOutDir: true, rolldownOptions: { external: [/^bernstein-gpu/] } },
});
const script = [resolve(outDir, `${basename(entry, '.ts')}.js`), ...flags.filter((flag) => flag !== '--deno')];

function runInNode() {
  // SwiftShader is added to the machine's own drivers, so that a real GPU is still preferred.
  const { VK_ICD_FILENAMES, ...libraries } = softwareAdapterEnvironment();
  const env = { ...process.env, ...libraries, VK_ADD_DRIVER_FILES: VK_ICD_FILENAMES };
  return spawnSync(process.execPath, ['--expose-gc', ...script], { stdio: 'inherit', env });
}

function runInDeno() {
  const env = { ...process.env, DENO_NO_UPDATE_CHECK: '1', XDG_RUNTIME_DIR: process.env.XDG_RUNTIME_DIR ?? outDir };
  const deno = ['node_modules/deno/bin.cjs', 'run', '--allow-all', '--unstable-webgpu'];
  return spawnSync(process.execPath, [...deno, ...script], { stdio: 'inherit', env });
}

process.exitCode = (flags.includes('--deno') ? runInDeno() : runInNode()).status ?? 1;
