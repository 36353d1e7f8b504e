import { BernsteinError } from '../base/errors.js';
import { formatBytes } from '../base/memory.js';
import { slicePatches, type Patches } from '../math/patches.js';
import { shapeOf } from '../math/shapes/shape.js';
import type { GpuContext } from './context.js';
import { BINDING_ALIGNMENT, type Resources } from './resources.js';
import { homogeneousF32 } from './shapes.js';
import { Usage } from './usage.js';

/** Patches `first` up to `end`, whose data fit one binding. A kernel is dispatched once for each page. */
export interface PageRange {
  first: number;
  end: number;
}

/** The bytes that a binding may hold, wherever in its buffer it starts. */
export const bindingRoom = (context: GpuContext): number => context.maxBindingBytes - BINDING_ALIGNMENT;

/** Cuts `count` patches into pages. `patchBytes` is the most that one patch takes in any one binding. */
export function pagesOf(context: GpuContext, count: number, patchBytes: number): PageRange[] {
  const step = Math.min(count, Math.floor(bindingRoom(context) / patchBytes));
  if (count > 0 && step === 0) {
    const sizes = `${formatBytes(patchBytes)}, and this device binds ${formatBytes(context.maxBindingBytes)}`;
    throw new BernsteinError('limit-exceeded', `patches: one patch needs ${sizes}; use fewer components at a time`);
  }
  return Array.from({ length: count && Math.ceil(count / step) }, (_, page) => ({
    first: page * step,
    end: Math.min(count, (page + 1) * step),
  }));
}

/** Converting this many bytes at a time keeps the host's copies small. */
const BYTES_AT_ONCE = 2 ** 20;

/** The `controlPoints` of shared/shape.wgsl, in pages. Within a page, `frameAt` takes the patch's number less `first`. */
export class ControlPages {
  readonly pages: (PageRange & { controlPoints: GPUBuffer })[];
  private readonly patchBytes: number;

  /** `otherBytes` is the most that a patch takes in any other binding that the job cuts at the same places. */
  constructor(
    context: GpuContext,
    private readonly resources: Resources,
    patches: Patches,
    otherBytes = 0,
  ) {
    this.patchBytes = 16 * shapeOf(patches).size;
    this.pages = pagesOf(context, patches.count, Math.max(this.patchBytes, otherBytes)).map(({ first, end }) => ({
      first,
      end,
      controlPoints: resources.storage('the control points', (end - first) * this.patchBytes, Usage.COPY_DST),
    }));
    this.update(patches);
  }

  /** New control points of the same shape. */
  update(patches: Patches): void {
    const step = Math.ceil(BYTES_AT_ONCE / this.patchBytes);
    for (const { first, end, controlPoints } of this.pages) {
      for (let at = first; at < end; at += step) {
        const some = slicePatches(patches, at, Math.min(at + step, end));
        this.resources.write(controlPoints, homogeneousF32(some), (at - first) * this.patchBytes);
      }
    }
  }
}
