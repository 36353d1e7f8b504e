import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { contour, probe, type Evaluator, type Model, type TriangleMesh } from 'bernstein-gpu';
import { writeModel } from 'bernstein-gpu/io';
import { roundsFor, type Section } from '../../../src/bench/section.js';
import { timeInTurn } from '../../../src/bench/timing.js';
import { interpolateOn, solidBall, toModel } from '../../../demo/models/solid.js';
import { notInstalled, pythonWith, runPeer, scratchFolder } from '../../python.js';

const OPTIONS = { field: 'f', value: 0.3, tolerance: 3e-3 };
const MOST_HALVINGS = 3;
/** VTK takes this fraction of the cells, and its figures are scaled up. */
const VTK_STEP = 11;

interface VtkContour {
  seconds: number;
  triangles: number;
  centres: number[];
}

const centresOf = ({ positions, indices }: TriangleMesh): Float64Array =>
  new Float64Array(indices.length).map((_, i) =>
    [0, 1, 2].reduce((sum, corner) => sum + positions[3 * indices[i - (i % 3) + corner] + (i % 3)] / 3, 0),
  );

/** The furthest of the points from the level set, as the field's gap over its gradient. */
async function errorAt(cpu: Evaluator, model: Model, xyz: ArrayLike<number>): Promise<number> {
  const { found, fields, gradients } = await probe(cpu, model, xyz, { gradients: true });
  const gapAt = (i: number): number =>
    Math.abs(fields.f[i] - OPTIONS.value) / Math.hypot(...(gradients?.f.subarray(3 * i, 3 * i + 3) ?? []));
  return found.reduce((most, flag, i) => (flag ? Math.max(most, gapAt(i)) : most), 0);
}

const section: Section = async function* ({ cpu, quick }) {
  const python = pythonWith('vtk');
  const rows: (string | number)[][] = [];
  for (const level of quick ? [4] : [4, 6]) {
    const [{ geometry }] = solidBall(level, 4).blocks;
    const f = interpolateOn(geometry, 4, (x, y, z) => [
      x * x + y * y + z * z + 0.15 * Math.sin(3 * x) * Math.cos(3 * y),
    ]);
    const model = toModel(geometry, { f });
    const { count } = geometry;
    const [{ median }] = await timeInTurn([() => contour(cpu, model, OPTIONS)], roundsFor(quick));
    const mesh = await contour(cpu, model, OPTIONS);
    rows.push([
      count,
      'contour',
      mesh.indices.length / 3,
      await errorAt(cpu, model, centresOf(mesh)),
      count / median,
      1,
    ]);
    const path = join(scratchFolder(), 'ball.vtu');
    writeFileSync(path, await writeModel(model, 'vtu'));
    if (!python) rows.push([count, notInstalled('VTK'), '', '', '', '']);
    for (
      let halvings = 0, error = Infinity;
      python && error > OPTIONS.tolerance && halvings <= MOST_HALVINGS;
      halvings++
    ) {
      const vtk = runPeer<VtkContour>(python, 'vtk_contour', path, OPTIONS.field, OPTIONS.value, halvings, VTK_STEP);
      error = await errorAt(cpu, model, vtk.centres);
      if (halvings > 0 && error > OPTIONS.tolerance && halvings < MOST_HALVINGS) continue;
      const name = halvings > 0 ? `VTK, halving up to ${halvings} times` : 'VTK, on the cells as they are';
      rows.push([count, name, vtk.triangles, error, count / vtk.seconds, vtk.seconds / median]);
    }
  }
  yield {
    title: `An isosurface within ${OPTIONS.tolerance} in a ball of quartic tetrahedra, on the CPU`,
    columns: ['cells', 'by', 'triangles', 'largest error', 'cells a second', 'our speed over its'],
    rows,
    notes: [
      "The error is measured at the triangles' centres. VTK halves with vtkTessellatorFilter until it meets the tolerance.",
      `It is given only cells that the set may cross, and its figures are scaled from one in ${VTK_STEP} of those.`,
    ],
  };
};
export default section;
