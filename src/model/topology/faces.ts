import { frameAt, frameBasis, innerBases, tripleProduct } from '../../math/shapes/frames.js';
import { shapeOf } from '../../math/shapes/shape.js';
import type { Block, Model } from '../model.js';
import { numberBlocks } from './blocks.js';
import { chartOf, mirroredChart, placeInPatch, type Chart } from './charts.js';
import { sideVertices, turnOver, type Face } from './face.js';
import { FaceLinks } from './face-links.js';
import { findHangingFaces } from './hanging-faces.js';
import type { Vertices } from './vertices.js';

function faceOf({ starts, numbers }: Vertices, patchId: number, chart: Chart, outward = false): Face {
  const vertices = chart.part.corners.map((corner) => numbers[starts[patchId] + corner]);
  return { patchId, chart, vertices, outward, turned: false };
}

const frame = new Float64Array(12);

/** Whether a volume's Jacobian is negative on the whole. */
export function isInverted({ geometry }: Block, patch: number, bases = innerBases(shapeOf(geometry))): boolean {
  return bases.reduce((sum, basis) => sum + tripleProduct(frameAt(geometry, patch, basis, frame), 3, 6, 9), 0) < 0;
}

/** A face with fewer than three vertices is mostly a point or a line, as a pyramid's top is, but it may be a lens. */
function hasArea({ geometry }: Block, patch: number, { chart, vertices }: Face, tolerance: number): boolean {
  if (new Set(vertices).size > 2) return true;
  const point = new Float64Array(4);
  placeInPatch(chart, 0.4, 0.4, 0, point, 0, 4);
  frameAt(geometry, patch, frameBasis(chart.patch, point), frame);
  const [s, t] = [3, 6].map((from) =>
    [3, 4, 5].map((axis) => [0, 1, 2].reduce((sum, v) => sum + chart.affine[from + v] * frame[axis + 3 * v], 0)),
  );
  const area = Math.hypot(s[1] * t[2] - s[2] * t[1], s[2] * t[0] - s[0] * t[2], s[0] * t[1] - s[1] * t[0]);
  return area > 4 * tolerance * Math.max(Math.hypot(...s), Math.hypot(...t));
}

/** The faces of volumes that no other volume has, by slot. */
function findOuterFaces(links: FaceLinks, vertices: Vertices): Map<number, Face> {
  const outer = new Map<number, Face>();
  const { rings } = links;
  for (const { block, first, end, firstSlot, charts } of links.blocks) {
    if (block.geometry.dimension < 3) continue;
    const bases = innerBases(shapeOf(block.geometry));
    for (let patch = first, slot = firstSlot; patch < end; patch++) {
      let inverted: boolean | undefined;
      for (let i = 0; i < charts.length; i++, slot++) {
        let other = rings[slot];
        while (!links.boundsVolume(other)) other = rings[other];
        if (other !== slot) continue;
        inverted ??= isInverted(block, patch - first, bases);
        const face = faceOf(vertices, patch, inverted ? mirroredChart(charts[i]) : charts[i], true);
        if (hasArea(block, patch - first, face, vertices.tolerance)) outer.set(slot, face);
      }
    }
  }
  return outer;
}

/** A listed face stands for its volume's if it has fields that the volume lacks, and lacks none. */
function hasMoreFields(faces: Block, volumes: Block): boolean {
  const [own, others] = [faces, volumes].map(({ fields }) => Object.keys(fields));
  return own.length > others.length && others.every((name) => own.includes(name));
}

function orientedAs(face: Face, like: Face): Face {
  const [from, to] = sideVertices(face).find(([a, b]) => a !== b) ?? [];
  const agrees = sideVertices(like).some(([a, b]) => a === from && b === to);
  return { ...(agrees ? face : turnOver(face)), outward: true };
}

/**
 * The surface patches that lie between two volumes and are not to be seen. Gmsh lists all such unless told otherwise, so
 * one shows only if it has a group or a field of its own, or, as released, if the model has simplices alone.
 */
function hiddenPatches(links: FaceLinks, withInner: boolean): number[] {
  if (withInner && links.blocks.every(({ block }) => !block.geometry.shape)) return [];
  return links.blocks.flatMap(({ block, first, end, firstSlot }) => {
    if (block.geometry.dimension !== 2) return [];
    const named = new Set(Object.values(block.groups ?? {}).flatMap((cells) => Array.from(cells)));
    return Array.from({ length: end - first }, (_, cell) => cell).flatMap((cell) => {
      const volumes = links.twinsOf(firstSlot + cell).filter((twin) => links.boundsVolume(twin));
      if (volumes.length < 2) return [];
      return withInner && (named.has(cell) || hasMoreFields(block, links.blockAt(volumes[0]).block))
        ? []
        : first + cell;
    });
  });
}

/** The model's surface patches and the outer faces of its volumes, each once, and its curves if asked for. */
export function findFaces(model: Model, vertices: Vertices, withCurves: boolean, withInner: boolean): Face[] {
  const listed = new Map<number, Face>();
  for (const { block, first, end } of numberBlocks(model)) {
    const { dimension } = block.geometry;
    if (dimension > 2 || (dimension === 1 && !withCurves)) continue;
    const chart = chartOf(shapeOf(block.geometry));
    for (let patch = first; patch < end; patch++) listed.set(patch, faceOf(vertices, patch, chart));
  }
  if (model.blocks.every(({ geometry }) => geometry.dimension < 3)) return [...listed.values()];

  const links = new FaceLinks(model, vertices);
  for (const patch of hiddenPatches(links, withInner)) listed.delete(patch);
  const outer = findOuterFaces(links, vertices);
  for (const slot of findHangingFaces(links, outer, vertices)) outer.delete(slot);
  const faces = Array.from(outer, ([slot, face]) => {
    const twins = links.twinsOf(slot);
    const richer = twins.find((twin) => hasMoreFields(links.blockAt(twin).block, links.blockAt(slot).block));
    const kept = richer === undefined ? undefined : listed.get(links.patchAt(richer));
    for (const twin of twins) listed.delete(links.patchAt(twin));
    return kept ? orientedAs(kept, face) : face;
  });
  return [...faces, ...listed.values()];
}
