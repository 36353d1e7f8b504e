// Chooses the rates, within the budget, and where each cell's output starts: the twin of rates.ts. The prefix sum has
// three levels (cells, runs, stacks of runs), each added up serially, so that it needs no barriers.
// #include "common.wgsl"
// #include "pattern.wgsl"

// The runs' totals and then the stacks'. Each becomes the sum of those before it, within its stack or among all.
@group(0) @binding(7) var<storage, read_write> sums: array<vec3u>;
// Two draws, then a dispatch for the triangles, and one for the vertices with each of FACTORS threads a vertex.
@group(0) @binding(8) var<storage, read_write> commands: array<u32>;

const TOO_MANY = 0x7fffffffu;

fn plus(a: vec3u, b: vec3u) -> vec3u {
  return min(a + b, vec3u(TOO_MANY));
}

fn partsOf(count: u32) -> u32 {
  return (count + settings.runLength - 1u) / settings.runLength;
}

fn needOf(cell: u32) -> f32 {
  if ((cells[cell].flags & FLAG_ATTACHED) != 0u) { return 0.0; }
  if (settings.level > 0.0) { return settings.level; }
  let survey = surveys[cell];
  let centre = vec4f(survey.ball.xyz, 1.0);
  var lowest = 0.0;
  for (var plane = 0u; plane < 5u; plane++) { lowest = min(lowest, dot(settings.planes[plane], centre)); }
  if (lowest < -survey.ball.w) { return 0.0; }
  if (survey.bend == 0.0) { return 1.0; }
  let allowed = settings.tolerance * (abs(dot(settings.depth, centre)) - survey.ball.w * length(settings.depth.xyz));
  if (survey.bend / (settings.maxLevel * settings.maxLevel) <= allowed) { return clamp(sqrt(survey.bend / allowed), 1.0, settings.maxLevel); }
  atomicStore(&claims[0], 1u);
  return settings.maxLevel;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn claim(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let cell = threadIndex(id, workgroups);
  if (cell >= settings.cells) { return; }
  let need = needOf(cell);
  cuts[cell].need = need;
  if (need == 0.0) { return; }
  let own = cells[cell];
  for (var side = 0u; side < select(3u, 2u, (own.flags & FLAG_CURVE) != 0u); side++) {
    // Positive floats are ordered as their bits are.
    atomicMax(&claims[own.groups[side]], bitcast<u32>(need));
    atomicMax(&claims[own.edges[side] >> 1u], ~(4u * cell + side));
    atomicMax(&claims[own.corners[side]], ~(4u * cell + side));
  }
}

// Works on bits, so that every cell gets the same rate from the same need.
fn ratesFor(needs: vec4f) -> vec4u {
  if (state.step == LAST_STEP) { return vec4u(1u); }
  let quarters = vec4f(1.0, 0.84089642, 0.70710678, 0.59460356);
  let eased = needs * (quarters[state.step & 3u] * bitcast<f32>((127u - (state.step >> 2u)) << 23u));
  if (settings.level > 0.0) { return max(vec4u(1u), vec4u(eased)); }
  let whole = vec4u(ceil(eased));
  let base = u32(settings.base);
  let doublings = 32u - countLeadingZeros((whole - 1u) / base);
  return select(vec4u(base) << doublings, vec4u(1u), whole <= vec4u(1u));
}

fn cutAt(cell: u32) -> vec3u {
  let own = cells[cell];
  let bits = vec3u(atomicLoad(&claims[own.groups.x]), atomicLoad(&claims[own.groups.y]), atomicLoad(&claims[own.groups.z]));
  let need = cuts[cell].need;
  var rates = ratesFor(vec4f(bitcast<vec3f>(bits), need));
  if ((own.flags & FLAG_REGULAR) != 0u) { rates.w = rates.x; }
  rates *= u32(need > 0.0);
  cuts[cell].rates = rates;
  return select(countsOf(rates, own.flags), vec3u(TOO_MANY), any(rates > vec4u(MOST_LEVEL)));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn sumRuns(@builtin(global_invocation_id) id: vec3u) {
  if (state.settled != 0u || id.x >= partsOf(settings.cells)) { return; }
  var sum = vec3u();
  for (var cell = id.x * settings.runLength; cell < min((id.x + 1u) * settings.runLength, settings.cells); cell++) {
    cuts[cell].starts = sum;
    sum = plus(sum, cutAt(cell));
  }
  sums[id.x] = sum;
}

fn scan(first: u32, end: u32) -> vec3u {
  var sum = vec3u();
  for (var i = first; i < end; i++) {
    let part = sums[i];
    sums[i] = sum;
    sum = plus(sum, part);
  }
  return sum;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn sumStacks(@builtin(global_invocation_id) id: vec3u) {
  let runs = partsOf(settings.cells);
  if (state.settled != 0u || id.x >= partsOf(runs)) { return; }
  sums[runs + id.x] = scan(id.x * settings.runLength, min((id.x + 1u) * settings.runLength, runs));
}

fn command(at: u32, threads: u32) {
  let workgroups = workgroupsFor(threads);
  commands[at] = workgroups[0];
  commands[at + 1u] = workgroups[1];
  commands[at + 2u] = workgroups[2];
}

// One round of a bisection over the steps. Once it has settled, the rounds that remain do nothing.
@compute @workgroup_size(1)
fn decide() {
  if (state.settled != 0u) { return; }
  let runs = partsOf(settings.cells);
  let totals = scan(runs, runs + partsOf(runs));
  let fits = totals.x <= settings.maxVertices && totals.y <= settings.maxTriangles;
  if (fits) { state.enough = state.step + 1u; } else { state.untried = state.step + 1u; }
  if (!fits || state.untried < state.step) {
    state.step = (state.untried + select(state.enough - 1u, LAST_STEP, state.enough == 0u)) / 2u;
    return;
  }
  state.settled = 1u;
  state.totals = totals;
  commands[0] = 3u * totals.y;
  commands[1] = 1u;
  commands[5] = 2u * totals.z;
  commands[6] = 1u;
  command(10u, totals.y);
  var factors = FACTORS;
  for (var i = 0u; i < FACTOR_COUNT; i++) { command(13u + 3u * i, totals.x * factors[i]); }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn place(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let cell = threadIndex(id, workgroups);
  if (cell >= settings.cells) { return; }
  let run = cell / settings.runLength;
  cuts[cell].starts += sums[run] + sums[partsOf(settings.cells) + run / settings.runLength];
}
