import { execFileSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { measure } from 'bernstein-gpu';
import { readModel } from 'bernstein-gpu/io';
import { openSourcePage } from '../support/browser.js';

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const blocksOf = (page, language) =>
  [...readFileSync(page, 'utf8').matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(
    ([, code]) => code,
  );
const needsBrowser = (code) => code.includes('three/webgpu');

// A user's folder, with the built package installed.
const cwd = mkdtempSync(join(tmpdir(), 'bernstein-docs-'));
afterAll(() => rmSync(cwd, { recursive: true }));
mkdirSync(join(cwd, 'node_modules'));
symlinkSync(resolve('.'), join(cwd, 'node_modules/bernstein-gpu'));
symlinkSync(resolve('test'), join(cwd, 'test'));
writeFileSync(join(cwd, 'sensors.csv'), 'x,y,z\n0,0,0\n');
const node = (...given) => execFileSync(process.execPath, given, { cwd, encoding: 'utf8', stdio: 'pipe' });

test.each(PAGES.filter((page) => blocksOf(page, 'js').length > 0))(
  'the examples of %s print what their comments say',
  (page) => {
    const code = blocksOf(page, 'js')
      .filter((block) => !needsBrowser(block))
      .join('\n');
    const promised = [...code.matchAll(/^console\.log\(.*\); \/\/ (.*)$/gm)].map(([, text]) => `${text}\n`);
    expect(node('--input-type=module', '-e', code)).toBe(promised.join(''));
  },
);

test('the commands write their files', () => {
  const lines = PAGES.flatMap((page) => blocksOf(page, 'sh'))
    .join('')
    .match(/(?<=^npx bernstein )(?!view).*/gm);
  expect(lines.length).toBeGreaterThan(6);
  for (const words of lines.map((line) => line.split(' '))) {
    const printed = node(resolve('dist/cli/main.js'), ...words);
    expect(words.includes('-o') ? readFileSync(join(cwd, words.at(-1))).length : printed.length).toBeGreaterThan(30);
  }
});

test('the three.js example tessellates in Chromium', async () => {
  const [code] = blocksOf('docs/three.md', 'js').filter(needsBrowser);
  mkdirSync('.cache', { recursive: true });
  writeFileSync('.cache/three-example.js', `${code}\nexport const status = live.job.status;`);
  const browser = await openSourcePage('.cache/three-example.js');
  const { triangles } = await browser.call('status').finally(browser.close);
  expect(triangles).toBeGreaterThan(100);
  expect(browser.errors).toEqual([]);
});

test('the JSON example is a line of length 5', async () => {
  expect(measure(await readModel(blocksOf('docs/formats.md', 'json')[0])).length).toBe(5);
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const paths = [...readFileSync(page, 'utf8').matchAll(/\]\(([^)#]+)/g)].map(([, path]) => join(dirname(page), path));
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
});
