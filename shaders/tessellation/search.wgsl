// A cell's first vertex, triangle and segment.
fn startsOf(cell: u32) -> vec3u {
  return state.runs[cell / RUN_LENGTH] + cuts[cell].starts;
}

// The cell of a vertex (kind 0), triangle (1) or segment (2), and its number there. Empty cells are passed over.
fn findCell(item: u32, kind: u32) -> vec2u {
  let lastRun = runCount() - 1u;
  var run = 0u;
  for (var stride = select(1u << firstLeadingBit(lastRun), 0u, lastRun == 0u); stride > 0u; stride >>= 1u) {
    let next = min(run + stride, lastRun);
    run = select(run, next, state.runs[next][kind] <= item);
  }
  let inRun = item - state.runs[run][kind];
  var cell = run * RUN_LENGTH;
  for (var stride = RUN_LENGTH / 2u; stride > 0u; stride >>= 1u) {
    let next = min(cell + stride, settings.cells - 1u);
    cell = select(cell, next, cuts[next].starts[kind] <= inRun);
  }
  return vec2u(cell, inRun - cuts[cell].starts[kind]);
}
