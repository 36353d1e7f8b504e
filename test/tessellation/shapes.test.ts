import { describe, expect, test } from 'vitest';
import { tessellate } from 'bernstein-gpu';
import { cameraAbove, cylinder, inspectMesh } from '../../scripts/mesh-checks.js';
import { bothBackends } from '../support/evaluators.js';
import { expectClose, expectRefusal } from '../support/oracle.js';
import { triples } from '../support/shapes.js';
import { cubeCells, gridCells, modelOf } from '../support/solids.js';
import { waysOf } from './ways.js';

const backends = await bothBackends();
const { cpu } = backends;

/** Quadratic, so that cells of degree 2 hold it exactly, and uneven, so that rates differ. */
const bend = ([x, y, z]) => [x + 0.1 * y * y, y + 0.08 * x * z, z + 0.03 * x * x + 0.1 * y * x];
const place = (x) => x;
const MODES = [{ level: 3 }, { tolerance: 0.003 }, { pixels: 0.5, camera: cameraAbove(2.5), cull: false }];

const mixed = modelOf([...cubeCells('hex'), ...cubeCells('prism', [1, 0, 0]), ...cubeCells('pyramid', [0, 1, 0])], {
  degree: 2,
  bend,
  fields: { place },
});

describe.each(waysOf(backends))('by the %s', (way, make) => {
  test('the outside of mixed solids is closed and outward, and each vertex has its field', async () => {
    for (const mode of MODES) {
      const mesh = await make(mixed, mode);
      const found = inspectMesh(mesh);
      expect(found).toMatchObject({ unpaired: 0, euler: 2, badNormals: 0 });
      expect(found.volume).toBeCloseTo(3, 0.5);
      expectClose(mesh.fields.place, mesh.positions, 5e-6);
    }
  });

  test.each(['hex', 'tetrahedron'])('a cube of shape %s beside a refined one has no crack', async (kind) => {
    const model = modelOf([...cubeCells(kind), ...gridCells(kind, 2, [1, 0, 0])], {
      degree: 2,
      bend,
      fields: { place },
    });
    for (const mode of MODES.slice(0, 2)) {
      const mesh = await make(model, mode);
      expect(inspectMesh(mesh)).toMatchObject({ unpaired: 0, euler: 2, badNormals: 0 });
      expectClose(mesh.fields.place, mesh.positions, 5e-6);
    }
  });

  test('the cuts at hanging nodes are no element edges', async () => {
    const { edges, positions } = await make(modelOf([...cubeCells('quad'), ...gridCells('quad', 2, [1, 0, 0])]), {
      level: 2,
    });
    const points = triples(positions);
    let length = 0;
    for (let at = 0; at < edges.length; at += 2)
      length += Math.hypot(...points[edges[at]].map((x, axis) => x - points[edges[at + 1]][axis]));
    expect(length).toBeCloseTo(9, 5);
  });

  test('a level cuts a quad into a grid', async () => {
    const mesh = await make(modelOf(cubeCells('quad'), { degree: 2, bend }), { level: 5 });
    expect([mesh.positions.length / 3, mesh.indices.length / 3, mesh.edges.length / 2]).toEqual([36, 50, 20]);
  });

  test('orientation turns triangles and normals together', async () => {
    const inward = modelOf(cubeCells('quad'), { degree: 2, bend: ([x, y]) => [x, y, (x - 0.5) ** 2 + (y - 0.5) ** 2] });
    for (const [orientation, up] of [
      ['file', 1],
      ['outward', -1],
      ['flipped', -1],
    ]) {
      const mesh = await make(inward, { level: 2, orientation });
      expect(inspectMesh(mesh).badNormals).toBe(0);
      expect(Math.sign(mesh.normals[2])).toBe(up);
    }
    expect(inspectMesh(await make(mixed, { level: 2, orientation: 'flipped' })).volume).toBeLessThan(-2);
  });

  test('normals come from a field where there is one, and are turned with the cells', async () => {
    const cells = [...cubeCells('quad'), ...cubeCells('triangle', [1, 0, 0])];
    const model = modelOf(cells, { fields: { shading: ([x]) => [3 * x, 0, 3], height: ([x]) => x } });
    delete model.blocks[1].fields.shading;
    for (const [orientation, sign, fields] of [
      ['file', 1, undefined],
      ['flipped', -1, []],
    ]) {
      const mesh = await make(model, { level: 2, normalField: 'shading', orientation, fields });
      const expected = triples(mesh.positions).flatMap(([x], vertex) =>
        (mesh.patchIds[vertex] === 0 ? [x / Math.hypot(x, 1), 0, 1 / Math.hypot(x, 1)] : [0, 0, 1]).map(
          (n) => sign * n,
        ),
      );
      expectClose(mesh.normals, expected, 1e-6);
      expect(Object.keys(mesh.fields)).toEqual(fields ?? ['shading', 'height']);
    }
    await expectRefusal(() => make(model, { level: 1, normalField: 'height' }), 'invalid-argument', /3 components/);
    await expectRefusal(
      () => make(model, { level: 1, normalField: 'n' }),
      'invalid-argument',
      /normalField.*"shading"/,
    );
  });

  if (way === 'cpu') return;
  test('its rates on a long cylinder, evenly parametrised or not, are those of the CPU', async () => {
    const tube = cylinder(5);
    const uneven = { ...tube, weights: tube.weights.map((weight, i) => weight * (1 + (i % 2))) };
    for (const patches of [tube, uneven]) {
      const mode = { pixels: 1, camera: cameraAbove(12) };
      expect((await make(patches, mode)).patchIds).toEqual((await tessellate(cpu, patches, mode)).patchIds);
    }
  });

  test.each([MODES[0], MODES[2]])("its mesh is the CPU's, for %j", async (mode) => {
    const sorted = ({ indices }) =>
      triples(indices)
        .map((corners) => corners.map((_, i) => corners[(corners.indexOf(Math.min(...corners)) + i) % 3]).join())
        .sort();
    const [mesh, expected] = [await make(mixed, mode), await tessellate(cpu, mixed, mode)];
    expect(sorted(mesh)).toEqual(sorted(expected));
    for (const key of ['positions', 'normals', 'points', 'edges', 'cellIds'])
      expectClose(mesh[key], expected[key], 2e-3);
  });
});
