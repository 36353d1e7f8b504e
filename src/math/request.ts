import type { Patches } from './patches.js';
import type { JetPlan } from './schemes/table.js';

export type FloatArray = Float32Array | Float64Array;

/** One evaluation, as the evaluator hands it to a back end. */
export interface EvaluationRequest {
  patches: Patches;
  plan: JetPlan;
  /** [point][coordinate]. Their number is right; the back end checks their values as it reads them. */
  points: FloatArray;
  /** One patch a point, all in range. Without it, every point is evaluated on every patch. */
  patchIds?: Uint32Array;
  /** Set where the library made the points itself: they are not checked, and need not sum to 1. */
  trusted?: boolean;
}
