/*
 * How a quad is cut; shaders/tessellation/quad-pattern.wgsl is the twin. The inner rates m and n make a grid, whose
 * outermost points are zipped to the sides in the order of their segments' midpoints. No side is coarser than its
 * direction needs, so every triangle fits a box of the size of the grid's cells, whose error bound it inherits.
 *
 * The inner vertices come with u2 running fastest.
 */
import type { Rates } from './cut.js';

const innerCount = (rates: Rates): number => (rates[4] - 1) * (rates[5] - 1);

function placeInner([, , , , m, n]: Rates, points: Float64Array, at: number): void {
  for (let i = 1; i < m; i++) {
    for (let j = 1; j < n; j++) {
      points[at++] = i / m;
      points[at++] = j / n;
    }
  }
}

function connect([a, b, c, d, m, n]: Rates, triangles: Uint32Array): void {
  const starts = [0, a, a + b, a + b + c, a + b + c + d];
  const boundary = starts[4];
  let at = 0;
  const add = (first: number, second: number, third: number): void => {
    triangles[at++] = first;
    triangles[at++] = second;
    triangles[at++] = third;
  };
  const inner = (i: number, j: number): number => boundary + (i - 1) * (n - 1) + j - 1;
  const grid = (i: number, j: number): number => {
    if (j === 0) return i;
    if (i === m) return starts[1] + j;
    if (j === n) return starts[3] - i;
    return i === 0 ? boundary - j : inner(i, j);
  };
  /** Joins a side to the points j / rate of a line beside it, less `inset` at either end. */
  const zip = (side: number, rate: number, inset: number, beside: (j: number) => number): void => {
    const own = starts[side + 1] - starts[side];
    const outer = (step: number): number => (starts[side] + step) % boundary;
    for (let step = 0; step < own; step++) {
      const apex = Math.floor(((2 * step + 1) * rate + own - 1) / (2 * own));
      add(outer(step), outer(step + 1), beside(Math.max(inset, Math.min(apex, rate - inset))));
    }
    for (let j = inset; j < rate - inset; j++) {
      add(beside(j + 1), beside(j), outer(Math.floor(((2 * j + 1) * own + rate) / (2 * rate))));
    }
  };

  const inset = Number(a !== m || b !== n || c !== m || d !== n);
  if (inset && (m === 1 || n === 1)) {
    const side = b === 1 && d === 1 ? 0 : 1;
    return zip(side, side ? d : c, 0, (j) => (starts[side + 3] - j) % boundary);
  }
  for (let i = inset; i < m - inset; i++) {
    for (let j = inset; j < n - inset; j++) {
      const low = grid(i, j);
      const high = grid(i + 1, j + 1);
      add(low, grid(i + 1, j), high);
      add(low, high, grid(i, j + 1));
    }
  }
  if (!inset) return;
  zip(0, m, 1, (j) => inner(j, 1));
  zip(1, n, 1, (j) => inner(m - 1, j));
  zip(2, m, 1, (j) => inner(m - j, n - 1));
  zip(3, n, 1, (j) => inner(1, n - j));
}

export const quadPattern = { innerCount, placeInner, connect };
