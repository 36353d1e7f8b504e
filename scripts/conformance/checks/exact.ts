import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compose, createPatches, type Algorithm, type Evaluator, type PatchesInput } from 'bernstein-gpu';
import { assertClose, largestSize, type CheckContext, type CheckSuite } from '../check.js';

interface EvaluationCase {
  name: string;
  patches: PatchesInput;
  points: number[];
  values: number[];
  derivatives: number[][];
}

interface Cases {
  polynomial: EvaluationCase[];
  rational: EvaluationCase[];
  composition: { name: string; outer: PatchesInput; inner: PatchesInput; degree: number; coefficients: number[] }[];
}

/** The schemes in powers of the coordinates lose about a factor of three with each degree. */
const growthOf = (algorithm: Algorithm, degree: number): number => (/taylor|zhang/.test(algorithm) ? 3 ** degree : 1);

async function checkCase(evaluator: Evaluator, given: EvaluationCase, algorithm: Algorithm): Promise<void> {
  const patches = createPatches(given.patches);
  const { dimension, degree, components, weights } = patches;
  const onGpu = evaluator.backend === 'gpu';
  const orders = Math.min(given.derivatives.length, onGpu && dimension > 1 ? 2 : 8);
  const promised = (4 * degree + 4) * (onGpu ? 2 ** -23 : 2 ** -52) * largestSize(patches.coefficients);
  const spread = weights ? (2 * Math.max(...weights)) / Math.min(...weights) : 1;
  const bound = promised * spread * growthOf(algorithm, degree);
  const pointCount = given.points.length / (dimension + 1);
  const isOutside = (point: number): boolean =>
    given.points.slice(point * (dimension + 1), (point + 1) * (dimension + 1)).some((u) => u < 0);

  for (const derivatives of new Set([0, orders])) {
    const result = await evaluator.evaluate(patches, { points: given.points }, { algorithm, derivatives });
    const bounds = given.values.map((_, i) => bound * (isOutside(Math.floor(i / components) % pointCount) ? 1.5 : 1));
    assertClose(result.values, given.values, bounds);
    result.derivatives.forEach((partials, i) => {
      const expected = given.derivatives[i];
      // Each order multiplies the coefficients by up to twice the degree; a quotient's derivatives grow on their own.
      const scale = Math.max((2 * degree) ** (i + 1), weights ? largestSize(expected) : 0);
      assertClose(partials, expected, 1.5 * bound * scale);
    });
  }
  if (onGpu && degree <= 10 && growthOf(algorithm, degree) === 1) {
    const { values } = await evaluator.evaluate(
      patches,
      { points: given.points },
      { algorithm, precision: 'extended' },
    );
    assertClose(values, given.values, 1e-12 * largestSize(patches.coefficients));
  }
}

async function checkCompositions(cases: Cases['composition'], check: CheckContext['check']): Promise<void> {
  for (const { name, outer, inner, degree, coefficients } of cases) {
    for (const algorithm of [undefined, 'shared-prefix', 'optimal', 'de-casteljau'] as const) {
      await check(`${name} by ${algorithm ?? 'default'}`, () => {
        const composed = compose(createPatches(outer), createPatches(inner), { algorithm });
        assertClose([composed.degree], [degree], 0);
        assertClose(
          composed.coefficients,
          coefficients,
          (algorithm === 'optimal' ? 1e-11 : 1e-13) * largestSize(coefficients),
        );
      });
    }
  }
}

const suite: CheckSuite = async ({ folder, evaluators, check }) => {
  const cases: Cases = JSON.parse(readFileSync(join(folder, 'cases/exact.json'), 'utf8'));
  for (const given of [...cases.polynomial, ...cases.rational]) {
    const { dimension } = given.patches;
    const algorithms: Algorithm[] = [
      'vs',
      'de-casteljau',
      'horner',
      'taylor',
      ...(dimension === 1 ? ['zhang' as const] : []),
    ];
    for (const evaluator of evaluators.filter(({ backend }) => backend === 'cpu' || dimension <= 3)) {
      for (const algorithm of algorithms) {
        await check(`${given.name} by ${algorithm} on the ${evaluator.backend}`, () =>
          checkCase(evaluator, given, algorithm),
        );
      }
    }
  }
  await checkCompositions(cases.composition, check);
};
export default suite;
