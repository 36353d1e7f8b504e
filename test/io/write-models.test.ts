import { describe, expect, test } from 'vitest';
import { createEvaluator, createPatches, measure } from 'bernstein-gpu';
import { modelParts, openModel, readModel, writeModel } from 'bernstein-gpu/io';
import { shapeOf } from '../../src/math/shapes/shape.js';
import { findSurface } from '../../src/model/topology/surface.js';
import { expectClose, expectRefusal } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';
import { cubeCells, gridCells, modelOf } from '../support/solids.js';
import { textOf } from './samples.js';

const cpu = await createEvaluator({ backend: 'cpu' });
const valuesOf = async (patches) =>
  (await cpu.evaluate(patches, { parameters: [0.2, 0.3, 0.4].slice(0, patches.dimension) })).values;
const throughVtu = async (model) => openModel(await writeModel(model, 'vtu'));
const countFaces = (model) => findSurface(model, false).outward.length;

const KINDS = ['hex', 'prism', 'pyramid', 'tetrahedron', 'quad', 'triangle'];
const mixed = modelOf(
  KINDS.flatMap((kind, i) => cubeCells(kind, [i, 0, 0])),
  { degree: 2, bend: ([x, y, z]) => [x, y + 0.1 * x * x, z], fields: { f: ([x, y, z]) => x * y + z }, fieldDegree: 3 },
);
// Rounding makes each fitted top one point again.
for (const { geometry } of mixed.blocks.filter((block) => block.geometry.shape === 'pyramid')) {
  geometry.coefficients.forEach((x, i, all) => (all[i] = Math.fround(x)));
}

describe('JSON', () => {
  test('a model saved as version 2 opens whole', async () => {
    const model = await openModel(textOf('model-v2.json'));
    const [wall, prism] = model.blocks;
    expectClose(Object.values(measure(model)), [5, Math.PI, 1], 1e-12);
    expectClose([...(await valuesOf(wall.fields.height)), ...(await valuesOf(prism.fields.height))], [0.6, 0.8], 1e-15);
    const lists = [wall.cellIds, wall.vertexIds, wall.groups.wall, prism.cellIds];
    expect(lists.map((list) => [...list])).toEqual([[7], [1, 2, 3, 4], [0], [1]]);
    expect((await readModel(textOf('model-v2.json'))).warnings.at(-1)).toMatch(/1 prism.*openModel/);
  });

  test('every shape round-trips exactly, and simplices stay at version 1', async () => {
    const { blocks } = await openModel(await writeModel(mixed, 'json'));
    const plain = blocks.map((block) => ({ ...block, cellIds: [...block.cellIds], vertexIds: [...block.vertexIds] }));
    expect(plain).toEqual(mixed.blocks);
    const versionOf = async (model) => JSON.parse(new TextDecoder().decode(await writeModel(model, 'json'))).version;
    expect([await versionOf(mixed), await versionOf(mixed.blocks[3].geometry)]).toEqual([2, 1]);
  });

  test.each([
    ['"version": 2', '"version": 1', /model.version: expected 2, since model.blocks\[0\].geometry has a shape/],
    ['"degrees": [2, 1]', '"degrees": [2, 1, 1]', /blocks\[0\].geometry.degrees: expected 2 degrees for a quad/],
    ['"degrees": [2, 1]', '"degrees": [2, 1], "degree": 3', /geometry.degree: expected 2/],
    ['"shape": "prism"', '"shape": "wedge"', /blocks\[1\].geometry.shape/],
    [', [0, 1, 2]]', ']', /blocks\[0\].geometry.coefficients\[0\]: expected 3 or 18 numbers, got 15/],
    ['"quad", "degrees": [0, 1]', '"prism", "degrees": [0, 1]', /fields\["height"\]/],
  ])('%s changed to %s is refused', async (from, to, message) => {
    await expectRefusal(() => openModel(textOf('model-v2.json').replace(from, to)), 'invalid-file', message);
  });
});

test.each(['json', 'vtu'])('a large model as %s comes in small parts', (format) => {
  const coefficients = new Float64Array(24 * 5000).map((_, i) => Math.sin(i));
  const geometry = createPatches({ shape: 'hex', degrees: [1, 1, 1], components: 3, coefficients });
  const lengths = Array.from(modelParts(geometry, format), (part) => part.length);
  expect(Math.max(...lengths)).toBeLessThan(lengths.reduce((a, b) => a + b) / 10);
});

describe('VTU', () => {
  test('every shape reads back as itself, with its field', async () => {
    const { blocks, warnings } = await throughVtu(mixed);
    expect([blocks.map(({ geometry }) => shapeOf(geometry).name), warnings]).toEqual([KINDS, []]);
    for (const [i, { geometry, fields }] of mixed.blocks.entries()) {
      expectClose(await valuesOf(blocks[i].geometry), await valuesOf(geometry), 1e-14);
      expectClose(await valuesOf(blocks[i].fields.f), await valuesOf(fields.f), 1e-13);
    }
  });

  test.each([
    ['quad', [3, 1], [0, 2]],
    ['hex', [1, 3, 2], [2, 0, 1]],
    ['prism', [2, 3], [3, 1]],
    ['prism', [1, 5], [0, 1]],
  ])('a rational %s of degrees %j keeps a polynomial field of degrees %j', async (shape, own, others) => {
    const random = seededRandom(3);
    const draw = (degrees, components, rational) => {
      const numbers = (each) => Array.from({ length: 2 * shapeOf({ shape, degrees }).size * each }, () => 1 + random());
      return createPatches({
        shape,
        degrees,
        components,
        coefficients: numbers(components),
        weights: rational && numbers(1),
      });
    };
    const [geometry, f] = [draw(own, 3, true), draw(others, 2)];
    const [block] = (await throughVtu({ blocks: [{ geometry, fields: { f }, cellIds: [0, 1] }], warnings: [] })).blocks;
    expectClose(await valuesOf(block.geometry), await valuesOf(geometry), 1e-14);
    expectClose(await valuesOf(block.fields.f), await valuesOf(f), 1e-14);
  });

  test('groups read back, overlapping and with any name', async () => {
    const model = modelOf([...cubeCells('tetrahedron'), ...cubeCells('triangle')], {
      fields: { groupId: () => 5 },
      fieldDegree: 0,
    });
    const lists = [
      [
        ['a: <b> & "c"', [0, 1, 2]],
        ['__proto__', [2, 3]],
        ['both', [2]],
      ],
      [['both', [1]]],
    ];
    model.blocks.forEach((block, i) => (block.groups = Object.fromEntries(lists[i])));
    const { blocks, warnings } = await throughVtu(model);
    expect(blocks.map(({ groups }) => Object.entries(groups).map(([name, cells]) => [name, [...cells]]))).toEqual(
      lists,
    );
    expect([Object.keys(blocks[0].fields), blocks[0].fields.groupId.coefficients[0], warnings]).toEqual([
      ['groupId'],
      5,
      [],
    ]);
  });

  test('a slit stays open, and a field that jumps across one face opens none', async () => {
    const cells = gridCells('hex', 2);
    const isOnSlit = ([x, y], cell) => x === 0.5 && y === 0 && cell.corners[0][0] === 0.5;
    const slit = modelOf(cells, { nodeOf: (corner, cell) => `${corner} ${isOnSlit(corner, cell)}` });
    expect([countFaces(slit), countFaces(await throughVtu(slit))]).toEqual([28, 28]);
    const whole = modelOf(cells, { fields: { f: () => 0 } });
    whole.blocks[0].fields.f.coefficients[4] = 1;
    const back = await throughVtu(whole);
    expect([countFaces(back), back.blocks[0].fields]).toEqual([24, whole.blocks[0].fields]);
  });
});
