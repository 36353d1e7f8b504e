// A thread for each vertex of a page: its position, normal and site. The generator declares SIDES.
// #include "common.wgsl"
// #include "cut.wgsl"
// #include "triangle-pattern.wgsl"
// #include "quad-pattern.wgsl"
// #include "search.wgsl"
// #include "../shared/shape.wgsl"
// #include "../shared/site.wgsl"

// Where a cell lies in its patch: the patch's u1..u3 at its corner 0, and their growth with its own u1 and u2.
struct Place {
  start: vec3f,
  patchId: u32,
  along: vec3f,
  across: vec3f,
}

@group(0) @binding(8) var<storage, read> places: array<Place>;
@group(0) @binding(9) var<storage, read_write> positions: array<f32>;
@group(0) @binding(10) var<storage, read_write> normals: array<f32>;
@group(0) @binding(11) var<storage, read_write> sites: array<Site>;

// For a curve, or a cell of no area: any direction across it.
fn across(tangents: mat3x3f) -> vec3f {
  let tangent = select(tangents[1], tangents[0], dot(tangents[0], tangents[0]) > 1e-20);
  if (!(dot(tangent, tangent) > 1e-20)) { return vec3f(0.0, 0.0, 1.0); }
  let along = normalize(tangent);
  return normalize(cross(along, select(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0), abs(along.y) < 0.9)));
}

fn patternPoint(cut: Cut, vertex: u32) -> vec3f {
  if (SIDES == 3u) { return trianglePoint(triangleRates(cut), vertex); }
  var u = vec2f(select(f32(vertex) / f32(cut.rates.x), 1.0, vertex == cut.rates.x), 0.0);
  if (SIDES == 4u) { u = quadPoint(cut, vertex); }
  return vec3f(1.0 - u.x - u.y, u);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let vertex = startsOf(page.first).x + threadIndex(id, workgroups);
  if (vertex >= state.totals.x) { return; }
  if (page.end < settings.cells && vertex >= startsOf(page.end).x) { return; }
  let found = findCell(vertex, 0u);
  let cell = found.x;
  let u = patternPoint(cuts[cell], found.y);
  let centre = select(vec3f(1.0 / 3.0), vec3f(0.0, 0.5, 0.5), SIDES == 4u);
  let area = surveys[cell].area;
  let scale = 1.0 / max(surveys[cell].ball.w, 1e-37);
  var position: vec3f;
  var tangents: mat3x3f;
  var normal: vec3f;
  var sound: bool;
  // Where the tangents span no plane, the normal is taken a little way towards the cell's centre.
  var nudge = 0.0;
  loop {
    let frame = frameAt(cell - page.first, vec4f(u + nudge * (centre - u), 0.0));
    position = select(position, frame.position, nudge == 0.0);
    tangents = frame.tangents * scale;
    normal = cross(tangents[0], tangents[1]);
    sound = length(normal) > max(SINGULAR_SHARE * area, 1e-15) && area > 0.0;
    continuing {
      nudge = max(4.0 * nudge, 1.0 / 1024.0);
      break if sound || area == 0.0 || nudge > 1.0;
    }
  }
  if (sound) { normal = normalize(normal); } else { normal = across(tangents); }
  positions[3u * vertex] = position.x;
  positions[3u * vertex + 1u] = position.y;
  positions[3u * vertex + 2u] = position.z;
  normals[3u * vertex] = normal.x;
  normals[3u * vertex + 1u] = normal.y;
  normals[3u * vertex + 2u] = normal.z;
  let place = places[cell - page.first];
  let site = saturate(place.start + u.y * place.along + u.z * place.across);
  sites[vertex] = Site(site.x, site.y, site.z, place.patchId);
}
