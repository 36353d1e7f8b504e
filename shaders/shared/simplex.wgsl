// Points and multi-indices have four entries; those past the dimension are zero.

// The VS region: the coordinate of largest size, the earliest on a tie.
fn bernsteinRegion(u: vec4f) -> u32 {
  let size = abs(u);
  let largest = max(max(size.x, size.y), max(size.z, size.w));
  return select(select(select(3u, 2u, size.z == largest), 1u, size.y == largest), 0u, size.x == largest);
}

// Swaps entry 0 with the region's. The branch picks data, not code, so threads in different regions stay in step.
fn bernsteinSwapPoint(u: vec4f, region: u32) -> vec4f {
  let first = select(select(u.x, u.y, region == 1u), select(u.z, u.w, region == 3u), region > 1u);
  return vec4f(first, select(u.yzw, u.xxx, vec3u(region) == vec3u(1u, 2u, 3u)));
}

// The exponents of u1..u3 after the same swap.
fn bernsteinSwapIndex(index: vec4u, region: u32) -> vec3u {
  return select(index.yzw, index.xxx, vec3u(region) == vec3u(1u, 2u, 3u));
}

fn bernsteinTriangular(n: u32) -> u32 {
  return (n * (n + 1u)) >> 1u;
}

// The last factor is the inverse of 3 modulo 2^32, which divides a multiple of 3 exactly.
fn bernsteinTetrahedral(n: u32) -> u32 {
  return bernsteinTriangular(n) * (n + 2u) * 0xaaaaaaabu;
}
