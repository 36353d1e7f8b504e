import { fromNurbs } from 'bernstein-gpu';
import { expect, test } from 'vitest';
import { fromNurbsWithin } from '../../../src/math/algebra/nurbs.js';
import { expectClose, expectRefusal } from '../../support/oracle.js';
import { seededRandom } from '../../support/random.js';
import { valueAt } from './products.js';

const random = seededRandom(15);

/** Cox and de Boor's definition. */
function bSpline(knots, i, degree, t) {
  if (degree === 0) return Number(knots[i] <= t && t < knots[i + 1]);
  const ramp = (j) => (knots[j + degree] > knots[j] ? (t - knots[j]) / (knots[j + degree] - knots[j]) : 0);
  return ramp(i) * bSpline(knots, i, degree - 1, t) + (1 - ramp(i + 1)) * bSpline(knots, i + 1, degree - 1, t);
}

function nurbsAt({ degrees, knots, coefficients, weights }, t: number[]) {
  const shares = degrees
    .reduce(
      (heads, degree, f) =>
        heads.flatMap((head) => knots[f].slice(degree + 1).map((_, i) => head * bSpline(knots[f], i, degree, t[f]))),
      [1],
    )
    .map((share, i) => share * (weights?.[i] ?? 1));
  const total = shares.reduce((sum, share) => sum + share);
  return [0, 1].map((c) => shares.reduce((sum, share, i) => sum + share * coefficients[2 * i + c], 0) / total);
}

const CLAMPED = { degree: 3, knots: [0, 0, 0, 0, 0.3, 0.3, 0.7, 1, 1, 1, 1], ends: [0, 0.3, 0.7, 1] };
const UNCLAMPED = { degree: 2, knots: [-3, -1, 0.1, 2, 2, 3.3, 4, 7], ends: [0.1, 2, 3.3] };
const BROKEN = { degree: 1, knots: [0, 0, 1, 1, 2, 2], ends: [0, 1, 2] };

function randomNurbs(directions, rational: boolean) {
  const count = directions.reduce((all, { degree, knots }) => all * (knots.length - degree - 1), 1);
  return {
    degrees: directions.map(({ degree }) => degree),
    knots: directions.map(({ knots }) => knots),
    components: 2,
    coefficients: Array.from({ length: 2 * count }, random),
    weights: rational ? Array.from({ length: count }, () => 0.2 + random()) : undefined,
  };
}

function expectSpans(patches, input, ends: number[][]) {
  const spans = ends.reduce<number[][]>(
    (heads, own) => heads.flatMap((head) => own.slice(1).map((_, i) => [...head, i])),
    [[]],
  );
  expect(patches.count).toBe(spans.length);
  spans.forEach((span, patch) => {
    const u = span.map(random);
    const t = span.map((i, f) => ends[f][i] + u[f] * (ends[f][i + 1] - ends[f][i]));
    expectClose(valueAt(patches, patch, [NaN, ...u]), nurbsAt(input, t), 1e-14);
  });
}

test.each([
  [undefined, [UNCLAMPED]],
  ['quad', [CLAMPED, UNCLAMPED]],
  ['hex', [UNCLAMPED, BROKEN, CLAMPED]],
])('gives one patch a span, of shape %s', (shape, directions) => {
  for (const rational of [false, true]) {
    const input = randomNurbs(directions, rational);
    expect(fromNurbs(input).shape).toBe(shape);
    expectSpans(
      fromNurbs(input),
      input,
      directions.map(({ ends }) => ends),
    );
  }
});

test('a range may cut through spans', () => {
  const input = randomNurbs([CLAMPED, UNCLAMPED], true);
  expectSpans(
    fromNurbsWithin(input, [
      [0.5, 1],
      [1, 2],
    ]),
    input,
    [
      [0.5, 0.7, 1],
      [1, 2],
    ],
  );
});

test('spans share their boundaries bit for bit, and clamped ends are copies', () => {
  const { coefficients, weights } = fromNurbs(randomNurbs([CLAMPED, UNCLAMPED], true));
  const point = (u, v, i, j) => {
    const at = 12 * (2 * u + v) + 3 * i + j;
    return [coefficients[2 * at], coefficients[2 * at + 1], weights?.[at]];
  };
  for (const j of [0, 1, 2]) expect(point(1, 1, 3, j)).toEqual(point(2, 1, 0, j));
  for (const i of [0, 1, 2, 3]) expect(point(1, 0, i, 2)).toEqual(point(1, 1, i, 0));
  const curve = randomNurbs([CLAMPED], true);
  expect([...fromNurbs(curve).coefficients.slice(-2)]).toEqual(curve.coefficients.slice(-2));
});

test('names what is wrong with its input', async () => {
  const good = { degrees: [1], knots: [[0, 0, 1, 1]], components: 1, coefficients: [1, 2] };
  const refuses = (change, message) =>
    expectRefusal(() => fromNurbs({ ...good, ...change }), 'invalid-argument', message);
  await refuses({ knots: [[0, 1, 0.5, 1]] }, /knots\[0\]\[2\].*do not decrease/);
  await refuses({ knots: [[0, 0, 0.5, 1, 1]] }, /3 control points for 5 knots.*got 2/);
  await refuses({ knots: [[0, 1]] }, /knots\[0\].*at least 4 knots/);
  await refuses({ knots: [[0, 1, 1, 2]] }, /knots\[0\].*not empty/);
  await refuses({ knots: [[0, 0, NaN, 1]] }, /knots\[0\]\[2\]/);
  await refuses({ knots: [0, 0, 1, 1] }, /knots: expected an array of 1 knot vectors/);
  await refuses({ weights: [1, 0] }, /weights\[1\].*positive/);
  await refuses({ degrees: [1, 1, 1, 1] }, /degrees/);
});
