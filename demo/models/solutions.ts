import type { Model } from 'bernstein-gpu';
import { boxesOf, cornersOf, curvedModel, type Cell } from './cells.js';
import type { Mapping } from './solid.js';

const TURN = 2 * Math.PI;

function grid(shape: Cell['shape'], counts: number[], groupOf?: (index: number[]) => string): Cell[] {
  return boxesOf(counts).map(({ index, at }) => ({
    shape,
    corners: cornersOf(at, counts.length),
    group: groupOf?.(index),
  }));
}

/** A thick pipe that turns a corner, hot inside. */
export function elbow(): Model {
  const place: Mapping = (depth, around, length) => {
    const [radius, bend] = [0.45 + 0.4 * depth, (length * TURN) / 4];
    const reach = 2 + radius * Math.cos(TURN * around);
    return [-reach * Math.cos(bend + 1.2), reach * Math.sin(bend + 1.2), radius * Math.sin(TURN * around)];
  };
  const cells = grid('hex', [2, 8, 5], ([layer]) => ['lining', 'jacket'][layer]);
  return curvedModel(cells, [3, place], {
    temperature: [
      3,
      (depth, around, length) => [
        300 + (160 - 70 * length + 25 * Math.cos(TURN * around + 5 * length)) * (1 - 0.7 * depth),
      ],
    ],
    displacement: [
      3,
      (...point) => {
        const [[x, y, z], length] = [place(...point), point[2]];
        return [-0.001 * z * length, 0.002 * z * length, -0.001 * length ** 2 * (x - 2 * y)];
      },
    ],
  });
}

/** A square membrane, clamped at its sides, that swings in two of its modes. */
export function membrane(time: number): Model {
  const mode = (m: number, n: number, x: number, y: number): number =>
    Math.sin(m * Math.PI * x) * Math.sin(n * Math.PI * y) * Math.cos(Math.PI * Math.hypot(m, n) * time);
  return curvedModel(grid('quad', [4, 4]), [1, (x, y) => [x, y, 0]], {
    height: [5, (x, y) => [0.6 * mode(2, 1, x, y) + 0.4 * mode(2, 4, x, y)]],
  });
}

export function knot(): Model {
  const place: Mapping = (t) => {
    const reach = 2 + Math.cos(3 * TURN * t);
    return [reach * Math.cos(2 * TURN * t), reach * Math.sin(2 * TURN * t), 1.5 * Math.sin(3 * TURN * t)];
  };
  return curvedModel(grid('curve', [24]), [5, place], { current: [5, (t) => [Math.sin(TURN * t)]] });
}
