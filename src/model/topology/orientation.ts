import { frameAt, innerBases, tripleProduct } from '../../math/shapes/frames.js';

import type { Surface } from './surface.js';

/**
 * 'file': as the cells are given, once neighbours agree. 'outward': each connected sheet has a positive signed volume
 * about its own centre. 'flipped': the opposite of 'file'. The outside of a volume faces outward unless it is flipped.
 */
export type Orientation = 'file' | 'outward' | 'flipped';

export const ORIENTATIONS: readonly Orientation[] = ['file', 'outward', 'flipped'];

/** Of a sheet's area to the power 3/2: a smaller volume is the rounding of a flat sheet. */
const FLAT = 1e-6;

/** The sign of a sheet's volume about its centre of area, or 0 if it is flat. */
function volumeSign({ batches }: Surface, sheet: readonly number[], signs: Int8Array): number {
  const frame = new Float64Array(9);
  const [moment, flux] = [new Float64Array(3), new Float64Array(3)];
  let [area, volume] = [0, 0];
  let base: Float64Array | undefined;
  for (const { cells, shapes, firstCell } of batches) {
    const bases = innerBases(cells.shape);
    const weight = cells.shape.volume / bases.length;
    for (const cell of sheet) {
      if (cell < firstCell || cell >= firstCell + shapes.count) continue;
      for (const basis of bases) {
        const f = frameAt(shapes, cell - firstCell, basis, frame);
        base ??= f.slice(0, 3);
        const normal = [f[4] * f[8] - f[5] * f[7], f[5] * f[6] - f[3] * f[8], f[3] * f[7] - f[4] * f[6]];
        const share = weight * Math.hypot(normal[0], normal[1], normal[2]);
        for (let axis = 0; axis < 3; axis++) {
          moment[axis] += share * (f[axis] -= base[axis]);
          flux[axis] += signs[cell] * weight * normal[axis];
        }
        area += share;
        volume += signs[cell] * weight * tripleProduct(f, 0, 3, 6);
      }
    }
  }
  for (let axis = 0; axis < 3; axis++) volume -= (moment[axis] / area) * flux[axis];
  return Math.abs(volume) > FLAT * area ** 1.5 ? Math.sign(volume) : 0;
}

/**
 * The cells to turn over so that neighbours agree. By 'file', a sheet that agrees already stays as it is. Otherwise it
 * follows any volume that it bounds, else faces outward if it is closed, else follows most of its cells.
 */
export function findMisfits(surface: Surface, orientation: Orientation): number[] {
  const { sides, outward, batches } = surface;
  const firstSides = new Uint32Array(outward.length + 1);
  sides.cells.forEach((cell, side) => (firstSides[cell + 1] = side + 1));
  const signs = new Int8Array(outward.length);
  const misfits: number[] = [];
  const firstFace = batches.find(({ cells }) => cells.shape.dimension === 2)?.firstCell ?? signs.length;
  for (let seed = firstFace; seed < signs.length; seed++) {
    if (signs[seed] !== 0) continue;
    signs[seed] = 1;
    const sheet = [seed];
    let closed = true;
    for (const cell of sheet) {
      for (let side = firstSides[cell]; side < firstSides[cell + 1]; side++) {
        const twin = sides.twins[side];
        closed &&= twin >= 0 || sides.collapsed[side] === 1;
        if (twin < 0 || signs[sides.cells[twin]] !== 0) continue;
        signs[sides.cells[twin]] = sides.reversed[side] === sides.reversed[twin] ? -signs[cell] : signs[cell];
        sheet.push(sides.cells[twin]);
      }
    }
    const majority = sheet.reduce((sum, cell) => sum + signs[cell], 0);
    const byVolume = orientation === 'outward' || (closed && majority < sheet.length);
    const lead =
      sheet.reduce((sum, cell) => sum + signs[cell] * outward[cell], 0) ||
      (byVolume && volumeSign(surface, sheet, signs)) ||
      majority ||
      1;
    for (const cell of sheet) if (signs[cell] * lead < 0 !== (orientation === 'flipped')) misfits.push(cell);
  }
  return misfits;
}
