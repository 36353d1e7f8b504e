/*
 * The rules of the search, for locator.ts and its twin shaders/probing/locate.wgsl.
 *
 * Newton's iteration is held within the cell, widened by the tolerance, and a hit is a point there that maps to the
 * query. So no hit is false, and none on a face is lost to rounding. The search makes up to three passes: from the
 * straight cell's coordinates, which finds nearly all; from several more starts, for strongly curved or thin cells; and
 * with the caller's tolerance, so that a cell that holds the point is always preferred to one that is merely near.
 */
export const NEWTON = {
  MOST_STEPS: 40,
  /** The longest step in any barycentric coordinate. */
  LONGEST_STEP: 0.5,
  /** An iteration has stalled against a face when its step is cut to less than this share. */
  STALLED: 0.05,
  /** The most that a coordinate may be below zero in each pass. Only in a very thin cell does the tolerance reach it. */
  FIRST_SLACK: 2 ** -10,
  SECOND_SLACK: 2 ** -4,
  THIRD_SLACK: 0.5,
  /** The share of a start's weight that lies on one vertex. */
  LEAN: 0.7,
};
