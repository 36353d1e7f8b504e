import type { Shape } from '../shapes/shape.js';

/*
 * In VS, each factor has a region: its coordinate of largest size, the earliest on a tie. A point's region numbers
 * these as the shape numbers its corners. Any region whose coordinate is nearly the largest gives an accurate value, but
 * the point and the coefficients must be swapped for the same one. So whoever picks it passes it on.
 */

/** Returns the region of the point at `first`, and swaps in each factor the region's coordinate with coordinate 0. */
export function swapToRegion({ factors, product }: Shape, points: Float64Array, first: number): number {
  let region = 0;
  for (let f = 0; f < factors.length; f++) {
    const { dimension, axis } = factors[f];
    const start = first + axis - 1;
    let rest = 1;
    for (let v = 1; v <= dimension; v++) rest -= points[start + v];
    const zeroth = product ? rest : points[first];
    let [own, largest] = [0, zeroth];
    for (let v = 1; v <= dimension; v++) {
      if (Math.abs(points[start + v]) <= Math.abs(largest)) continue;
      own = v;
      largest = points[start + v];
    }
    if (own > 0) points[start + own] = zeroth;
    // A product's coordinates 0 are not stored: each follows from the others, before the swap and after it.
    points[first] = largest;
    region = region * (dimension + 1) + own;
  }
  return region;
}

export function swapWithFirst<Item>(items: readonly Item[], region: number): Item[] {
  return items.with(0, items[region]).with(region, items[0]);
}
