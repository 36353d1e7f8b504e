// Every reader, on damaged files. `npm run fuzz` runs far longer from a new seed; FUZZ_SEED and FUZZ_TRIALS set both.
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { BernsteinError } from 'bernstein-gpu';
import { openModel, readModel, readPoints, writeModel } from 'bernstein-gpu/io';
import { toModel } from '../../src/model/model.js';
import { seededRandom } from '../support/random.js';
import { fixtureBytes, sphere } from '../support/shapes.js';
import { cubeCells, modelOf } from '../support/solids.js';
import { GMSH_FILES, gmshCell, OBJ, PATCH_FILES, scattered, VTK_FILES, vtkCell } from './samples.js';
import { FREE_FORM_OBJ, GMSH_SQUARE, gmshData, gmshLevel, gmshSection } from './set-samples.js';
import { MFEM, MFEM_SQUARES, RUN } from './set-samples.js';

const isLong = import.meta.env.MODE === 'fuzz';
const SEED = Number(process.env.FUZZ_SEED ?? (isLong ? Math.floor(1e9 * Math.random()) : 0));
const TRIALS = Number(process.env.FUZZ_TRIALS ?? (isLong ? 5000 : 120));
/** The samples are a few kilobytes. These bounds catch work that follows a count in the file, not a slow machine. */
const [MOST_CPU_SECONDS, MOST_BYTES] = [5, 500e6];

const solids = modelOf(['hex', 'prism', 'pyramid'].flatMap((kind, x) => cubeCells(kind, [x, 0, 0]).slice(0, 1)));
const withData = ({ mesh, data }) => ({
  'a.mesh': mesh,
  ...Object.fromEntries(
    Object.values(data)
      .slice(0, 2)
      .map((text, i) => [`${i}.gf`, text]),
  ),
});
const SINGLES = {
  ...Object.fromEntries([...GMSH_FILES, ...VTK_FILES].map((name) => [name, fixtureBytes(name)])),
  ...PATCH_FILES,
  'prism.msh': gmshCell(13, scattered(18)),
  'pyramid.msh': gmshCell(14, scattered(14)),
  'hex.vtu': vtkCell(79, scattered(24), { degrees: [1, 2, 3] }),
  'polygons.obj': OBJ,
  'splines.obj': FREE_FORM_OBJ,
  'squares.mesh': MFEM_SQUARES,
  'squares.mesh.gz': gzipSync(MFEM_SQUARES),
  'sphere.json': await writeModel(sphere(), 'json'),
  'solids.json': await writeModel(solids, 'json'),
  'a.csv': 'id;x;y;z\na;1,5;2;3\n"b";4;5;6\n',
};

/** [title, files]. The first file is opened, and the others are its pieces or its data. */
const SAMPLES = [
  ...Object.entries(SINGLES).map(([name, content]) => [name, { [name]: content }]),
  ...Object.entries(MFEM).map(([title, sample]) => [`MFEM's ${title}`, withData(sample)]),
  ['a .pvd', Object.fromEntries(Object.entries(RUN).filter(([path]) => !/t3|t12/.test(path)))],
  [
    'a Gmsh mesh with data',
    {
      'a.msh': GMSH_SQUARE + gmshLevel('u', 1),
      'u.msh': gmshData(gmshLevel('u', 2, 1, 0.5), gmshSection('ElementNodeData', 'v', [[7, 3, 1, 2, 3]])),
    },
  ],
];

const NUMBERS = '0 1 2 3 5 8 20 33 -1 0.5 1e6 99999999999 4294967295 1e308 -1e308 1e-320 1e999 nan'.split(' ');
const MARKS = [' ', '\n', '"', '<', '>', '$', '#', '\\', '/', '\0'];

function damaged(bytes, random) {
  const pick = (count) => Math.floor(random() * count);
  const among = (items) => items[pick(items.length)];
  const splice = (at, length, insert = '') =>
    Buffer.concat([bytes.subarray(0, at), Buffer.from(insert), bytes.subarray(at + length)]);
  const matchOf = (pattern) =>
    among([...bytes.toString('latin1').matchAll(pattern)]) ?? Object.assign([''], { index: 0 });
  const replace = (pattern, insertFor) => {
    const match = matchOf(pattern);
    return splice(match.index, match[0].length, Buffer.from(insertFor(match[0]), 'latin1'));
  };
  const at = pick(bytes.length);
  return among([
    () => bytes.subarray(0, at),
    () => splice(at, 1, [pick(256)]),
    () => splice(at, pick(3), among([...NUMBERS, ...MARKS])),
    () => splice(at, pick(200)),
    () => splice(at, 4, [255, 255, 255, 127]),
    () => replace(/-?\d[\d.e+-]*/g, () => among(NUMBERS)),
    () => replace(/(?<![\d.])\d+(?![\d.])/g, (number) => String(Number(number) + among([-1, 1, 2]))),
    () => replace(/.*\n/g, (line) => among(['', line + line, matchOf(/.*\n/g)[0]])),
  ])();
}

async function read(files, trial) {
  const [name, ...others] = Object.keys(files);
  const content = files[name];
  if (name.endsWith('.csv'))
    return expect((await readPoints(content, { name })).positions.every(Number.isFinite)).toBe(true);
  if (name.endsWith('.pvd')) return toModel(await openModel(content, { name, load: (path) => files[path] }));
  const data = others.map((other) => ({ name: other, content: files[other] }));
  return toModel(
    await (trial % 4 || data.length > 0 ? openModel(content, { name, data }) : readModel(content, { name })),
  );
}

test.each(SAMPLES)(
  `%s, damaged from seed ${SEED}, gives a sound model or the library's error`,
  async (title, sample) => {
    const names = Object.keys(sample);
    const random = seededRandom(SEED + sample[names[0]].length);
    await read(sample, 1);
    let refused = 0;
    for (let trial = 0; trial < TRIALS; trial++) {
      const files = { ...sample };
      for (let faults = 1 + Math.floor(3 * random() ** 3); faults > 0; faults--) {
        const name = names[Math.floor(random() * names.length)];
        files[name] = damaged(Buffer.from(files[name]), random);
      }
      const [start, before] = [process.cpuUsage(), process.memoryUsage()];
      await read(files, trial).catch((error) => {
        const report = `trial ${trial}: ${error.stack}`;
        expect(error, report).toBeInstanceOf(BernsteinError);
        expect(
          names.some((name) => error.message.startsWith(name)) || error.message.includes('(listed in '),
          report,
        ).toBe(true);
        expect(error.message, report).not.toContain('\n');
        refused++;
      });
      const after = process.memoryUsage();
      expect(process.cpuUsage(start).user / 1e6, `trial ${trial}`).toBeLessThan(MOST_CPU_SECONDS);
      const grown = Math.max(after.rss - before.rss, after.arrayBuffers - before.arrayBuffers);
      expect(grown, `trial ${trial}`).toBeLessThan(MOST_BYTES);
    }
    expect(refused).toBeGreaterThan(TRIALS / 8);
  },
  1000 * TRIALS,
);
