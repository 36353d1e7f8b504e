import { describe, expect, test, vi } from 'vitest';
import { createPatches, pointsInBox, prepareProbe, probe } from 'bernstein-gpu';
import { engineOf } from '../../src/evaluator/engine.js';
import { runAndRead } from '../support/buffers.js';
import { bothBackends } from '../support/evaluators.js';
import { expectClose, expectRefusal } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';
import { triples } from '../support/shapes.js';
import { cubeCells, gridCells, modelOf } from '../support/solids.js';

const { cpu, gpu, each } = await bothBackends();
const turn = ([x, y, z]) => [0.6 * x - 0.8 * y, 0.224 * x + 0.168 * y - 0.96 * z, 0.768 * x + 0.576 * y + 0.28 * z];
const fields = { position: (x) => x };
const inUnitCube = (count, random = seededRandom(1)) => Array.from({ length: count }, () => [0, 0, 0].map(random));

/** A layer on a bent wall, which cells of degree 2 hold exactly. */
const layer =
  (thickness, flat) =>
  ([x, y, z]) =>
    turn([y, thickness * x + 0.4 * y * y + (flat ? 0 : 0.3 * y * z), flat ? 0 : z]);

const KINDS = ['tetrahedron', 'prism', 'hex', 'pyramid'];

describe.each(each)('on the %s', (backend, evaluator) => {
  const accuracy = backend === 'gpu' ? 1e-5 : 1e-10;

  test.each([...KINDS, 'triangle'])(
    'a thin bent layer of %s cells keeps every point, at any aspect ratio',
    async (kind) => {
      for (const thickness of [1e-2, 1e-5, 1e-8, 1e-13]) {
        const bend = layer(thickness, kind === 'triangle');
        const model = modelOf(gridCells(kind, 2), { degree: 2, bend, fields });
        const { values: nodes } = await cpu.evaluate(model.blocks[0].geometry, { grid: 2 });
        const inside = [...nodes, ...inUnitCube(100).flatMap(bend)];
        const below = inUnitCube(5).flatMap(([, y, z]) => bend([-1e-3 / thickness, y, z]));
        const result = await probe(evaluator, model, [...inside, ...below]);
        expectClose(result.fields.position.subarray(0, inside.length), inside, accuracy);
        expect([...result.found.subarray(inside.length / 3)]).toEqual([0, 0, 0, 0, 0]);
      }
    },
  );

  test('a thin layer tells where across it a point lies', async () => {
    const thickness = backend === 'gpu' ? 1e-4 : 1e-10;
    const model = modelOf(cubeCells('hex'), { degree: 2, bend: layer(thickness, false) });
    const places = inUnitCube(50);
    const { points } = await probe(evaluator, model, places.flatMap(layer(thickness, false)));
    expectClose(
      points.filter((_, i) => i % 4 > 0),
      places.flat(),
      1e-2,
    );
  });

  test('a cell that winds so far that no step from its middle helps is cut until one does', async () => {
    const bend = ([x, y]) => [Math.cos(5.5 * x), Math.sin(5.5 * x), 0].map((along) => along * (1 + 0.05 * y));
    const coefficients = Array.from({ length: 18 }, (_, i) => bend([(i >> 1) / 8, i & 1])).flat();
    const patches = createPatches({ shape: 'quad', degrees: [8, 1], components: 3, coefficients });
    const { values } = await cpu.evaluate(patches, { grid: 12 });
    const model = { blocks: [{ geometry: patches, cellIds: [0], fields: { position: patches } }], warnings: [] };
    expectClose((await probe(evaluator, model, values)).fields.position, values, accuracy);
  });

  const mixed = () => KINDS.flatMap((kind, i) => cubeCells(kind, [i, 0, 0]));
  const bend = ([x, y, z]) => turn([x, y + 0.05 * x * x, z + 0.2 * x * y]);

  test('a mixed mesh gives cells, fields and gradients, and a pyramid its apex', async () => {
    const cells = mixed();
    const model = modelOf(cells, { degree: 2, bend, fields });
    const straight = inUnitCube(200).map(([x, y, z]) => [4 * x, y, z]);
    const queries = [...straight, [3.5, 0.5, 0.5], [3.5, 0.5, 0.5 + 1e-9], [3.5 + 1e-4, 0.5, 0.5]].flatMap(bend);
    const result = await probe(evaluator, model, queries, { gradients: true });
    expectClose(result.fields.position, queries, accuracy);
    straight.forEach(([x], i) => {
      expect(cells[result.cellIds[i]].kind).toBe(KINDS[Math.floor(x)]);
      expectClose(result.gradients.position.subarray(9 * i, 9 * i + 9), [1, 0, 0, 0, 1, 0, 0, 0, 1], 100 * accuracy);
    });
  });

  test('a plane that was turned, moved and rounded to f32 is still a plane', async () => {
    const place = ([x, y]) => turn([x, y, 0]).map((own) => own + 300);
    const model = modelOf(gridCells('triangle', 3), { degree: 2, bend: (x) => place(x), fields });
    for (const patches of [model.blocks[0].geometry, model.blocks[0].fields.position]) {
      patches.coefficients.set(new Float32Array(patches.coefficients));
    }
    const queries = inUnitCube(50).flatMap(([x, y]) => place([0.01 + 0.98 * x, 0.01 + 0.98 * y]));
    expectClose((await probe(evaluator, model, queries)).fields.position, queries, 2e-4);
  });

  test('a tilted plane is probed though its file has only six digits', async () => {
    const place = ([x, y]) => turn([x, y, 0]).map((own) => own + 10);
    const bend = (x) => place(x).map((own) => Number(own.toPrecision(6)));
    const model = modelOf(gridCells('quad', 3), { degree: 2, bend, fields });
    const queries = inUnitCube(50).flatMap(([x, y]) => place([0.01 + 0.98 * x, 0.01 + 0.98 * y]));
    expectClose((await probe(evaluator, model, queries)).fields.position, queries, 1e-3);
  });

  test('a tolerance reaches past many thin cells, and extrapolates only as far as a cell can tell', async () => {
    const thin = layer(1e-3, false);
    const model = modelOf(cubeCells('hex'), { degree: 2, bend: thin, fields });
    const [near, far, beyond] = [-0.2, -8, -30].map((x) => thin([x, 0.4, 0.6]));
    const result = await probe(evaluator, model, [...near, ...far, ...beyond], { tolerance: 0.01 });
    expect([...result.found]).toEqual([1, 1, 0]);
    expectClose(result.fields.position.subarray(0, 3), near, accuracy);
    expectClose([result.points[5]], [0], accuracy);
    expectClose(result.fields.position.subarray(3, 6), far, 8e-3);
  });

  test('shells and beams beside a solid are probed, and its listed faces are not', async () => {
    const beam = createPatches({ dimension: 1, degree: 2, components: 3, coefficients: [5, 0, 0, 6, 1, 0, 7, 0, 0] });
    const cells = [...cubeCells('hex'), ...cubeCells('quad'), ...cubeCells('quad', [1, 0, 0])];
    const sag = ([x, y, z]) => [x, y, z + 0.1 * x * x];
    const model = modelOf(cells, { degree: 2, bend: sag, fields });
    model.blocks.push({ geometry: beam, cellIds: [3], fields: { position: beam } });
    const on = [...sag([0.5, 0.5, 0]), ...sag([1.5, 0.25, 0]), 6, 0.5, 0];
    const off = on.map((x, i) => x - (i % 3 === 2 ? 0.01 : 0));
    const result = await probe(evaluator, model, [...on, ...off], { tolerance: 0.005, gradients: true });
    expect([...result.cellIds]).toEqual([0, 2, 3, -1, -1, -1]);
    expectClose(result.fields.position.subarray(0, 9), on, accuracy);
    expectClose(result.gradients.position.subarray(18, 27), [1, 0, 0, 0, 0, 0, 0, 0, 0], accuracy);
    const loose = await probe(evaluator, model, off, { tolerance: 0.02 });
    expect([...loose.cellIds]).toEqual([0, 2, 3]);
    expectClose(loose.fields.position.subarray(6), on.slice(6), accuracy);
    expect([...(await probe(evaluator, model, [...on, ...off])).cellIds]).toEqual([0, 2, 3, -1, -1, -1]);
  });

  test("a prepared probe keeps its own model, and takes the next step's fields", async () => {
    const step = (time, degree = 2) =>
      modelOf(cubeCells('hex'), { degree: 2, fieldDegree: degree, fields: { heat: ([x]) => time * x } });
    const first = step(1);
    const job = await prepareProbe(evaluator, first, [0.25, 0.5, 0.5]);
    for (const { coefficients } of [first.blocks[0].geometry, first.blocks[0].fields.heat]) coefficients.fill(9);
    expectClose((await job.read()).fields.heat, [0.25], accuracy);
    job.updateFields(step(3));
    expectClose((await job.read()).fields.heat, [0.75], accuracy);
    await expectRefusal(
      () => job.updateFields(step(3, 1)),
      'invalid-argument',
      /"heat": degree: expected 2, as before/,
    );
    await expectRefusal(() => job.updateFields(modelOf(cubeCells('hex'))), 'invalid-argument', /heat/);
    job.destroy();
  });
});

test('a mesh that fits no one binding is searched page by page, also from a recorded pass', async () => {
  const model = modelOf(gridCells('tetrahedron', 3), { degree: 2, fields });
  const queries = pointsInBox([0, 0, 0], [1, 1, 1], [5, 5, 5]);
  const binding = vi.spyOn(await engineOf(gpu).gpu(), 'maxBindingBytes', 'get').mockReturnValue(8192);
  const job = await prepareProbe(gpu, model, queries).finally(() => binding.mockRestore());
  expectClose((await job.read()).fields.position, queries, 1e-5);
  expectClose(new Float32Array(await runAndRead(gpu.device, job, job.buffers.fields.position)), queries, 1e-5);
  job.destroy();
});

test('dear points are spread over more submissions than cheap ones', async () => {
  const bend = layer(1e-5, false);
  const job = await prepareProbe(gpu, modelOf(cubeCells('tetrahedron'), { degree: 2, bend }));
  const submit = vi.spyOn(gpu.device.queue, 'submit');
  const submissionsFor = async (xyz) => {
    job.update(xyz);
    submit.mockClear();
    expect(triples(xyz)).toHaveLength((await job.read()).found.filter((found) => !found).length);
    return submit.mock.calls.length;
  };
  const cheap = await submissionsFor([9, 9, 9, 8, 8, 8]);
  expect(await submissionsFor(inUnitCube(2).flatMap(([, y, z]) => bend([-3, y, z])))).toBeGreaterThan(cheap + 2);
  submit.mockRestore();
  job.destroy();
});
