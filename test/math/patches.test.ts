import { expect, test } from 'vitest';
import { coefficientsIn, createPatches } from 'bernstein-gpu';
import { multiIndices, multinomial, rankOf } from '../../src/math/multi-index.js';
import { expectClose, expectRefusal, exponentLists, valueByDefinition } from '../support/oracle.js';
import { randomPatches, randomPoints, seededRandom } from '../support/random.js';

const line = { dimension: 1, degree: 1, components: 1, coefficients: [1, 2] };

test('multi-indices run in descending lexicographic order', () => {
  expect(multiIndices(2, 2).map((index) => index.join(''))).toEqual(['200', '110', '101', '020', '011', '002']);
  for (let dimension = 1; dimension <= 8; dimension++) {
    const expected = exponentLists(dimension + 1, 4);
    expect(multiIndices(dimension, 4)).toEqual(expected);
    expect(expected.map(rankOf)).toEqual(expected.map((_, rank) => rank));
  }
});

test('multinomials are rounded once', () => {
  expect(multinomial([32, 32])).toBe(Number(1832624140942590534n));
});

test('createPatches copies its input and counts the patches', () => {
  const coefficients = new Float64Array([1, 2, 3, 4]);
  const patches = createPatches({ ...line, coefficients });
  coefficients[0] = 9;
  expect(patches).toEqual({ ...line, count: 2, coefficients: new Float64Array([1, 2, 3, 4]) });
});

test.each([
  [{ coefficients: [1, 2, 3] }, 'invalid-argument', /coefficients: .*multiple of 2.*got 3/],
  [{ coefficients: [1, NaN] }, 'invalid-argument', /coefficients\[1\].*NaN/],
  [{ coefficients: [1, '2'] }, 'invalid-argument', /coefficients\[1\].*"2"/],
  [{ coefficients: undefined }, 'invalid-argument', /coefficients/],
  [{ weights: [1, 0] }, 'invalid-argument', /weights\[1\].*positive/],
  [{ weights: [1] }, 'invalid-argument', /weights: expected 2/],
  [{ weights: [1, 1], form: 'mbb' }, 'unsupported', /form/],
  [{ degree: 1.5 }, 'invalid-argument', /degree/],
  [{ components: 0 }, 'invalid-argument', /components/],
  [{ dimension: 9 }, 'limit-exceeded', /dimension.*8/],
])('createPatches refuses %j', (change, code, message) =>
  expectRefusal(() => createPatches({ ...line, ...change }), code, message),
);

test.each([1, 2, 3, 5])('the MBB and Taylor forms of dimension %i are the same polynomial', (dimension) => {
  const random = seededRandom(dimension);
  const patches = randomPatches(random, { dimension, degree: 5, components: 1 });
  const point = randomPoints(random, dimension, 1);
  for (const form of ['mbb', 'taylor']) {
    const coefficients = coefficientsIn(patches, form);
    const variables = form === 'taylor' ? point.with(0, 1) : point;
    const terms = exponentLists(dimension + 1, 5).map((index, rank) =>
      index.reduce((term, exponent, v) => term * variables[v] ** exponent, coefficients[rank]),
    );
    expectClose([terms.reduce((a, b) => a + b)], valueByDefinition(patches, 0, point), 1e-13);
    expectClose(createPatches({ ...patches, coefficients, form }).coefficients, patches.coefficients, 1e-12);
  }
});
