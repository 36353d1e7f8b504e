import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import ts from 'typescript-eslint';

// The folders of src/ that each folder may import from, besides itself.
const data = ['base', 'math', 'model'];
const core = [...data, 'cpu', 'gpu', 'evaluator'];
const jobs = ['tessellation', 'sampling', 'probing', 'contouring'];
const layers = {
  base: [],
  math: ['base'],
  model: data,
  cpu: data,
  gpu: data,
  evaluator: core,
  tessellation: core,
  sampling: core,
  probing: core,
  contouring: core,
  io: data,
  bench: [],
  three: [...core, ...jobs],
  cli: [...core, ...jobs, 'io', 'bench'],
};
const zones = Object.entries(layers).map(([layer, allowed]) => ({
  target: `./src/${layer}`,
  from: './src',
  except: [...new Set([layer, ...allowed])].map((folder) => `./${folder}`),
  message: `src/${layer} may import only from: ${allowed.join(', ') || 'itself'}.`,
}));

export default ts.config(
  { ignores: ['dist', 'site', '.cache'] },
  js.configs.recommended,
  ts.configs.strict,
  {
    languageOptions: { globals: { ...globals.browser, ...globals.node } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.js'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
    },
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': [
        'error',
        {
          zones: [
            ...zones,
            { target: './src', from: ['./demo', './scripts', './test'] },
            { target: './demo', from: './src', except: ['./bench'], message: 'The demo uses the public exports only.' },
          ],
        },
      ],
    },
  },
  {
    files: ['{src,demo,scripts}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['{src,demo}/**/*.ts'],
    ignores: ['src/cli/**', '**/vite.config.ts'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        { patterns: [{ group: ['node:*'], allowTypeImports: true, message: 'A browser may load this file.' }] },
      ],
    },
  },
);
