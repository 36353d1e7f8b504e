/* A file can give VTK's cell types with another program's order of nodes, which tangles every cell. */
import { basisAt } from '../../math/shapes/basis.js';
import { lagrangeBasis, nounOf, type Basis } from '../cells/basis.js';
import type { CellSet } from '../cells/cell-table.js';
import type { Convention } from '../node-order.js';
import { counted } from '../reading.js';

const CELLS_TRIED = 16;
/** Another order is suspected if it brings the nodes this much nearer to the straight cells. */
const NEARER = 1 / 2;

const ADVICE: Record<Convention, string> = {
  gmsh: "Gmsh's node order, which Gmsh keeps when it exports, and not VTK's; open the .msh file instead",
  vtk: 'the node order of VTK 9, though the file states an earlier version; make it 2.2 in XML, or 5.1 in a legacy file',
  'vtk 8':
    'the node order of VTK 8, though the file states a later version; make it 1.0 in XML, or 4.2 in a legacy file',
};

/** How far the nodes of some cells lie from their places in the straight cells, if they are in the order of `basis`. */
function distanceFromStraight({ shape, order, corners }: Basis, set: CellSet, points: Float64Array): number {
  const shares = basisAt(shape.linear, shape.domainPoints());
  let sum = 0;
  for (let cell = 0; cell < set.rows.length; cell += Math.ceil(set.rows.length / CELLS_TRIED)) {
    const at = (node: number, axis: number): number => points[3 * set.nodes.data[cell * shape.size + node] + axis];
    order.forEach((node, slot) => {
      const gapAlong = (axis: number): number =>
        corners.reduce(
          (gap, corner, c) => gap + shares[slot * corners.length + c] * (at(corner, axis) - at(node, axis)),
          0,
        );
      sum += Math.hypot(gapAlong(0), gapAlong(1), gapAlong(2));
    });
  }
  return sum;
}

/** A warning, if the cells are far straighter in another known order. They are read as VTK reads them all the same. */
export function suspectOrder(set: CellSet, points: Float64Array): string | undefined {
  const { shape, nodeCount } = set.basis;
  if (shape.degree < 2 || shape.dimension < 2 || shape.product === 'pyramid' || nodeCount !== shape.size)
    return undefined;
  const hasOneDegree = shape.degrees.every((degree) => degree === shape.degree);
  let [least, suspect]: [number, Convention?] = [NEARER * distanceFromStraight(set.basis, set, points)];
  for (const convention of ['vtk', 'vtk 8', 'gmsh'] as const) {
    if (convention === 'gmsh' && !hasOneDegree) continue;
    const distance = distanceFromStraight(lagrangeBasis(convention, shape), set, points);
    if (distance < least) [least, suspect] = [distance, convention];
  }
  const cells = `${counted(set.rows.length, nounOf(shape))} of degree ${shape.degree}`;
  return suspect && `${cells} may be tangled: the file seems to have ${ADVICE[suspect]}`;
}
