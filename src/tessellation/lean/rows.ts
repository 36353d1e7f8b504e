import { outlineOf, placeBoundary } from '../cut.js';
import { Flag, sideCount } from '../topology.js';
import { nextOf, type Sheet } from './sheet.js';

/** A first triangulation: rows of points beside one side, each zipped to the next. */
export interface Rows {
  side: number;
  /** The segments of a row as long as that side, and the number of strips. */
  segments: number;
  strips: number;
  /** The edges between rows run as near as they can to `shear` times the side, plus the way up the side before it. */
  shear: number;
}

/** The u1 and u2 of a side's start, of the way along it, and of the way from its start back up the side before it. */
export function frameOf(flags: number, side: number): number[] {
  const outline = outlineOf(flags);
  const before = 2 * ((side + sideCount(flags) - 1) % sideCount(flags));
  const [u, v] = [outline[2 * side], outline[2 * side + 1]];
  return [u, v, outline[2 * side + 2] - u, outline[2 * side + 3] - v, outline[before] - u, outline[before + 1] - v];
}

/** A row's vertices, evenly spaced over `width`, and the edges below its segments. */
interface Row {
  vertices: number[];
  below: number[];
  width: number;
}

/** False if a triangle would have to turn the wrong way. */
function zip(sheet: Sheet, lower: Row, upper: Row, shift: number): boolean {
  const low = lower.vertices;
  const high = upper.vertices;
  const lowStep = lower.width / (low.length - 1);
  const highStep = upper.width / (high.length - 1);
  for (let i = 0, j = 0, across = -1; i + 1 < low.length || j + 1 < high.length;) {
    const mayLow = i + 1 < low.length && sheet.turnsLeft(low[i], low[i + 1], high[j]);
    const wantsLow = mayLow && !((i + 0.5) * lowStep + shift > (j + 0.5) * highStep);
    if (!wantsLow && j + 1 < high.length && sheet.turnsLeft(low[i], high[j + 1], high[j])) {
      const edge = sheet.addTriangle(low[i], high[j + 1], high[j]);
      sheet.link(edge + 2, across);
      upper.below[j++] = edge + 1;
      across = edge;
    } else if (mayLow) {
      const edge = sheet.addTriangle(low[i], low[i + 1], high[j]);
      sheet.link(edge + 2, across);
      sheet.link(edge, lower.below[i++] ?? -1);
      across = edge + 1;
    } else return false;
  }
  return true;
}

/** Each row ends at the nearest vertices of the sides. `slanted` rows run straight between those, and cannot fail. */
function tryRows(sheet: Sheet, rates: ArrayLike<number>, flags: number, rows: Rows, slanted: boolean): boolean {
  const { side, segments, strips, shear } = rows;
  const { boundary, points } = sheet;
  const isQuad = Boolean(flags & Flag.QUAD);
  const [u, v, alongU, alongV, upU, upV] = frameOf(flags, side);
  const right = rates[(side + 1) % sideCount(flags)];
  const left = rates[(side + sideCount(flags) - 1) % sideCount(flags)];
  let start = 0;
  for (let before = 0; before < side; before++) start += rates[before];
  sheet.vertices = boundary;
  sheet.edges = 0;

  let lower: Row = { vertices: [], below: [], width: 1 };
  for (let step = 0; step <= rates[side]; step++) lower.vertices.push((start + step) % boundary);
  for (let strip = 1; strip <= strips; strip++) {
    const height = strip / strips;
    const first = (start + boundary - Math.round(height * left)) % boundary;
    const last = (start + rates[side] + Math.round(height * right)) % boundary;
    const upper: Row = { vertices: [first], below: [], width: isQuad ? 1 : 1 - height };
    const count = strip === strips ? 0 : isQuad ? segments : Math.ceil((segments * (strips - strip)) / strips);
    for (let step = 1; step < count; step++) {
      const share = step / count;
      const x = share * upper.width;
      upper.vertices.push(
        slanted
          ? sheet.addVertex(
              points[2 * first] + share * (points[2 * last] - points[2 * first]),
              points[2 * first + 1] + share * (points[2 * last + 1] - points[2 * first + 1]),
            )
          : sheet.addVertex(u + x * alongU + height * upU, v + x * alongV + height * upV),
      );
    }
    if (count > 0) upper.vertices.push(last);
    else for (let vertex = first; vertex !== last;) upper.vertices.push((vertex = (vertex + boundary - 1) % boundary));
    if (!zip(sheet, lower, upper, shear / strips)) return false;
    lower = upper;
  }
  return true;
}

/** Starts a sheet with the vertices of a cell's sides alone. */
export function layBoundary(sheet: Sheet, rates: ArrayLike<number>, flags: number): void {
  sheet.vertices = sheet.edges = 0;
  sheet.reserve(rates[0] + rates[1] + rates[2] + rates[3] + 1);
  sheet.vertices = sheet.boundary = placeBoundary(rates, flags, sheet.points);
}

/** The sides that the rows end at must have at least a segment for each strip. */
export function layRows(sheet: Sheet, rates: ArrayLike<number>, flags: number, rows: Rows): void {
  layBoundary(sheet, rates, flags);
  sheet.reserve(Math.ceil((flags & Flag.QUAD ? 1 : 0.5) * rows.segments * rows.strips));
  if (!tryRows(sheet, rates, flags, rows, false)) tryRows(sheet, rates, flags, rows, true);
  // The vertices of the sides that lie between two rows.
  for (let edge = 0; edge < sheet.edges; edge++) {
    if (sheet.twins[edge] >= 0) continue;
    const next = (sheet.corners[edge] + 1) % sheet.boundary;
    if (sheet.corners[nextOf(edge)] !== next) sheet.split(edge, next);
  }
}
