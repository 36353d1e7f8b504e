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
      entry: {
        index: 'src/index.ts',
        'io/index': 'src/io/index.ts',
        'three/index': 'src/three/index.ts',
        'cli/main': 'src/cli/main.ts',
        'cpu/worker': 'src/cpu/worker.ts',
        'bench/command': 'demo/bench/command.ts',
      },
    },
    rolldownOptions: {
      external: (id) => !/^(\.|\/|\0|[A-Za-z]:|bernstein-gpu)/.test(id),
      // One file a module, so that a bundler takes only what a page imports.
      output: {
        preserveModules: true,
        preserveModulesRoot: 'src',
        entryFileNames: ({ name }) => `${name.replace(/[?_]raw$/, '')}.js`,
      },
    },
  },
});
