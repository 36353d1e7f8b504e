import { Vector3, Vector4 } from 'three';
import { NURBSCurve } from 'three/examples/jsm/curves/NURBSCurve.js';
import { NURBSSurface } from 'three/examples/jsm/curves/NURBSSurface.js';
import { NURBSVolume } from 'three/examples/jsm/curves/NURBSVolume.js';
import { expect, test } from 'vitest';
import { createEvaluator } from 'bernstein-gpu';
import { fromNurbs } from 'bernstein-gpu/three';
import { expectClose } from '../support/oracle.js';
import { seededRandom } from '../support/random.js';

const cpu = await createEvaluator({ backend: 'cpu' });
const random = seededRandom(5);
const net = (...counts) =>
  counts.length > 0
    ? Array.from({ length: counts[0] }, () => net(...counts.slice(1)))
    : new Vector4(random(), random(), random(), 0.5 + random());
const at = async (patches, patch, parameters) =>
  (await cpu.evaluate(patches, { parameters, patchIds: [patch] })).values;

test('a curve runs from its start knot to its end knot', async () => {
  const curve = new NURBSCurve(2, [0, 1, 2, 3, 4, 5, 6, 7, 8], net(6), 3, 5);
  const patches = fromNurbs(curve);
  expect(patches.count).toBe(2);
  expectClose(await at(patches, 1, [0.4]), [...curve.getPoint(0.7)], 1e-14);
  expect(fromNurbs(new NURBSCurve(2, curve.knots, net(6))).count).toBe(4);
});

test('a surface and a volume are where three.js has them', async () => {
  const [u, v] = [
    [0, 0, 0, 0.5, 1, 1, 1],
    [0, 0, 0.25, 1, 1],
  ];
  const target = new Vector3();
  const surface = new NURBSSurface(2, 1, u, v, net(4, 3));
  surface.getPoint(0.6, 0.1, target);
  expectClose(await at(fromNurbs(surface), 2, [0.2, 0.4]), [...target], 1e-14);
  const volume = new NURBSVolume(2, 1, 1, u, v, [0, 0, 1, 1], net(4, 3, 2));
  volume.getPoint(0.1, 0.625, 0.3, target);
  expectClose(await at(fromNurbs(volume), 1, [0.2, 0.5, 0.3]), [...target], 1e-14);
});

test('anything else is refused', () => {
  expect(() => fromNurbs(new Vector3())).toThrow(/NURBSCurve/);
  expect(() => fromNurbs(new NURBSCurve(1, [0, 0, 1, 0.5], net(2)))).toThrow(/knots\[0\]\[3\]/);
});
