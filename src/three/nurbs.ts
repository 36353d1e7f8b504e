import type { Vector4Like } from 'three';
import { checkObject } from '../base/checks.js';
import { invalidArgument } from '../base/errors.js';
import { fromNurbsWithin } from '../math/algebra/nurbs.js';
import type { Patches } from '../math/patches.js';

/** What three.js's NURBSCurve, NURBSSurface and NURBSVolume hold. */
interface Nurbs {
  degree?: number;
  knots?: number[];
  startKnot?: number;
  endKnot?: number;
  degree1?: number;
  degree2?: number;
  degree3?: number;
  knots1?: number[];
  knots2?: number[];
  knots3?: number[];
  controlPoints?: unknown[];
}

/** A NURBSCurve, NURBSSurface or NURBSVolume as curves, quads or hexahedra, exactly: one for each knot span. */
export function fromNurbs(nurbs: object): Patches {
  checkObject('nurbs', nurbs);
  const { degree, knots, startKnot, endKnot, controlPoints, ...each }: Nurbs = nurbs;
  const degrees = [degree, each.degree1, each.degree2, each.degree3].filter((own) => own !== undefined);
  if (degrees.length === 0 || !Array.isArray(controlPoints))
    throw invalidArgument('nurbs', "three.js's NURBSCurve, NURBSSurface or NURBSVolume", nurbs);
  const points = controlPoints.flat(2) as Vector4Like[];
  const input = {
    degrees,
    knots: [knots, each.knots1, each.knots2, each.knots3].filter((own) => own !== undefined),
    components: 3,
    coefficients: points.flatMap(({ x, y, z }) => [x, y, z]),
    weights: points.some(({ w }) => w !== 1) ? points.map(({ w }) => w) : undefined,
  };
  if (!knots || degree === undefined) return fromNurbsWithin(input, []);
  // Outside these knots the basis does not sum to 1, and there is no curve.
  const [first, last] = [Math.max(startKnot ?? 0, degree), Math.min(endKnot ?? Infinity, knots.length - 1 - degree)];
  return fromNurbsWithin(input, [[knots[first], knots[last]]]);
}
