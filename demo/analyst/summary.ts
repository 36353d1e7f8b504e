import { lagrangeValues, raiseDegree, type Model, type Patches } from 'bernstein-gpu';
import { channelsOf, type Channel } from '../common/channels.js';
import { middleOf, type Bounds } from '../common/space.js';
import { groupsOf } from './groups.js';
import { hasPnNormals, NORMAL } from './shading.js';

/** What the page knows of a model. */
export interface Summary {
  /** A line for each shape and degree. */
  cells: string[];
  /** Changes when a step brings another mesh. */
  mesh: number;
  /** From the highest down. */
  dimensions: number[];
  controlPoints: number;
  bounds: Bounds;
  channels: Channel[];
  groups: string[];
  warnings: string[];
}

const NOUNS: Record<string, string[]> = {
  1: ['curve', 'curves'],
  2: ['triangle', 'triangles'],
  3: ['tetrahedron', 'tetrahedra'],
  quad: ['quad', 'quads'],
  hex: ['hexahedron', 'hexahedra'],
  prism: ['prism', 'prisms'],
  pyramid: ['pyramid', 'pyramids'],
};

function listCells(geometries: Patches[]): string[] {
  const kinds = new Map<string, { nouns: string[]; degree: string; count: number }>();
  for (const { shape, dimension, degree, degrees = [degree], count } of geometries) {
    const text = new Set(degrees).size > 1 ? `degrees ${degrees.join(', ')}` : `degree ${degree}`;
    const key = `${shape ?? dimension} ${text}`;
    kinds.set(key, { nouns: NOUNS[shape ?? dimension], degree: text, count: count + (kinds.get(key)?.count ?? 0) });
  }
  return [...kinds.values()].map(
    ({ nouns, degree, count }) => `${count.toLocaleString('en')} ${nouns[Number(count > 1)]} of ${degree}`,
  );
}

/** Control points lie close to the shape where cells are many. */
const FEW_CELLS = 500;

function pointsOn(geometry: Patches): Float64Array {
  if (geometry.count > FEW_CELLS || geometry.degree < 2 || geometry.degree > 6) return geometry.coefficients;
  return lagrangeValues(raiseDegree(geometry, 6));
}

/** For the camera and the sliders, so it need not enclose the shape strictly. */
export function boundsOf({ blocks }: Model): Bounds {
  const lists = blocks.map(({ geometry }) => pointsOn(geometry));
  const [min, max] = [Infinity, -Infinity].map((end) => new Float64Array(3).fill(end));
  for (const xyz of lists) {
    for (let at = 0, axis = 0; at < xyz.length; at++, axis = axis === 2 ? 0 : axis + 1) {
      if (xyz[at] < min[axis]) min[axis] = xyz[at];
      if (xyz[at] > max[axis]) max[axis] = xyz[at];
    }
  }
  const bounds = { min: [...min], max: [...max], radius: 0 };
  const [x, y, z] = middleOf(bounds);
  let square = 0;
  for (const xyz of lists) {
    for (let at = 0; at < xyz.length; at += 3)
      square = Math.max(square, (xyz[at] - x) ** 2 + (xyz[at + 1] - y) ** 2 + (xyz[at + 2] - z) ** 2);
  }
  return { ...bounds, radius: Math.sqrt(square) || 1 };
}

export const dimensionOf = ({ blocks }: Model): number =>
  Math.max(0, ...blocks.map(({ geometry }) => geometry.dimension));

export function summarize(model: Model, mesh: number): Summary {
  const geometries = model.blocks.map(({ geometry }) => geometry).sort((a, b) => b.dimension - a.dimension);
  return {
    mesh,
    cells: listCells(geometries),
    dimensions: [...new Set(geometries.map(({ dimension }) => dimension))],
    controlPoints: geometries.reduce((sum, { coefficients }) => sum + coefficients.length / 3, 0),
    bounds: boundsOf(model),
    channels: channelsOf(model).filter(({ field }) => field !== NORMAL || !hasPnNormals(model)),
    groups: groupsOf(model),
    warnings: model.warnings,
  };
}
