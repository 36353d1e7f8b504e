// A thread for each cell: finds the rates that it needs, and claims its edges and corners. The twin of needs.ts.
// #include "common.wgsl"

// What the fields need of each cell, or zeros.
@group(0) @binding(8) var<storage, read> floors: array<vec2f>;

// The rate along one direction, when the other has a single segment.
fn alone(own: f32, twist: f32, other: f32) -> f32 {
  let left = max(1.0 - other, 1e-6);
  return (twist + sqrt(twist * twist + own * left)) / left;
}

fn needsFor(bends: vec3f, isQuad: bool) -> vec2f {
  let even = sqrt(dot(bends, vec3f(1.0, 2.0, 1.0)));
  if (!isQuad || even <= 1.0) { return vec2f(even); }
  let pull = bends.y / 64.0 + 1e-9 * (bends.x + bends.z);
  let ratio = sqrt((bends.z + pull) / (bends.x + pull));
  let n = sqrt(dot(bends, vec3f(ratio * ratio, 2.0 * ratio, 1.0)));
  let m = n / ratio;
  if (n < 1.0) { return vec2f(min(m, alone(bends.x, bends.y, bends.z)), 1.0); }
  if (m < 1.0) { return vec2f(1.0, min(n, alone(bends.z, bends.y, bends.x))); }
  return vec2f(m, n);
}

// Zeros for a cell that is left out.
fn needsOf(cell: u32, flags: u32) -> vec2f {
  if (has(flags, FLAG_ATTACHED)) { return vec2f(); }
  var needs = max(floors[cell], vec2f(max(1.0, settings.level)));
  if (settings.level == 0.0) {
    let survey = surveys[cell];
    let centre = vec4f(survey.ball.xyz, 1.0);
    var lowest = 0.0;
    for (var plane = 0u; plane < 5u; plane++) { lowest = min(lowest, dot(settings.planes[plane], centre)); }
    if (lowest < -survey.ball.w) { return vec2f(); }
    let nearest = abs(dot(settings.depth, centre)) - survey.ball.w * length(settings.depth.xyz);
    let beyond = BEYOND_CAP * settings.maxLevel;
    let allowed = max(settings.tolerance * nearest, dot(survey.bends, vec3f(1.0, 2.0, 1.0)) / (beyond * beyond));
    needs = max(needs, needsFor(survey.bends / max(allowed, 1e-37), has(flags, FLAG_QUAD)));
  }
  if (any(needs > vec2f(settings.maxLevel))) { atomicStore(&claims[0], 1u); }
  return min(needs, vec2f(settings.maxLevel));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let cell = threadIndex(id, workgroups);
  if (cell >= settings.cells) { return; }
  let flags = cuts[cell].flags;
  let needs = needsOf(cell, flags);
  cuts[cell].needs = needs;
  if (needs.x == 0.0) { return; }
  let own = cells[cell];
  for (var side = 0u; side < max(2u, sideCount(flags)); side++) {
    // Positive floats are ordered as their bits are.
    atomicMax(&claims[own.groups[side] >> 1u], bitcast<u32>(needs[side & 1u]));
    atomicMax(&claims[own.edges[side] >> 1u], ~(4u * cell + side));
    atomicMax(&claims[own.corners[side]], ~(4u * cell + side));
  }
}
