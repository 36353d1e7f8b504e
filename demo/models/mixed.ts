import type { Model } from 'bernstein-gpu';
import { boxesOf, cornersOf, curvedModel, type Cell } from './cells.js';
import type { Mapping } from './solid.js';

const SIDE = 3;

/** A box as a pyramid on each face, or as two tetrahedra where the face must have a diagonal. */
function fan(at: (...offsets: number[]) => readonly number[], isQuad: (axis: number, side: number) => boolean): Cell[] {
  const apex = at(0.5, 0.5, 0.5);
  return boxesOf([3, 2]).flatMap(({ index: [axis, side] }): Cell[] => {
    const place = (first: number, second: number): readonly number[] => {
      const offsets = side ? [side, second, first] : [side, first, second];
      return at(...[0, 1, 2].map((own) => offsets[(own + 3 - axis) % 3]));
    };
    const [a, b, c, d] = cornersOf(place, 2);
    if (isQuad(axis, side))
      return [{ shape: 'pyramid', corners: [a, b, c, d].flatMap((corner) => [corner, apex]), group: 'pyramids' }];
    return [
      [a, c, d],
      [a, d, b],
    ].map((base) => ({ shape: 'tetrahedron', corners: [...base, apex], group: 'tetrahedra' }));
  });
}

/** Hexahedra beside prisms, and above them tetrahedra, with pyramids between the quads and the triangles. */
function cells(): Cell[] {
  return boxesOf([SIDE, SIDE, SIDE]).flatMap(({ index: [i, , k], at }): Cell[] => {
    const overHex = i < SIDE - 1;
    if (k === SIDE - 1) return fan(at, (axis, side) => overHex && axis === 2 && side === 0);
    if (overHex) return [{ shape: 'hex', corners: cornersOf(at, 3), group: 'hexahedra' }];
    const [a, b, c, d] = boxesOf([2, 2]).map(({ index }) => [at(...index, 0), at(...index, 1)]);
    return [
      [a, c, d],
      [a, d, b],
    ].map((edges) => ({ shape: 'prism', corners: edges.flat(), group: 'prisms' }));
  });
}

const centred =
  (mapping: Mapping): Mapping =>
  (x, y, z) =>
    mapping(2 * x - 1, 2 * y - 1, 2 * z - 1);

/** Every formula is a polynomial of its degree, so cells of different shapes agree exactly on their faces. */
export function mixedBlock(): Model {
  const well = (x: number): number => (2.5 * x) ** 4 - 5 * (2.5 * x) ** 2;
  const rounded: Mapping = (x, y, z) => [
    x * (1 - 0.12 * (y * y + z * z)) - 0.16 * y * z,
    y * (1 - 0.12 * (z * z + x * x)) + 0.16 * x * z,
    z * (1 - 0.12 * (x * x + y * y)),
  ];
  return curvedModel(cells(), [3, centred(rounded)], {
    temperature: [2, centred((x, y, z) => [320 + 45 * z + 15 * x - 10 * x * y])],
    potential: [4, centred((x, y, z) => [well(x) + well(y) + well(z)])],
    velocity: [2, centred((x, y, z) => [-y * (1.5 - z), x * (1.5 - z), 1 - x * x - y * y])],
  });
}
