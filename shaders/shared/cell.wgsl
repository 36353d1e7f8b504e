// The reference cell of any shape. A point is (u0, u1, u2, u3), with zeros past the dimension.
// The generator declares DIMENSION, CORNER_COUNT, and FACTOR_AXES, whose column f is 1 at factor f's axes.

fn pointOf(parameters: vec3f) -> vec4f {
  return vec4f(1.0 - parameters.x - parameters.y - parameters.z, parameters);
}

fn cellCentre() -> vec4f {
  let dimensions = vec3f(1.0) * FACTOR_AXES;
  return pointOf(FACTOR_AXES * (1.0 / (dimensions + 1.0)));
}

// Each factor's coordinate 0; 1 past the last factor.
fn restsAt(u: vec4f) -> vec3f {
  return 1.0 - u.yzw * FACTOR_AXES;
}

// The least barycentric coordinate in any factor: positive inside the cell, and negative outside.
fn depthAt(u: vec4f) -> f32 {
  let least = min(restsAt(u), select(vec3f(1.0), u.yzw, vec3u(0u, 1u, 2u) < vec3u(DIMENSION)));
  return min(least.x, min(least.y, least.z));
}
