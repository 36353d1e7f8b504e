// A place in a model: a patch, counted through the blocks, and the barycentric coordinates u1..u3 in it.
struct Site {
  u1: f32,
  u2: f32,
  u3: f32,
  patchId: u32,
}

const NOWHERE = 0xffffffffu;
