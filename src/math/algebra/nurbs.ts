import { checkFinite, checkInteger, checkOptions, countItems } from '../../base/checks.js';
import { invalidArgument } from '../../base/errors.js';
import { allocate } from '../../base/memory.js';
import { maxDegree } from '../limits.js';
import type { Term } from '../linear-map.js';
import { checkWeights, layoutOf, wrapPatches, type Patches } from '../patches.js';
import { shapeWithFactors } from '../shapes/shape.js';
import { createAffineMap, mapEachWay, type AffineMap } from './affine-map.js';
import { checkResult } from './results.js';

export interface NurbsInput {
  /** One for a curve, two for a surface, three for a solid. */
  degrees: readonly number[];
  /** For each direction, control points + degree + 1 numbers that do not decrease, clamped or not. */
  knots: readonly ArrayLike<number>[];
  components: number;
  /** [control point][component], with the last direction running fastest. Not multiplied by the weights. */
  coefficients: ArrayLike<number>;
  /** One for each control point, all positive. */
  weights?: ArrayLike<number>;
}

type Range = readonly [from: number, to: number];

/** Returns the number of control points that the knots ask for. */
function checkKnots(name: string, knots: ArrayLike<number>, degree: number): number {
  const length = countItems(name, knots, 1, 'a number');
  if (length < 2 * degree + 2)
    throw invalidArgument(name, `at least ${2 * degree + 2} knots for degree ${degree}`, length);
  checkFinite(name, knots);
  for (let i = 1; i < length; i++) {
    if (knots[i] < knots[i - 1]) {
      throw invalidArgument(`${name}[${i}]`, `knots that do not decrease, so at least ${knots[i - 1]}`, knots[i]);
    }
  }
  return length - degree - 1;
}

/** The shares of the control points in the blossom of the span that starts at knot `span`, by de Boor's recurrence. */
function blossomTerms(knots: ArrayLike<number>, span: number, parameters: readonly number[]): Term[] {
  let shares = [1];
  for (const t of parameters) {
    const next = [0];
    shares.forEach((share, i) => {
      const [low, high] = [knots[span + 1 + i - shares.length], knots[span + 1 + i]];
      next[i] += share * ((high - t) / (high - low));
      next.push(share * ((t - low) / (high - low)));
    });
    shares = next;
  }
  return shares.map((share, i) => [span - parameters.length + i, share]);
}

/** Takes the control points along one direction to the Bézier points of its spans, [span][point]. */
function extractionMap(name: string, knots: ArrayLike<number>, degree: number, range?: Range): AffineMap {
  const points = knots.length - degree - 1;
  const [first, last] = range ?? [knots[degree], knots[points]];
  const rows: Term[][] = [];
  for (let span = degree; span < points; span++) {
    const [from, to] = [Math.max(knots[span], first), Math.min(knots[span + 1], last)];
    if (!(from < to)) continue;
    // Unless a knot is repeated past the degree, a span starts on the very row that ends the one before.
    const isJoined = rows.length > 0 && knots[span - degree] < knots[span];
    for (let point = 0; point <= degree; point++) {
      const parameters = Array.from({ length: degree }, (_, i) => (i < point ? to : from));
      rows.push(point === 0 && isJoined ? rows[rows.length - 1] : blossomTerms(knots, span, parameters));
    }
  }
  if (rows.length === 0)
    throw invalidArgument(name, `a knot span that is not empty between ${first} and ${last}`, 'none');
  return createAffineMap(points, rows);
}

/** From [span][point] in each direction to [patch][coefficient]. */
function groupBySpan(values: Float64Array, maps: readonly AffineMap[], degrees: readonly number[]): Float64Array {
  let [patches, ranks] = [[0], [0]];
  maps.forEach(({ outputs }, f) => {
    const extend = (heads: number[], length: number, step: number): number[] =>
      heads.flatMap((head) => Array.from({ length }, (_, i) => head * outputs + i * step));
    patches = extend(patches, outputs / (degrees[f] + 1), degrees[f] + 1);
    ranks = extend(ranks, degrees[f] + 1, 1);
  });
  const lanes = values.length / (patches.length * ranks.length);
  const grouped = allocate('the patches', Float64Array, values.length);
  let at = 0;
  for (const patch of patches) {
    for (const rank of ranks)
      for (let lane = 0; lane < lanes; lane++) grouped[at++] = values[(patch + rank) * lanes + lane];
  }
  return grouped;
}

/** `fromNurbs` for the part that lies within a range of each direction's knots. A range may cut through a span. */
export function fromNurbsWithin(input: NurbsInput, ranges: readonly Range[]): Patches {
  checkOptions('fromNurbs', input, ['degrees', 'knots', 'components', 'coefficients', 'weights']);
  const dimension = countItems('degrees', input.degrees, 1, 'a number');
  if (dimension < 1 || dimension > 3) throw invalidArgument('degrees', '1, 2 or 3 numbers', dimension);
  const degrees = Array.from(input.degrees, (degree, f) =>
    checkInteger(`degrees[${f}]`, degree, 0, maxDegree(dimension)),
  );
  if (!Array.isArray(input.knots) || input.knots.length !== dimension) {
    throw invalidArgument('knots', `an array of ${dimension} knot vectors, one for each degree`, input.knots);
  }
  const components = checkInteger('components', input.components, 1);
  const counts = degrees.map((degree, f) => checkKnots(`knots[${f}]`, input.knots[f], degree));
  const given = countItems(
    'coefficients',
    input.coefficients,
    components,
    `a control point has ${components} components`,
  );
  if (given !== counts.reduce((all, count) => all * count)) {
    const lengths = input.knots.map(({ length }) => length).join(' and ');
    const expected = `${counts.join(' × ')} control points for ${lengths} knots (a direction has control points + degree + 1 knots)`;
    throw invalidArgument('knots and coefficients', expected, given);
  }
  checkFinite('coefficients', input.coefficients);
  if (input.weights !== undefined) checkWeights('weights', input.weights, given);
  const maps = degrees.map((degree, f) => extractionMap(`knots[${f}]`, input.knots[f], degree, ranges[f]));
  const { coefficients, weights } = mapEachWay(maps, {
    components,
    coefficients: new Float64Array(input.coefficients),
    weights: input.weights && new Float64Array(input.weights),
  });
  const layout = layoutOf(shapeWithFactors(new Array(dimension).fill(1), degrees), components);
  const grouped = (values: Float64Array): Float64Array => groupBySpan(values, maps, degrees);
  return checkResult('fromNurbs', wrapPatches(layout, grouped(coefficients), weights && grouped(weights)));
}

/**
 * A NURBS curve, surface or solid as curves, quads or hexahedra, exactly: one for each knot span that is not empty, with
 * the last direction running fastest. Neighbours share their boundary control points bit for bit.
 */
export function fromNurbs(input: NurbsInput): Patches {
  return fromNurbsWithin(input, []);
}
