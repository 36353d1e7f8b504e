import { sidesOf } from '../../math/shapes/parts.js';
import { cornerParameters, cutChart, type Chart } from './charts.js';
import type { Face } from './face.js';
import { incidence } from './incidence.js';
import { Projection } from './projection.js';
import type { Surface, SurfaceBatch } from './surface.js';
import type { Vertices } from './vertices.js';

/** A vertex on a side, with its share of the way along. */
interface Hanging {
  vertex: number;
  along: number;
}

const batchOf = ({ batches }: Surface, side: number): SurfaceBatch =>
  batches.findLast(({ firstSide }) => firstSide <= side) as SurfaceBatch;

function projectionOf(surface: Surface, side: number, tolerance: number): Projection {
  const { cells, shapes, firstCell, firstSide } = batchOf(surface, side);
  const parts = sidesOf(cells.shape);
  const first = (surface.sides.cells[side] - firstCell) * cells.shape.size;
  return new Projection(shapes, first, parts[(side - firstSide) % parts.length], tolerance);
}

/** By side: the vertices along each open side that a chain of shorter open sides covers from end to end. */
function findHangingNodes(surface: Surface, open: readonly number[], vertices: Vertices): Map<number, Hanging[]> {
  const { starts, ends, cells } = surface.sides;
  const positions = vertices.positions.map((x, i) => x - surface.origin[i % 3]);
  const sidesAt = incidence(open, (side) => [starts[side], ends[side]]);
  const found = new Map<number, Hanging[]>();
  for (const side of open) {
    const projection = projectionOf(surface, side, vertices.tolerance);
    const stepFrom = (last: Hanging): Hanging | undefined => {
      for (const other of sidesAt.get(last.vertex) ?? []) {
        if (cells[other] === cells[side]) continue;
        const vertex = starts[other] + ends[other] - last.vertex;
        const along = vertex === ends[side] ? 1 : (projection.locate(positions, vertex)?.[0] ?? 0);
        if (!(along > last.along) || (along >= 1 && vertex !== ends[side])) continue;
        if (projection.holds(projectionOf(surface, other, vertices.tolerance))) return { vertex, along };
      }
      return undefined;
    };
    const chain: Hanging[] = [];
    let step = stepFrom({ vertex: starts[side], along: 0 });
    for (; step && step.along < 1; step = stepFrom(step)) chain.push(step);
    if (step && chain.length > 0) found.set(side, chain);
  }
  return found;
}

/**
 * Cuts each cell that has hanging nodes on its sides into a fan of triangles with those nodes as corners, so that all
 * cells meet side to side. Undefined where there are none. `faces` are the surface's cells, in order.
 */
export function cutAtHangingNodes(
  surface: Surface,
  open: readonly number[],
  faces: readonly Face[],
  vertices: Vertices,
): { faces: Face[]; vertexCount: number } | undefined {
  const hanging = open.length > 0 ? findHangingNodes(surface, open, vertices) : undefined;
  if (!hanging?.size) return undefined;
  const sideOfCell = new Map([...hanging.keys()].map((side) => [surface.sides.cells[side], side]));
  const charts = new Map<string, Chart>();
  let vertexCount = vertices.count;
  const cut = faces.flatMap((face, cell) => {
    const side = sideOfCell.get(cell);
    if (side === undefined) return face;
    const { shape, patch, part } = face.chart;
    const parts = sidesOf(shape);
    const firstSide = side - ((side - batchOf(surface, side).firstSide) % parts.length);
    const chains = parts.map((_, s) => hanging.get(firstSide + s) ?? []);
    const outline = parts.flatMap(({ corners }, s) => {
      const [from, to] = corners.map((corner) => cornerParameters(shape.linear)[corner]);
      return [{ vertex: face.vertices[corners[0]], along: 0 }, ...chains[s]].map(({ vertex, along }) => ({
        vertex,
        place: [0, 1].map((v) => from[v] + along * (to[v] - from[v])),
        isFree: chains[s].length === 0 && chains.at(s - 1)?.length === 0,
      }));
    });
    const centre = [...shape.withDegrees(0).domainPoints().subarray(1)];
    const hasPole = new Set(face.vertices).size < face.vertices.length;
    const hub = outline.find(({ isFree }) => isFree && !hasPole) ?? { vertex: vertexCount++, place: centre };
    return outline.flatMap((from, i): Face | [] => {
      const corners = [hub, from, outline[(i + 1) % outline.length]];
      if (corners.lastIndexOf(hub) > 0) return [];
      const places = corners.map(({ place }) => place);
      const key = [patch, part.corners, places].join('|');
      const chart = charts.get(key) ?? cutChart(face.chart, places);
      charts.set(key, chart);
      return { ...face, chart, vertices: corners.map(({ vertex }) => vertex) };
    });
  });
  return { faces: cut, vertexCount };
}
