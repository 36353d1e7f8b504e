import { defineConfig } from 'vitest/config';
import { sourcePlugins } from './scripts/plugins.js';
import { sourceAliases } from './scripts/source-aliases.js';

export default defineConfig({
  plugins: sourcePlugins(),
  resolve: { alias: sourceAliases },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    pool: 'forks',
    // One more than CI has cores, since a file that drives Chromium or the command often waits.
    maxWorkers: 3,
    // The library is loaded, and warmed up, once for each worker and not for each file.
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
