import { BernsteinError } from '../../base/errors.js';
import type { TriangleMesh } from '../../model/outputs.js';
import { truePositions } from './attributes.js';
import { records, type Parts } from './bytes.js';
import { warnOfFieldsLeftOut, type Warn } from './warnings.js';

/** Writes the unit normal of the triangle whose indices start at `first`; zero for a triangle without area. */
function setFacetNormal(view: DataView, at: number, { positions, indices }: TriangleMesh, first: number): void {
  const side = (corner: number, axis: number): number =>
    positions[3 * indices[first + corner] + axis] - positions[3 * indices[first] + axis];
  const cross = (p: number, q: number): number => side(1, p) * side(2, q) - side(1, q) * side(2, p);
  const normal = [cross(1, 2), cross(2, 0), cross(0, 1)];
  const length = Math.hypot(normal[0], normal[1], normal[2]) || 1;
  for (let axis = 0; axis < 3; axis++) view.setFloat32(at + 4 * axis, normal[axis] / length, true);
}

function warnOfRounding(positions: Float32Array | Float64Array, warn: Warn): void {
  let worst = 0;
  for (const value of positions) worst = Math.max(worst, Math.abs(Math.fround(value) - value));
  if (worst === Infinity) throw new BernsteinError('out-of-range', "mesh: a position overflows STL's 32-bit floats");
  if (worst === 0) return;
  const loss = Number(worst.toPrecision(2));
  warn(`STL has 32-bit coordinates, which moves this mesh's vertices by up to ${loss}; the other formats keep them`);
}

/** Binary STL. */
export function* stlMesh(mesh: TriangleMesh, warn: Warn): Parts {
  const { indices } = mesh;
  const positions = truePositions(mesh);
  warnOfRounding(positions, warn);
  warnOfFieldsLeftOut('STL', mesh.fields, warn);
  if (mesh.lines?.length) warn(`STL has no curves; left out: ${mesh.lines.length / 2} line segments`);
  yield 'Binary STL from bernstein-gpu'.padEnd(80);
  yield records(1, 4, (view) => view.setUint32(0, indices.length / 3, true));
  yield records(indices.length / 3, 50, (view, at, facet) => {
    setFacetNormal(view, at, mesh, 3 * facet);
    for (let corner = 0, to = at + 12; corner < 3; corner++) {
      const from = 3 * indices[3 * facet + corner];
      for (let axis = 0; axis < 3; axis++, to += 4) view.setFloat32(to, positions[from + axis], true);
    }
  });
}
