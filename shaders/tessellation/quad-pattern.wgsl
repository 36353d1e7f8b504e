// How a quad is cut: the twin of quad-pattern.ts, which describes it.

fn quadPoint(cut: Cut, vertex: u32) -> vec2f {
  let boundary = boundaryOf(cut.rates);
  if (vertex >= boundary) {
    let i = (vertex - boundary) / (cut.inner.y - 1u);
    return vec2f(vec2u(i, vertex - boundary - i * (cut.inner.y - 1u)) + 1u) / vec2f(cut.inner);
  }
  let place = placeOnBoundary(cut.rates, vertex);
  let along = f32(place.y) / f32(cut.rates[place.x]);
  let point = select(vec2f(along, 0.0), vec2f(1.0, along), (place.x & 1u) == 1u);
  return select(point, 1.0 - point, place.x >= 2u);
}

// The grid point (i / m, j / n). Those on the sides are right only if the sides have the inner rates.
fn quadVertex(cut: Cut, i: u32, j: u32) -> u32 {
  let boundary = boundaryOf(cut.rates);
  var vertex = select(boundary + (i - 1u) * (cut.inner.y - 1u) + j - 1u, boundary - j, i == 0u);
  vertex = select(vertex, boundary - cut.rates.w - i, j == cut.inner.y);
  vertex = select(vertex, cut.rates.x + j, i == cut.inner.x);
  return select(vertex, i, j == 0u);
}

// Point j of the line that a side is zipped to: in the grid, or without an inset on the opposite side.
fn besideSide(cut: Cut, side: u32, inset: u32, j: u32) -> u32 {
  let boundary = boundaryOf(cut.rates);
  if (inset == 0u) { return (boundary - select(cut.rates.w, 0u, side == 1u) - j) % boundary; }
  let point = select(vec2u(j, 1u), vec2u(cut.inner.x - 1u, j), (side & 1u) == 1u);
  let turned = select(point, cut.inner - point, side >= 2u);
  return quadVertex(cut, turned.x, turned.y);
}

// First those on the side's segments, then those on the line's.
fn zipped(cut: Cut, side: u32, rate: u32, inset: u32, number: u32) -> vec3u {
  let own = cut.rates[side];
  let start = sideStarts(cut.rates)[side];
  let boundary = boundaryOf(cut.rates);
  if (number < own) {
    let apex = clamp(((2u * number + 1u) * rate + own - 1u) / (2u * own), inset, rate - inset);
    return vec3u(start + number, (start + number + 1u) % boundary, besideSide(cut, side, inset, apex));
  }
  let j = number - own + inset;
  let apex = ((2u * j + 1u) * own + rate) / (2u * rate);
  return vec3u(besideSide(cut, side, inset, j + 1u), besideSide(cut, side, inset, j), (start + apex) % boundary);
}

fn triangleOfQuad(cut: Cut, number: u32) -> vec3u {
  let inset = u32(any(cut.rates != cut.inner.xyxy));
  let size = cut.inner - 2u * inset;
  if (inset == 1u && any(cut.inner == vec2u(1u))) {
    let side = u32(any(cut.rates.yw != vec2u(1u)));
    return zipped(cut, side, cut.rates[side + 2u], 0u, number);
  }
  if (number >= 2u * size.x * size.y) {
    let place = placeOnBoundary(cut.rates + size.xyxy, number - 2u * size.x * size.y);
    return zipped(cut, place.x, cut.inner[place.x & 1u], 1u, place.y);
  }
  let row = (number >> 1u) / size.y;
  let low = vec2u(row, (number >> 1u) - row * size.y) + inset;
  let odd = number & 1u;
  return vec3u(quadVertex(cut, low.x, low.y), quadVertex(cut, low.x + 1u, low.y + odd), quadVertex(cut, low.x + 1u - odd, low.y + 1u));
}
