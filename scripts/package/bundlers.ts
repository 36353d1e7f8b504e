// Each builds a page of the consumer's with the bundler's default settings, and serves it.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import { build, createServer, preview, type InlineConfig, type PreviewServer, type ViteDevServer } from 'vite';
import webpack from 'webpack';

export type Server = PreviewServer | ViteDevServer;

function viteSettings(root: string, outDir?: string): InlineConfig {
  const local = { host: '127.0.0.1', port: 0 };
  return { root, configFile: false, logLevel: 'error', preview: local, server: local, build: { outDir } };
}

function writePage(root: string, folder: string, script: string): void {
  const page = readFileSync(join(root, 'index.html'), 'utf8');
  writeFileSync(join(root, folder, 'index.html'), page.replace(/<script [^>]*>/, `<script ${script}>`));
}

/** For a bundler that makes only scripts. */
function serveBundle(root: string, outDir: string, name: string): Promise<Server> {
  cpSync(join(root, 'public'), join(root, outDir), { recursive: true });
  writePage(root, outDir, `defer src="./${name}"`);
  return preview(viteSettings(root, outDir));
}

function refuseComplaints(bundler: string, complaints: string[]): void {
  if (complaints.length > 0) throw new Error(`${bundler} complains: ${complaints.join('\n')}`);
}

export const BUNDLERS = {
  async Vite(root, entry) {
    writePage(root, '.', `type="module" src="./${entry}"`);
    await build(viteSettings(root));
    return preview(viteSettings(root));
  },
  async "Vite's development server"(root, entry) {
    writePage(root, '.', `type="module" src="./${entry}"`);
    return (await createServer(viteSettings(root))).listen();
  },
  async esbuild(root, entry) {
    const { warnings } = await esbuild.build({
      absWorkingDir: root,
      entryPoints: [entry],
      bundle: true,
      outdir: 'esbuild',
    });
    refuseComplaints(
      'esbuild',
      warnings.map(({ text }) => text),
    );
    return serveBundle(root, 'esbuild', entry);
  },
  async webpack(root, entry) {
    const compiler = webpack({
      context: root,
      entry: `./${entry}`,
      mode: 'production',
      output: { path: join(root, 'webpack') },
      // These two concern only three.js's size: minifying it takes longer than the rest of the check.
      optimization: { minimize: false },
      performance: false,
    });
    const { errors = [], warnings = [] } = (await promisify(compiler.run.bind(compiler))())?.compilation ?? {};
    refuseComplaints(
      'webpack',
      [...errors, ...warnings].map(({ message }) => message),
    );
    return serveBundle(root, 'webpack', 'main.js');
  },
} satisfies Record<string, (root: string, entry: string) => Promise<Server>>;
