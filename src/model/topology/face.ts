import { mirroredCorners, sidesOf } from '../../math/shapes/parts.js';
import { mirroredChart, type Chart } from './charts.js';

/** A cell of a surface in the making. */
export interface Face {
  patchId: number;
  chart: Chart;
  /** The vertex at each of its corners. */
  vertices: number[];
  /** Whether it is the outside of a volume, which fixes its orientation. */
  outward: boolean;
  /** Whether it has been turned against a surface patch's own orientation, or against a volume's outward one. */
  turned: boolean;
}

export function turnOver(face: Face): Face {
  const { chart, vertices, turned } = face;
  return { ...face, chart: mirroredChart(chart), vertices: mirroredCorners(chart.shape, vertices), turned: !turned };
}

/** The vertices at the start and end of each side, anticlockwise. */
export const sideVertices = ({ chart, vertices }: Face): number[][] =>
  sidesOf(chart.shape).map(({ corners }) => corners.map((corner) => vertices[corner]));
