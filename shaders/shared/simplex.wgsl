// Points and multi-indices have four entries; those past the dimension are zero.

// The VS region: the coordinate of largest size, the earliest on a tie.
fn bernsteinRegion(u: vec4f) -> u32 {
  let size = abs(u);
  let largest = max(max(size.x, size.y), max(size.z, size.w));
  return select(select(select(3u, 2u, size.z == largest), 1u, size.y == largest), 0u, size.x == largest);
}

// The exponents of u1..u3, after swapping that of u0 with the region's.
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
