import type { Term } from '../../math/linear-map.js';
import { product } from '../../math/shapes/shape.js';
import { derivedBasis, lagrangeBasis, type Basis } from '../cells/basis.js';

const pyramids = new WeakMap<Basis, Basis>();

/** A hexahedron's basis for the pyramid that it becomes when its top is one point. VTK has no Bézier pyramid. */
export function asPyramid(hexahedron: Basis): Basis {
  const corners = hexahedron.corners.map((node, corner) => (corner % 2 ? hexahedron.corners[1] : node));
  const pyramid = pyramids.get(hexahedron) ?? {
    ...hexahedron,
    shape: product('pyramid', hexahedron.shape.degrees),
    corners,
  };
  pyramids.set(hexahedron, pyramid);
  return pyramid;
}

const share = (factor: number, ...nodes: number[]): Term[] => nodes.map((node) => [node, factor]);

/** The middle of the triangle that stands on the base's edge from corner `a` to the next. */
function sideTerms(a: number): Term[] {
  const b = (a + 1) % 4;
  return [...share(-1 / 8, a, b), ...share(1 / 4, 5 + a), ...share(1 / 2, 9 + a, 9 + b)];
}

/** VTK's 13-node pyramid, by the 27 nodes of a hexahedron. Gmsh's has the same faces, but differs inside. */
export function quadraticPyramidBasis(): Basis {
  const full = asPyramid(lagrangeBasis('vtk', product('hex', [2, 2, 2])));
  const nodes = [
    ...[0, 1, 2, 3, 4, 4, 4, 4, 5, 6, 7, 8, 4, 4, 4, 4, 9, 10, 11, 12].map((node) => share(1, node)),
    ...[3, 1, 0, 2].map(sideTerms),
    [...share(-1 / 4, 0, 1, 2, 3), ...share(1 / 2, 5, 6, 7, 8)],
    share(1, 4),
    [...share(-1 / 4, 0, 1, 2, 3), ...share(1 / 4, 5, 6, 7, 8, 9, 10, 11, 12)],
  ];
  return derivedBasis(full, 13, () => Array.from(full.order, (node) => nodes[node]));
}
