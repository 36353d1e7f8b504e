import { validateBytes } from 'gltf-validator';
import { expect, test } from 'vitest';
import { createEvaluator, createPatches, face, measure, raiseDegree, tessellate } from 'bernstein-gpu';
import {
  openModel,
  readModel,
  readPoints,
  writeCollection,
  writeMesh,
  writeModel,
  writePoints,
} from 'bernstein-gpu/io';
import { expectClose, expectRefusal, valueByDefinition } from '../support/oracle.js';
import { randomPatches, seededRandom } from '../support/random.js';
import { fixture, modelOf, moved, sphere, SURVEY, torus } from '../support/shapes.js';
import { textOf } from './samples.js';

const cpu = await createEvaluator({ backend: 'cpu' });
const ball = await fixture('ball.msh');
const AWKWARD = '=cmd|"a<b>&c", é';
const far = await tessellate(cpu, moved(ball, SURVEY), { level: 2 });
far.fields[AWKWARD] = far.fields.temperature;
const truePositions = Array.from(far.positions, (x, i) => x + SURVEY[i % 3]);

const warningsOf = () => {
  const warnings = [];
  return { warnings, onWarning: (message) => warnings.push(message) };
};
const quietly = { onWarning() {} };
const bytesOf = async (...given) => {
  const parts = [];
  for await (const part of writePoints(...given)) parts.push(part);
  return Buffer.concat(parts);
};

test('glTF passes the Khronos validator, and carries the origin', async () => {
  const wide = randomPatches(seededRandom(1), { dimension: 2, degree: 1, components: 9, count: 16 });
  const mixed = modelOf({ geometry: sphere(), fields: { wide } }, face(torus(), [0, 1]));
  for (const mesh of [
    far,
    await tessellate(cpu, mixed, { level: 3 }),
    await tessellate(cpu, modelOf(), { level: 1 }),
  ]) {
    const { issues } = await validateBytes(await writeMesh(mesh, 'glb', quietly));
    expect(issues.messages.filter(({ severity }) => severity === 0)).toEqual([]);
  }
  const bytes = Buffer.from(await writeMesh(far, 'glb'));
  expect(JSON.parse(bytes.toString('utf8', 20, 20 + bytes.readUInt32LE(12))).nodes[0].translation).toEqual(SURVEY);
});

test.each(['vtu', 'obj'])('a mesh as %s reads back at its true position', async (format) => {
  const [{ geometry, fields }] = (await readModel(await writeMesh(far, format, quietly))).blocks;
  expect(geometry.count).toBe(far.indices.length / 3);
  expectClose(valueByDefinition(geometry, 5, [1, 0, 0]), truePositions.slice(3 * far.indices[15]).slice(0, 3), 1e-6);
  if (format === 'vtu') expect(fields[AWKWARD].coefficients[15]).toBe(far.fields.temperature[far.indices[15]]);
});

test('PLY has doubles for a far mesh, and STL says what it loses', async () => {
  const ply = Buffer.from(await writeMesh(far, 'ply', quietly));
  expect(ply.readDoubleLE(ply.indexOf('end_header\n') + 11 + 8)).toBe(truePositions[1]);
  const { warnings, onWarning } = warningsOf();
  const stl = Buffer.from(await writeMesh(far, 'stl', { onWarning }));
  expect([stl.length, stl.readUInt32LE(80)]).toEqual([84 + (50 * far.indices.length) / 3, far.indices.length / 3]);
  expect(warnings).toEqual([expect.stringMatching(/32-bit/), expect.stringMatching(/temperature/)]);
});

test('points stream as CSV, in which no text is a formula', async () => {
  const chunk = {
    positions: Float32Array.of(0.1, 2, 3),
    origin: [0, 0, 0],
    fields: { [AWKWARD]: Float64Array.of(NaN), v: Float32Array.of(-1, 2) },
  };
  const csv = await bytesOf([chunk, chunk], 'csv', { labels: { note: ['@x', '-5'] }, ...quietly });
  expect(csv.toString()).toBe(`x,y,z,"'=cmd|""a<b>&c"", é",v_0,v_1,note\n0.1,2,3,,-1,2,'@x\n0.1,2,3,,-1,2,-5\n`);
  expectClose((await readPoints(await bytesOf(far, 'csv', quietly))).positions, truePositions, 0);
});

test('points stream as NumPy, which must know their number', async () => {
  const chunks = function* () {
    for (const x of [1, 4]) yield { positions: Float32Array.of(x, x + 1, x + 2), origin: [0, 0, 0], fields: {} };
  };
  const npy = await bytesOf(chunks(), 'npy', { count: 2 });
  expect(npy.toString('latin1', 10, 128)).toMatch(/'descr': '<f4'.*'shape': \(2, 3\)/);
  expect([...new Float32Array(new Uint8Array(npy.subarray(128)).buffer)]).toEqual([1, 2, 3, 4, 5, 6]);
  await expectRefusal(() => bytesOf(chunks(), 'npy', { count: 3 }), 'invalid-argument', /3 points were announced/);
});

test('JSON round-trips exactly', async () => {
  const rational = modelOf({ geometry: sphere(), fields: Object.fromEntries([['__proto__', sphere()]]) });
  const { geometry, fields } = (await readModel(await writeModel(rational, 'json'))).blocks[0];
  expect([geometry, Object.entries(fields)]).toEqual([sphere(), [['__proto__', sphere()]]]);
  expect(await readModel(await writeModel(ball, 'json'))).toEqual(ball);
});

test('a model saved as JSON version 1 opens whole', async () => {
  const { blocks, warnings } = await readModel(textOf('model-v1.json'));
  expect(blocks[0].geometry).toEqual(
    createPatches({
      dimension: 1,
      degree: 2,
      components: 3,
      coefficients: [1, 0, 0, 1, 1, 0, 0, 1, 0],
      weights: [1, Math.SQRT1_2, 1],
    }),
  );
  const lists = [blocks[0].cellIds, blocks[0].vertexIds, blocks[0].groups.rim, blocks[0].fields.speed.coefficients];
  expect([...lists.map((list) => [...list]), warnings]).toEqual([[7], [1, 2], [0], [0, 2.5], ['made by hand']]);
  await expectRefusal(() => readModel('{"version": 3}'), 'unsupported', /update bernstein-gpu/);
});

test('Bézier cells keep shapes and fields of other degrees and weights', async () => {
  const random = seededRandom(2);
  const field = (degree, rational) =>
    randomPatches(random, { dimension: 2, degree, components: 2, count: 16, rational });
  const fields = { plain: field(2, false), rational: field(1, true), constant: field(0, false), own: sphere() };
  const solid = ball.blocks.at(-1);
  const model = modelOf(
    { geometry: sphere(), fields },
    { ...solid, fields: { hot: raiseDegree(solid.fields.temperature, 4) } },
  );
  const { blocks } = await readModel(await writeModel(model, 'vtu'));
  model.blocks.forEach((block, i) => {
    const point = i === 0 ? [0.2, 0.3, 0.5] : [0.1, 0.2, 0.3, 0.4];
    expect(Object.keys(blocks[i].fields).sort()).toEqual(Object.keys(block.fields).sort());
    expectClose(valueByDefinition(blocks[i].geometry, 3, point), valueByDefinition(block.geometry, 3, point), 1e-14);
    for (const [name, patches] of Object.entries(block.fields)) {
      expectClose(valueByDefinition(blocks[i].fields[name], 3, point), valueByDefinition(patches, 3, point), 1e-13);
    }
  });
});

test('points stream as VTU, in pieces, without a count', async () => {
  const arraysNamed = (text, name) =>
    Array.from(text.matchAll(new RegExp(`Name="${name}"[^>]*>([^<]*)`, 'g')), ([, data]) =>
      Buffer.from(data, 'base64').subarray(8),
    );
  const chunk = { positions: new Float32Array(3000), origin: [1, 2, 3], fields: { wide: new Float32Array(3e6) } };
  const chunks = function* () {
    for (const value of [1, 2, 3]) yield (chunk.fields.wide.fill(value), chunk);
  };
  const text = (await bytesOf(chunks(), 'vtu')).toString();
  expect(text.match(/NumberOfPoints="\d+"/g)).toEqual(['NumberOfPoints="2000"', 'NumberOfPoints="1000"']);
  const wide = Buffer.concat(arraysNamed(text, 'wide'));
  expect([0, 1, 2].map((i) => wide.readFloatLE(4 * 3e6 * i))).toEqual([1, 2, 3]);
  expect(arraysNamed(text, 'Points')[1].readDoubleLE(16)).toBe(3);
  expect((await openModel(await bytesOf([], 'vtu'))).blocks).toEqual([]);
});

test('a collection lists its steps, with their names escaped', async () => {
  const text = new TextDecoder().decode(writeCollection([{ time: 0.1, file: 'a&"b".vtu' }]));
  expect(text).toContain('<DataSet timestep="0.1" part="0" file="a&amp;&quot;b&quot;.vtu"/>');
  await expectRefusal(() => writeCollection([{ time: NaN, file: 'a.vtu' }]), 'invalid-argument', /steps\[0\].time/);
});

test('a mesh of lines alone keeps its field', async () => {
  const [positions, f] = [Float32Array.of(0, 0, 0, 3, 4, 0), Float32Array.of(1, 2)];
  const cells = { indices: new Uint32Array(), lines: Uint32Array.of(0, 1) };
  const mesh = { positions, normals: new Float32Array(6), origin: [0, 0, 0], fields: { f }, ...cells };
  expect([...(await openModel(await writeMesh(mesh, 'vtu'))).blocks[0].fields.f.coefficients]).toEqual([1, 2]);
  expect(measure(await openModel(await writeMesh(mesh, 'obj', quietly))).length).toBeCloseTo(5, 12);
  expect(Buffer.from(await writeMesh(mesh, 'ply')).toString()).toMatch(/property float f\n[^]*element edge 1/);
  const glb = await writeMesh(mesh, 'glb');
  expect([(await validateBytes(glb)).issues.numErrors, Buffer.from(glb).includes('"_F"')]).toEqual([0, true]);
});
