// A thread for each segment of a side: it lists the segment, and gives its first vertex the position that the owner
// computed. The twin of seams.ts.
// #include "common.wgsl"
// #include "cut.wgsl"
// #include "search.wgsl"

@group(0) @binding(8) var<storage, read_write> positions: array<f32>;
@group(0) @binding(9) var<storage, read_write> edges: array<vec2u>;

fn copyFromOwner(cell: u32, side: u32, step: u32, vertex: u32) {
  let edge = cells[cell].edges[side];
  let atCorner = step == 0u || has(cuts[cell].flags, u32(FLAG_COLLAPSED) << side);
  let owner = ~atomicLoad(&claims[select(edge >> 1u, cells[cell].corners[side], atCorner)]);
  let rates = cuts[owner >> 2u].rates;
  let against = cells[owner >> 2u].edges[owner & 3u] != edge;
  let along = select(select(step, rates[owner & 3u] - step, against), 0u, atCorner);
  let source = startsOf(owner >> 2u).x + sideStarts(rates)[owner & 3u] + along;
  if (source == vertex) { return; }
  positions[3u * vertex] = positions[3u * source];
  positions[3u * vertex + 1u] = positions[3u * source + 1u];
  positions[3u * vertex + 2u] = positions[3u * source + 2u];
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let segment = threadIndex(id, workgroups);
  if (segment >= state.totals.z) { return; }
  let found = findCell(segment, 2u);
  let rates = cuts[found.x].rates;
  let flags = cuts[found.x].flags;
  let first = startsOf(found.x).x;
  let vertex = first + found.y;
  let place = placeOnBoundary(rates, found.y);
  let isLast = found.y + 1u == boundaryOf(rates);
  copyFromOwner(found.x, place.x, place.y, vertex);
  if (isLast && has(flags, FLAG_CURVE)) { copyFromOwner(found.x, 1u, 0u, vertex + 1u); }
  let next = select(vertex + 1u, first, isLast && !has(flags, FLAG_CURVE));
  edges[segment] = vec2u(vertex, select(next, vertex, has(flags, u32(FLAG_HIDDEN) << place.x)));
}
