import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeModel } from 'bernstein-gpu/io';
import { boxesOf, cornersOf, curvedModel } from '../../demo/models/cells.js';

const centred = (...point: number[]) => point.map((x) => 2 * x - 1);

/** The cube from -1 to 1 in eight hexahedra, of which those with x > 0 are a group of their own. */
export function cube(time = 0) {
  const cells = boxesOf([2, 2, 2]).map(({ index, at }) => ({
    shape: 'hex' as const,
    corners: cornersOf(at, 3),
    group: index[0] ? '<b>right' : 'left',
  }));
  return curvedModel(cells, [2, centred], {
    square: [2, (...point) => [Math.hypot(...centred(...point)) ** 2 + time]],
    stretch: [1, (x) => [2 * x - 1, 0, 0]],
  });
}

/** The cube with the point at the heart of its first cell pulled far out of it. */
export function tangledCube() {
  const model = cube();
  model.blocks[0].geometry.coefficients[3 * 13] += 8;
  return model;
}

export function write(folder: string, name: string, content: string | Uint8Array) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
}

/** run/flow.pvd, which lists the cube at three times. */
export async function writeRun(folder: string) {
  const times = [0, 0.5, 1];
  for (const [step, time] of times.entries())
    write(folder, `run/steps/${step}.vtu`, await writeModel(cube(time), 'vtu'));
  const sets = times.map((time, step) => `<DataSet timestep="${time}" file="steps/${step}.vtu"/>`);
  write(folder, 'run/flow.pvd', `<VTKFile type="Collection"><Collection>${sets.join('')}</Collection></VTKFile>`);
}
