import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { sourcePlugins } from '../scripts/plugins.js';
import { sourceAliases } from '../scripts/source-aliases.js';

const PAGES = ['index.html', 'sampling.html', 'benchmark.html'];
const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  root: here('.'),
  // Relative addresses work from any sub-path.
  base: './',
  plugins: sourcePlugins(),
  resolve: { alias: sourceAliases },
  // Found late, these would make the development server reload the page.
  optimizeDeps: { include: ['fast-xml-parser', 'xz-decompress'] },
  worker: { format: 'es', plugins: sourcePlugins },
  build: { outDir: here('../site'), emptyOutDir: true, target: 'es2022', rolldownOptions: { input: PAGES.map(here) } },
});
