import { DisjointSets } from '../../base/disjoint-sets.js';
import { facetsOf } from '../../math/shapes/parts.js';
import { shapeOf, type Shape } from '../../math/shapes/shape.js';
import type { Model } from '../model.js';
import { numberBlocks, type NumberedBlock } from './blocks.js';
import { chartOf, type Chart } from './charts.js';
import { gapBetween, type Vertices } from './vertices.js';

/** A volume's faces, outward if its Jacobian is positive; a surface's one face; and none for a curve. */
export function faceChartsOf(shape: Shape): Chart[] {
  if (shape.dimension < 3) return shape.dimension === 2 ? [chartOf(shape)] : [];
  return facetsOf(shape).map(({ corners }) => chartOf(shape, corners));
}

/** A slot is one face of one patch. A block's slots run [patch][face] from `firstSlot`. */
export interface SlottedBlock extends NumberedBlock {
  firstSlot: number;
  charts: Chart[];
}

/** The nodes that volumes join. */
function findBodies(blocks: readonly NumberedBlock[], { starts, nodes }: Vertices): DisjointSets {
  const bodies = new DisjointSets(nodes.length);
  for (const { block, first, end } of blocks) {
    const { dimension, corners } = shapeOf(block.geometry);
    for (let patch = first; dimension === 3 && patch < end; patch++) {
      for (let i = 1; i < corners.length; i++) bodies.join(nodes[starts[patch]], nodes[starts[patch] + i]);
    }
  }
  return bodies;
}

/** Which faces coincide. */
export class FaceLinks {
  readonly blocks: SlottedBlock[];
  /** [slot]: the next that coincides with it, in a ring. */
  readonly rings: Int32Array;
  private readonly blockOfSlot: Uint32Array;
  private readonly centres = new Float64Array(6);

  constructor(
    model: Model,
    private readonly vertices: Vertices,
  ) {
    let count = 0;
    this.blocks = numberBlocks(model).map((numbered) => {
      const charts = faceChartsOf(shapeOf(numbered.block.geometry));
      const firstSlot = count;
      count += charts.length * numbered.block.geometry.count;
      return { ...numbered, firstSlot, charts };
    });
    this.blockOfSlot = new Uint32Array(count);
    this.blocks.forEach(({ firstSlot }, i) => this.blockOfSlot.fill(i, firstSlot, this.blocks[i + 1]?.firstSlot));
    this.rings = new Int32Array(count);
    for (let slot = 0; slot < count; slot++) this.rings[slot] = slot;
    this.link();
    this.openSlits();
  }

  blockAt(slot: number): SlottedBlock {
    return this.blocks[this.blockOfSlot[slot]];
  }

  patchAt(slot: number): number {
    const { first, firstSlot, charts } = this.blockAt(slot);
    return first + Math.floor((slot - firstSlot) / charts.length);
  }

  chartAt(slot: number): Chart {
    const { firstSlot, charts } = this.blockAt(slot);
    return charts[(slot - firstSlot) % charts.length];
  }

  boundsVolume(slot: number): boolean {
    return this.blockAt(slot).block.geometry.dimension === 3;
  }

  /** The other slots in a slot's ring. */
  twinsOf(slot: number): number[] {
    const twins = [];
    for (let other = this.rings[slot]; other !== slot; other = this.rings[other]) twins.push(other);
    return twins;
  }

  /** Faces with the same set of vertices coincide, so a triangle meets a quad that has a collapsed side. */
  private link(): void {
    const { rings } = this;
    const { starts, numbers, count } = this.vertices;
    const [heads, links] = [new Int32Array(count).fill(-1), new Int32Array(rings.length)];
    const keys = new Int32Array(3 * rings.length);
    const own = new Int32Array(5);
    for (const { first, end, firstSlot, charts } of this.blocks) {
      for (let patch = first, slot = firstSlot; patch < end; patch++) {
        for (let face = 0; face < charts.length; face++, slot++) {
          const { corners } = charts[face].part;
          own[0] = own[1] = own[2] = own[3] = -1;
          for (let corner = 0; corner < corners.length; corner++) {
            let number = numbers[starts[patch] + corners[corner]];
            for (let i = 0; number >= 0 && number !== own[i]; i++) {
              const lower = Math.min(own[i], number);
              own[i] = Math.max(own[i], number);
              number = lower;
            }
          }
          // Listed under the highest number: a hub with very many faces is among the first vertices, and has a low one.
          let other = heads[own[0]];
          for (; other >= 0; other = links[other]) {
            const same = keys[3 * other] === own[1] && keys[3 * other + 1] === own[2] && keys[3 * other + 2] === own[3];
            if (same && (corners.length === 3 || this.liesNear(slot, other))) break;
          }
          if (other >= 0) {
            rings[slot] = rings[other];
            rings[other] = slot;
            continue;
          }
          for (let i = 0; i < 3; i++) keys[3 * slot + i] = own[i + 1];
          links[slot] = heads[own[0]];
          heads[own[0]] = slot;
        }
      }
    }
  }

  /** The two halves of a ring have faces with the same corners, far apart. */
  private liesNear(slot: number, other: number): boolean {
    const extent = Math.max(this.findCentre(slot, 0), this.findCentre(other, 1));
    return gapBetween(this.centres, 0, 1) <= extent / 4 + this.vertices.tolerance;
  }

  /** Writes the mean of a face's control points to `centres`, and returns the longest side of their box. */
  private findCentre(slot: number, position: number): number {
    const { block, first } = this.blockAt(slot);
    const { patch, part } = this.chartAt(slot);
    const base = (this.patchAt(slot) - first) * patch.size;
    let extent = 0;
    for (let axis = 0; axis < 3; axis++) {
      let sum = 0;
      let low = Infinity;
      let high = -Infinity;
      for (const rank of part.ranks) {
        const x = block.geometry.coefficients[3 * (base + rank) + axis];
        sum += x;
        low = Math.min(low, x);
        high = Math.max(high, x);
      }
      this.centres[3 * position + axis] = sum / part.ranks.length;
      extent = Math.max(extent, high - low);
    }
    return extent;
  }

  private shareNodes(slot: number, other: number): boolean {
    const { starts, nodes } = this.vertices;
    const [start, otherStart] = [starts[this.patchAt(slot)], starts[this.patchAt(other)]];
    const otherCorners = this.chartAt(other).part.corners;
    return this.chartAt(slot).part.corners.every((corner) =>
      otherCorners.some((otherCorner) => nodes[otherStart + otherCorner] === nodes[start + corner]),
    );
  }

  /**
   * A body is a set of volumes that the file joins by their nodes. Where it gives two of a body's faces in one place
   * different nodes, it means a slit. Separate bodies, such as partitions or a discontinuous solver's cells, do join.
   */
  private openSlits(): void {
    const { rings, vertices } = this;
    if (vertices.nodes.every((node) => node < vertices.count)) return;
    const bodies = findBodies(this.blocks, vertices);
    const bodyAt = (slot: number): number => bodies.rootOf(vertices.nodes[vertices.starts[this.patchAt(slot)]]);
    const doubled: [number, number][] = [];
    for (let slot = 0; slot < rings.length; slot++) {
      if (!this.boundsVolume(slot) || !this.blockAt(slot).block.vertexIds) continue;
      for (let other = rings[slot]; other !== slot; other = rings[other]) {
        if (other > slot || !this.boundsVolume(other)) continue;
        if (bodyAt(slot) === bodyAt(other) && !this.shareNodes(slot, other)) doubled.push([slot, other]);
      }
    }
    for (const [slot, other] of doubled) {
      if (this.patchAt(slot) === this.patchAt(other)) continue;
      const ring = [slot, ...this.twinsOf(slot)];
      const isOwn = ring.map((each) => this.shareNodes(slot, each));
      for (const side of [true, false]) {
        ring.filter((_, i) => isOwn[i] === side).forEach((each, i, all) => (rings[each] = all[(i + 1) % all.length]));
      }
    }
  }
}
