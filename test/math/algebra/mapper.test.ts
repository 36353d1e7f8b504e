import { expect, test } from 'vitest';
import { applyAffineMap, createAffineMap, mapScattered } from '../../../src/math/algebra/affine-map.js';
import { compiledMapper } from '../../../src/math/algebra/compiled-mapper.js';
import { interpolationMap } from '../../../src/math/algebra/lagrange-maps.js';
import { loopedMapper } from '../../../src/math/algebra/mapper.js';
import { residentNumbers } from '../../../src/base/wasm/scratch.js';
import { seededRandom } from '../../support/random.js';

const [PATCHES, ENTRIES] = [7, 50];

function run(createMapper, map, values, entries) {
  const components = values.length / ENTRIES;
  const mapper = createMapper(map, { components, count: 1e6, step: PATCHES, valueCount: values.length });
  const result = new Float64Array(PATCHES * map.outputs * components + 1).fill(5);
  mapper.load(values);
  return { finite: mapper.run(entries, result), result };
}

// prettier-ignore
const widening = createAffineMap(2, [[[0, 1]], [[0, 0.75], [1, 0.25]], [[0, -0.5], [1, 1.5]], [[1, 1]]]);

test.each([1, 2, 3, 4, 5, 9, 16])('WebAssembly and JavaScript give the same bits for %i components', (components) => {
  const random = seededRandom(components);
  for (const map of [widening, interpolationMap(1, 1), interpolationMap(2, 5), interpolationMap(3, 3)]) {
    const values = new Float64Array(ENTRIES * components).map(() => (random() < 0.2 ? -0 : 1e3 * (random() - 0.5)));
    const entries = new Uint32Array(PATCHES * map.inputs).map(() => ENTRIES * random());
    const compiled = run(compiledMapper, map, values, entries);
    expect(compiled.finite).toBe(true);
    expect(compiled).toEqual(run(loopedMapper, map, values, entries));
  }
});

test.each([
  ['WebAssembly', compiledMapper],
  ['JavaScript', loopedMapper],
])('%s notices an overflow in each component, and no fault in an unused entry', (_, createMapper) => {
  const entries = new Uint32Array(2 * PATCHES).map((_, i) => 2 * i);
  for (let c = 0; c < 3; c++) {
    const values = new Float64Array(3 * ENTRIES).map((_, i) => (i % 6 < 3 ? 1 : NaN));
    expect(run(createMapper, widening, values, entries).finite).toBe(true);
    values[3 * 6 + c] = 1.7e308;
    expect(run(createMapper, widening, values, entries).finite).toBe(false);
  }
});

test.each([3, 17])('many patches of %i components are mapped exactly, to the last one', (components) => {
  const count = 10_001;
  const values = new Float64Array(2 * count * components).map((_, i) => i * i);
  const wrong = applyAffineMap(widening, values, components).filter((value, at) => {
    const [patch, row] = [Math.floor(at / (4 * components)), Math.floor(at / components) % 4];
    const [a, b] = [0, 1].map((input) => values[(2 * patch + input) * components + (at % components)]);
    return value !== a + [0, 0.25, 1.5, 1][row] * (b - a);
  });
  expect(wrong).toHaveLength(0);
});

test.each([
  ['fits', 3, 1000],
  ['does not fit', 13, 16],
])('resident values give the same bits, and stay whole, when the map %s beside them', (_, degree, count) => {
  const random = seededRandom(degree);
  const map = interpolationMap(3, degree);
  const copy = new Float64Array(3 * 2 ** 15).map(random);
  const resident = residentNumbers(copy.length);
  resident.set(copy);
  const entries = new Uint32Array(count * map.inputs).map(() => 2 ** 15 * random()).with(-1, 2 ** 15 - 1);
  const [found, expected] = [0, 1].map(() => new Float64Array(3 * entries.length));
  expect(mapScattered(map, { values: resident, entries, components: 3 }, found)).toBe(true);
  const looped = loopedMapper(map, { components: 3 });
  looped.load(copy);
  looped.run(entries, expected);
  expect(found.join()).toBe(expected.join());
  expect(resident.join()).toBe(copy.join());
});
