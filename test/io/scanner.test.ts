import { expect, test } from 'vitest';
import { Scanner } from '../../src/io/scanner.js';
import { seededRandom } from '../support/random.js';

function expectReadAsNumberDoes(words: string[]) {
  const scanner = new Scanner(new TextEncoder().encode(words.join(' ')), { name: 'a', warnings: new Set() });
  expect(words.filter((word) => !Object.is(scanner.real('a number'), Number(word)))).toEqual([]);
}

test('decimals of any length are correctly rounded', () => {
  const random = seededRandom(6);
  const pick = (count) => Math.floor(random() * count);
  expectReadAsNumberDoes(
    Array.from({ length: 50_000 }, () => {
      const digits = Array.from({ length: 1 + pick(26) }, () => pick(10)).join('');
      const point = pick(digits.length + 1);
      return `${pick(2) ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}${pick(2) ? `e${pick(60) - 30}` : ''}`;
    }),
  );
});

test('so are those at a tie between two doubles, or a last digit away from it', () => {
  const random = seededRandom(7);
  const words = ['9007199254740993', '9007199254740992.5', '0.1', '-0.0', '5e-324', '1.7976931348623157e308', '1e999'];
  for (let trial = 0; trial < 5000; trial++) {
    // An odd number of 54 bits over a power of two.
    const odd = 2n ** 53n + 2n * BigInt(Math.floor(random() * 2 ** 26) * 2 ** 26 + Math.floor(random() * 2 ** 26)) + 1n;
    const places = trial % 9;
    for (const step of [-1n, 0n, 1n]) words.push(`${odd * 5n ** BigInt(places) + step}e-${places}`);
  }
  expectReadAsNumberDoes(words);
});
