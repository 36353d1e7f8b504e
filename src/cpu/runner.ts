import { checkBarycentric, reachOf } from '../math/barycentric.js';
import type { Packing } from '../math/schemes/packing.js';
import { interpret } from './interpreter.js';
import { programFor, stagesOf, type Program } from './program.js';
import { patchLength, type Slice } from './slice.js';
import { Workspace } from './wasm/workspace.js';

/** Compiling a step takes about as long as interpreting it for this many items. */
const ITEMS_WORTH_COMPILING = 4096;
const MOST_COMPILED_STEPS = 20_000;
/** WebAssembly memory never shrinks, so larger tables and items stay out of it. */
const MOST_TABLE_BYTES = 2 ** 28;
const MOST_ITEM_NUMBERS = 2 ** 12;

/** Evaluates slices on the calling thread: as WebAssembly once that pays and where it is allowed, else interpreted. */
export class Runner {
  private workspace?: Workspace;
  private readonly itemsRun = new WeakMap<Program, number>();

  constructor(private webAssembly = true) {}

  /** Returns the points' reach, or NaN if one is bad; 1 without `check`. `jobItems` counts the whole job's items. */
  run(packing: Packing, slice: Slice, check = false, jobItems = 0): number {
    const program = programFor(packing);
    const items = (this.itemsRun.get(program) ?? 0) + slice.outputs[0].length / packing.components;
    this.itemsRun.set(program, items);
    const fits =
      8 * slice.patches.count * patchLength(packing) <= MOST_TABLE_BYTES &&
      stagesOf(program).every(
        ({ steps, stores }) =>
          steps.length <= MOST_COMPILED_STEPS && stores.length * packing.groups <= MOST_ITEM_NUMBERS,
      );
    const workspace = fits && Math.max(items, jobItems, slice.patches.count) >= ITEMS_WORTH_COMPILING && this.open();
    if (workspace) return workspace.run(program, slice, check);
    interpret(program, slice);
    try {
      if (check) checkBarycentric('points', slice.points, packing.plan.dimension);
      return check ? reachOf(program.shape, slice.points) : 1;
    } catch {
      return NaN;
    }
  }

  release(): void {
    this.workspace = undefined;
  }

  private open(): Workspace | undefined {
    try {
      if (this.webAssembly) this.workspace ??= new Workspace();
    } catch {
      // A content security policy, or an engine without SIMD. The interpreter gives the same bits.
      this.webAssembly = false;
    }
    return this.workspace;
  }
}
