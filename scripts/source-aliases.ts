import { fileURLToPath } from 'node:url';
import type { Alias } from 'vite';

/** Points the package's public entries at their source, for the tests and the site. */
export const sourceAliases: Alias[] = [
  { find: /^bernstein-gpu(\/\w+)?$/, replacement: `${fileURLToPath(new URL('../src', import.meta.url))}$1/index.ts` },
];
