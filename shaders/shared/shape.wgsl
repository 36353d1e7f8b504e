// The including file binds `controlPoints`, each (w x, w y, w z, w). The generator declares SIZE, RATIONAL and
// shapeJet.
// #include "simplex.wgsl"

struct Frame {
  position: vec3f,
  // The derivatives in u1..u3; those past the dimension are zero.
  tangents: mat3x3f,
}

fn frameAt(cell: u32, u: vec4f) -> Frame {
  let jet = shapeJet(cell * SIZE, u);
  var frame = Frame(jet[0].xyz, mat3x3f(jet[1].xyz, jet[2].xyz, jet[3].xyz));
  if (RATIONAL) {
    let position = jet[0].xyz / jet[0].w;
    let growth = mat3x3f(position * jet[1].w, position * jet[2].w, position * jet[3].w);
    frame = Frame(position, (frame.tangents - growth) * (1.0 / jet[0].w));
  }
  return frame;
}
