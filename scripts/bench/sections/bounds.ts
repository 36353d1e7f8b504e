import { checkCells } from 'bernstein-gpu';
import { roundsFor, type Section } from '../../../src/bench/section.js';
import { timeInTurn } from '../../../src/bench/timing.js';
import { notInstalled, pythonWith } from '../../python.js';
import { assertAgreement, tangledMeshes, type TangledCase } from '../../tangled-meshes.js';

const section: Section = async function* ({ quick }) {
  const python = pythonWith('gmsh');
  const cases = [2, 3, 4].map((order): TangledCase => ['tetrahedron', order, quick ? 5 : 12, 0.04 / order ** 2]);
  const rows: (string | number)[][] = [];
  for (const [i, mesh] of (python ? await tangledMeshes(python, cases, 3) : []).entries()) {
    const check = checkCells(mesh.model);
    assertAgreement(mesh, check);
    const [{ median }] = await timeInTurn([() => checkCells(mesh.model)], roundsFor(quick));
    const { length } = mesh.cells;
    rows.push([
      cases[i][1],
      length,
      check.tangled.length,
      length / median,
      length / mesh.seconds,
      mesh.seconds / median,
    ]);
  }
  yield {
    title: 'Finding tangled tetrahedra',
    columns: ['order', 'cells', 'tangled', 'checkCells, cells a second', 'Gmsh', 'ratio'],
    rows,
    notes: [
      python
        ? "Every cell is curved, and both find the same ones tangled. Gmsh's time is that of `minDetJac` alone, which it refines to a thousandth; `quality` is refined to a hundredth."
        : `${notInstalled('Gmsh')}.`,
    ],
  };
};
export default section;
