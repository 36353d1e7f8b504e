// What every cell's cut has: the twin of cut.ts.

fn sideStarts(rates: vec4u) -> vec4u {
  return vec4u(0u, rates.x, rates.x + rates.y, rates.x + rates.y + rates.z);
}

fn boundaryOf(rates: vec4u) -> u32 {
  return dot(rates, vec4u(1u));
}

// For a vertex of the boundary, its side and its step along that.
fn placeOnBoundary(rates: vec4u, vertex: u32) -> vec2u {
  let starts = sideStarts(rates);
  let side = dot(vec3u(vec3u(vertex) >= starts.yzw), vec3u(1u));
  return vec2u(side, vertex - starts[side]);
}

// A triangle's sides' rates, and then its inner one.
fn triangleRates(cut: Cut) -> vec4u {
  return vec4u(cut.rates.xyz, cut.inner.x);
}

fn centreCount(rates: vec4u) -> u32 {
  let finer = dot(vec3u(rates.xyz > rates.www), vec3u(1u));
  return select(u32(finer > 1u), 3u, finer == 3u && rates.w > 1u);
}

// Vertices, triangles and boundary segments.
fn countsOf(cut: Cut) -> vec3u {
  let boundary = boundaryOf(cut.rates);
  if (boundary == 0u) { return vec3u(); }
  if (has(cut.flags, FLAG_CURVE)) { return vec3u(boundary + 1u, 0u, boundary); }
  let rows = cut.inner - 1u;
  let inner = select(rows.x * (rows.x - 1u) / 2u + centreCount(triangleRates(cut)), rows.x * rows.y, has(cut.flags, FLAG_QUAD));
  return vec3u(boundary + inner, boundary + 2u * inner - 2u, boundary);
}
