// A place in a model: a patch, counted through the blocks, and the barycentric coordinates u1..u3 in it.
struct Site {
  u1: f32,
  u2: f32,
  u3: f32,
  patchId: u32,
}

const NOWHERE = 0xffffffffu;

// The site of a point of a cell. Two bits of `corners` name the patch's vertex at each of the cell's corners.
fn siteIn(patchId: u32, corners: u32, u: vec4f) -> Site {
  let vertices = (vec4u(corners) >> vec4u(0u, 2u, 4u, 6u)) & vec4u(3u);
  let none = vec4f();
  return Site(
    dot(select(none, u, vertices == vec4u(1u)), vec4f(1.0)),
    dot(select(none, u, vertices == vec4u(2u)), vec4f(1.0)),
    dot(select(none, u, vertices == vec4u(3u)), vec4f(1.0)),
    patchId,
  );
}
