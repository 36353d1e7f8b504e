import { defineConfig } from 'vite';
import { sourceAliases } from './scripts/source-aliases.js';
import { wgsl } from './scripts/wgsl-plugin.js';
import { keepWorkerUrl } from './scripts/worker-url-plugin.js';

export default defineConfig({
  plugins: [wgsl(), keepWorkerUrl()],
  resolve: { alias: sourceAliases },
  build: {
    target: 'es2022',
    minify: false,
    lib: {
      formats: ['es'],
      entry: ['src/index.ts', 'src/io/index.ts', 'src/three/index.ts', 'src/cli/main.ts', 'src/cpu/worker.ts'],
    },
    rolldownOptions: {
      external: (id) => !/^(\.|\/|\0|[A-Za-z]:|bernstein-gpu)/.test(id),
      // One file a module, so that a bundler takes only what a page imports.
      output: { preserveModules: true, preserveModulesRoot: 'src', entryFileNames: '[name].js' },
    },
  },
});
