/** The numbers that the searches in cpu/ and their twins in shaders/probing/ share. All are in a piece's parameters. */
export const RULES = {
  MOST_STEPS: 16,
  /** A step of Newton's iteration longer than this is no guide in the direction in which a cell is thin. */
  LONGEST_STEP: 1,
  /** The iteration is given up this far outside a piece. */
  ASTRAY: 0.75,
  /** The most that a coordinate of a hit may be below zero. Only in a very thin cell does rounding reach it. */
  MOST_SLACK: 2 ** -10,
  /** The same in a small piece, and for a point within the caller's tolerance. */
  MOST_OVERHANG: 0.5,
  /** In a piece that spans no more of its cell than this, an iteration that settles outside is believed. */
  SMALL_PIECE: 1 / 8,
  /** So is a step this long across a thin piece. */
  FAR_ACROSS: 4,
  /** An iteration has stalled against a side when its step is cut to less than this share. */
  STALLED: 0.05,
  /** How much length along a ray counts, when a piece is cut across its longest side. */
  DEPTH_SHARE: 2 ** -6,
  /** A piece that is fewer margins wide than this, seen along a ray, is edge on. */
  EDGE_ON: 2,
  /** A piece that is a line crosses a ray, and does not run along it, if it spans so many of its widths across it. */
  THREAD_LENGTH: 16,
  /** After a shorter step, the search for a nearest point keeps its second derivatives. */
  FRESH_BEND: 2 ** -6,
};

/** A ray in this direction tells inside from outside. No model's faces or edges are likely to run along it. */
export const SIDE_RAY = [0.3939186536330312, 0.5252248715107082, 0.7542989650440333];
