import { BernsteinError } from '../base/errors.js';
import type { Model } from '../model/model.js';
import { chooseOrigin, controlBounds, type Vector3 } from '../model/origin.js';
import { highestDimension, numberBlocks } from '../model/topology/blocks.js';
import { cellsOfDimension, shapesOf, type CellBatch } from '../model/topology/cells.js';
import { findSurface, openSides, type Surface } from '../model/topology/surface.js';
import { turnCavities } from './cavities.js';
import { boundsOf, boxesOf, flatPieces, MOST_BEND, wholeCells, type Leaves } from './leaves.js';
import { findPlane, type Plane } from './plane.js';
import { widestSeam } from './seams.js';
import { withoutListedParts } from './shells.js';
import { spaceAround, type Space } from './space.js';

/** What each query asks of a model, for either back end. Lengths are in the space's units. */
export interface Plan {
  kind: 'probe' | 'closestPoints' | 'castRays';
  space: Space;
  /** What the GPU's positions are measured from. */
  origin: Vector3;
  /** The patches that can be an answer. */
  reach: { patchIds: Uint32Array }[];
  /** The cells in which a point may lie, which are looked through first; and their plane, unless they are solids. */
  cells: Leaves[];
  plane?: Plane;
  /** The surfaces and curves that a query which is in no cell is measured against, made when first asked for. */
  outside(): Leaves[];
  /** The greatest distance of an answer. */
  limit: number;
  /** The widest gap between two faces that meet. */
  seam: number;
  signed: boolean;
}

const ZERO: Vector3 = [0, 0, 0];

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

const batchesOf = (model: Model, dimension: number): CellBatch[] =>
  cellsOfDimension(model, dimension).map((cells) => ({ cells, shapes: shapesOf(model, cells, ZERO) }));

/** Surfaces before curves, since the earlier keeps a tie. */
const piecesOf = (batches: readonly CellBatch[], origin: Vector3, space: Space, mostBend?: number): Leaves[] =>
  batches.toReversed().map((batch) => flatPieces(batch, origin, space, mostBend));

/** The outside of the solids, as faces of the solids themselves whatever the model lists beside them. */
function outsideOfSolids(model: Model, space: Space): Leaves[] {
  const solids = numberBlocks(model).filter(({ block }) => block.geometry.dimension === 3);
  const patchIds = solids.flatMap(({ first, end }) => Array.from({ length: end - first }, (_, i) => first + i));
  const surface = findSurface({ blocks: solids.map(({ block }) => block), warnings: [] }, false);
  return piecesOf(surface.batches, surface.origin, space).map((own) => ({
    ...own,
    tier: 0,
    patchIds: own.patchIds.map((id) => patchIds[id]),
  }));
}

export function planProbe(model: Model, tolerance: number): Plan {
  const highest = highestDimension(model);
  const batches = [3, 2, 1].flatMap((dimension) => batchesOf(model, dimension));
  const boxes = batches.map(({ shapes }) => boxesOf(shapes));
  const bounds = boundsOf(boxes);
  const space = spaceAround(bounds);
  const top = batches.filter(({ shapes }) => shapes.dimension === highest);
  const geometries = top.map(({ shapes }) => shapes);
  const plane = highest === 2 ? findPlane(geometries, bounds, space) : undefined;
  const filled = highest === 3 || plane ? top : [];
  const loose = withoutListedParts(batches.slice(filled.length), filled);
  const others = plane && tolerance > 0 ? [...filled, ...loose] : loose;
  return {
    kind: 'probe',
    space,
    origin: chooseOrigin(bounds),
    reach: [...filled, ...loose].map(({ cells }) => cells),
    cells: filled.map((batch, i) => wholeCells(batch, boxes[i], space)),
    plane,
    outside: once(() => [
      ...(highest === 3 && tolerance > 0 ? outsideOfSolids(model, space) : []),
      ...others.map((batch) => flatPieces(batch, ZERO, space)),
    ]),
    limit: tolerance / space.unit,
    seam: 0,
    signed: false,
  };
}

function checkClosed(surface: Surface): void {
  const open = openSides(surface).length;
  if (open === 0 && surface.batches.length > 0) return;
  const found = open > 0 ? `this one is open at ${open} edge${open > 1 ? 's' : ''}` : 'this model has no surface';
  throw new BernsteinError('invalid-argument', `signed: expected a closed surface, but ${found}`);
}

/** For the queries of what `tessellate` would draw. */
export function planOutside(
  model: Model,
  kind: 'closestPoints' | 'castRays',
  maxDistance: number,
  signed = false,
): Plan {
  const withRays = signed || kind === 'castRays';
  const surface = findSurface(model, !withRays, signed ? 'outward' : 'file', !signed);
  if (signed) checkClosed(surface);
  const space = spaceAround(controlBounds(model.blocks.map(({ geometry }) => geometry)));
  const outside = piecesOf(
    surface.batches,
    surface.origin,
    space,
    kind === 'castRays' ? MOST_BEND.forRays : MOST_BEND.forPoints,
  );
  const plan: Plan = {
    kind,
    space,
    origin: surface.origin,
    reach: surface.batches.map(({ cells }) => cells),
    cells: [],
    outside: () => outside,
    limit: maxDistance / space.unit,
    seam: withRays ? widestSeam(surface, space) : 0,
    signed,
  };
  const turned = signed && turnCavities(model, surface, { ...plan, kind: 'castRays', limit: Infinity, signed: false });
  return turned ? { ...plan, outside: once(() => piecesOf(turned, surface.origin, space)) } : plan;
}
