import { maxDegree } from '../../math/limits.js';
import { withLastFastest } from '../cells/splines.js';
import { invalidFile } from '../file-error.js';
import type { Scanner } from '../scanner.js';
import { readVertex, readVertexCount, type Cells } from './cells.js';
import { readGridFunction, refuseKeyword, type GridFunction } from './grid-function.js';

interface Direction {
  degree: number;
  /** The number of control points. */
  count: number;
  knots: number[];
}

/** With the last direction running fastest. */
export interface Net {
  coefficients: Float64Array;
  weights: Float64Array;
}

/** What follows the boundary in a NURBS mesh. */
export interface NurbsMesh {
  fileBytes: number;
  cells: Cells;
  /** [edge][end] */
  edges: number[];
  /** [patch][direction] */
  directions: Direction[][];
  /** Either each patch has its own points, or all are numbered together. */
  points: Net[] | { weights?: Float64Array; nodes: GridFunction };
}

/** The vertex that each of a patch's directions leads to from its vertex 0. */
const AHEAD = [1, 3, 4];

function readDirection(scanner: Scanner, dimension: number): Direction {
  const degree = scanner.size('a degree');
  if (degree < 1) throw scanner.unexpected('a degree of at least 1', '0');
  if (degree > maxDegree(dimension)) {
    throw scanner.error(`expected a degree of at most ${maxDegree(dimension)}, got ${degree}`, 'limit-exceeded');
  }
  const count = scanner.size('a number of control points');
  if (count <= degree) throw scanner.unexpected(`more than ${degree} control points`, String(count));
  scanner.checkRoom(count, 2, 'knots');
  const knots = Array.from({ length: count + degree + 1 }, () => scanner.finite('a knot'));
  if (knots.some((knot, i) => knot < knots[i - 1])) throw scanner.error('expected knots that do not decrease');
  if (knots[degree] === knots[count]) throw scanner.error('expected a knot span that is not empty');
  return { degree, count, knots };
}

function readDirections(scanner: Scanner, dimension: number): Direction[] {
  scanner.expect('knotvectors');
  const count = scanner.size('a number of knot vectors');
  scanner.checkRoom(count, 12, 'knot vectors');
  return Array.from({ length: count }, () => readDirection(scanner, dimension));
}

function readWeight(scanner: Scanner): number {
  const weight = scanner.finite('a weight');
  if (weight <= 0) throw scanner.error(`expected a positive weight, got ${weight}`, 'unsupported');
  return weight;
}

const countPoints = (directions: readonly Direction[]): number => directions.reduce((all, { count }) => all * count, 1);

function readNet(scanner: Scanner, directions: readonly Direction[]): Net {
  scanner.expect('dimension');
  const width = scanner.size('a dimension');
  if (width < directions.length || width > 3) {
    throw scanner.unexpected(`a dimension from ${directions.length} to 3`, String(width));
  }
  const form = scanner.word();
  if (!/^controlpoints(_cartesian|_homogeneous)?$/i.test(form)) throw scanner.unexpected('controlpoints', form);
  const isPlain = /cartesian/i.test(form);
  const count = countPoints(directions);
  scanner.checkRoom(count, 2 * width + 1, 'control points');
  const [points, weights] = [new Float64Array(3 * count), new Float64Array(count)];
  for (let point = 0; point < count; point++) {
    for (let axis = 0; axis < width; axis++) points[3 * point + axis] = scanner.finite('a coordinate');
    weights[point] = readWeight(scanner);
    if (!isPlain) for (let axis = 0; axis < width; axis++) points[3 * point + axis] /= weights[point];
  }
  const counts = directions.map((direction) => direction.count);
  return { coefficients: withLastFastest(points, counts, 3), weights: withLastFastest(weights, counts, 1) };
}

async function readPatches(scanner: Scanner, cells: Cells): Promise<Pick<NurbsMesh, 'directions' | 'points'>> {
  scanner.expect('patches');
  const [directions, points]: [Direction[][], Net[]] = [[], []];
  while (points.length < cells.geometries.length) {
    if (scanner.isDue) await scanner.pause();
    const own = readDirections(scanner, cells.dimension);
    if (own.length !== cells.dimension) throw scanner.unexpected(`${cells.dimension} knot vectors`, String(own.length));
    directions.push(own);
    points.push(readNet(scanner, own));
  }
  return { directions, points };
}

/** An edge's knots run from its first vertex to its second, so a patch that goes the other way mirrors them. */
function directionsAlongEdges(cells: Cells, edges: number[], onEdges: Direction[], name: string): Direction[][] {
  // A curve has the knots of the edge of its own number, as they are.
  if (cells.dimension === 1 && onEdges.length === cells.starts.length) return onEdges.map((own) => [own]);
  const byEnds = new Map(onEdges.map((direction, i) => [`${edges[2 * i]} ${edges[2 * i + 1]}`, direction]));
  const mirrored = new Map<Direction, Direction>();
  return Array.from(cells.starts, (start, patch) =>
    AHEAD.slice(0, cells.dimension).map((ahead) => {
      const [from, to] = [cells.vertices[start], cells.vertices[start + ahead]];
      const [along, against] = [byEnds.get(`${from} ${to}`), byEnds.get(`${to} ${from}`)];
      if (along) return along;
      if (!against) throw invalidFile(name, `its edge from ${from} to ${to} is not in the list`, `element ${patch}`);
      const { knots } = against;
      const turned = mirrored.get(against) ?? {
        ...against,
        knots: knots.map((t) => knots[0] + knots[knots.length - 1] - t).reverse(),
      };
      mirrored.set(against, turned);
      return turned;
    }),
  );
}

async function readWeights(scanner: Scanner): Promise<Float64Array | undefined> {
  refuseKeyword(scanner, /^(mesh_elements|periodic|spacing|refinements|knotvector_refinements)$/);
  const form = scanner.word();
  if (/^(unit|auto)weights$/i.test(form)) return undefined;
  if (form.toLowerCase() !== 'weights') throw scanner.unexpected('weights or unitweights', form);
  const weights: number[] = [];
  while (!/^(FiniteElementSpace|MFEM)$/i.test(scanner.peek())) {
    if (scanner.isDue) await scanner.pause();
    weights.push(readWeight(scanner));
  }
  return Float64Array.from(weights);
}

/** Reads from the section `edges` on. */
export async function readNurbs(scanner: Scanner, patches: Omit<Cells, 'vertexCount'>): Promise<NurbsMesh> {
  const [{ name }, fileBytes] = [scanner.reading, scanner.bytes.length];
  const odd = patches.geometries.findIndex(
    ({ shape }) => shape.factors.length < shape.dimension || shape.product === 'pyramid',
  );
  if (odd >= 0) throw invalidFile(name, 'expected a segment, a square or a cube as a patch', `element ${odd}`);
  scanner.expect('edges');
  const [vectors, edges]: number[][] = [[], []];
  for (let left = scanner.size('a number of edges'); left > 0; left--) {
    vectors.push(scanner.size("a knot vector's number"));
    edges.push(readVertex(scanner), readVertex(scanner));
  }
  const cells = { ...patches, vertexCount: readVertexCount(scanner, patches) };
  if (scanner.startsWith('patches')) {
    const read = await readPatches(scanner, cells);
    refuseKeyword(scanner, /^(mesh_elements|periodic)$/);
    return { fileBytes, cells, edges, ...read };
  }
  const known = readDirections(scanner, cells.dimension);
  const beyond = vectors.find((vector) => vector >= known.length);
  if (beyond !== undefined) throw invalidFile(name, `an edge has knot vector ${beyond}, of ${known.length} from 0`);
  const directions = directionsAlongEdges(
    cells,
    edges,
    vectors.map((vector) => known[vector]),
    name,
  );
  // The lattices come before the count of the nodes is known.
  scanner.checkRoom(
    directions.reduce((sum, own) => sum + countPoints(own), 0),
    2 / 8,
    'control points',
  );
  return {
    fileBytes,
    cells,
    edges,
    directions,
    points: { weights: await readWeights(scanner), nodes: await readGridFunction(scanner) },
  };
}
