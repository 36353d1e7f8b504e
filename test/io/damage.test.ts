import { expect, test } from 'vitest';
import { BernsteinError } from 'bernstein-gpu';
import { readModel, readPoints, writeModel } from 'bernstein-gpu/io';
import { toModel } from '../../src/model/model.js';
import { seededRandom } from '../support/random.js';
import { fixtureBytes, sphere } from '../support/shapes.js';
import { GMSH_FILES, OBJ, PATCH_FILES, VTK_FILES } from './samples.js';

const bytesOf = (text) => new TextEncoder().encode(text);
const SAMPLES = [
  ...[...GMSH_FILES, ...VTK_FILES].map((name) => [name, fixtureBytes(name)]),
  ...Object.entries({ ...PATCH_FILES, 'a.obj': OBJ, 'a.csv': 'id;x;y;z\na;1,5;2;3\n"b";4;5;6\n' }).map(
    ([name, text]) => [name, bytesOf(text)],
  ),
  ['a.json', await writeModel(sphere(), 'json')],
];
const INSERTS = ['-1', '99999999999', '1e999', 'nan', '0', ' ', '\n', '"', '<', '$', '\0', '4294967295'].map(bytesOf);

function damaged(bytes, random) {
  const pick = (count) => Math.floor(random() * count);
  const at = pick(bytes.length);
  const splice = (length, insert) => Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(at + length)]);
  return [
    () => bytes.subarray(0, at),
    () => splice(1, Uint8Array.of(pick(256))),
    () => splice(pick(3), INSERTS[pick(INSERTS.length)]),
    () => splice(pick(200), new Uint8Array(0)),
    () => splice(4, Uint8Array.of(255, 255, 255, 127)),
  ][pick(5)]();
}

test.each(SAMPLES)("%s, cut or corrupted, gives a sound model or the library's error", async (name, bytes) => {
  const random = seededRandom(bytes.length);
  let refused = 0;
  for (let trial = 0; trial < Number(process.env.DAMAGE_TRIALS ?? 150); trial++) {
    const isTable = name.endsWith('.csv');
    const result = await (isTable ? readPoints : readModel)(damaged(bytes, random), { name }).catch((error) => error);
    if (result instanceof Error) {
      expect(result, `trial ${trial}: ${result.stack}`).toBeInstanceOf(BernsteinError);
      expect(result.message).toMatch(new RegExp(`^${name}[^\n]*$`));
      refused++;
    } else if (isTable) expect(result.positions.every(Number.isFinite)).toBe(true);
    else toModel(result);
  }
  expect(refused).toBeGreaterThan(20);
});
