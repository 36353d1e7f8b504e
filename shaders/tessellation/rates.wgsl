// Chooses the rates, within the budget, and where each cell's output starts: the twin of rates.ts. A thread adds up a run
// of cells. The three stages that look for the least coarsening do nothing if the mesh fits as asked for.
// #include "common.wgsl"
// #include "cut.wgsl"

// Two draws, then dispatches for the triangles, the segments, and the vertices with each of FACTORS threads a vertex.
@group(0) @binding(8) var<storage, read_write> commands: array<u32>;

// More than any budget, and a sum of two still fits.
const TOO_MANY = 0x3fffffffu;

// Works on bits, so that every cell gets the same rate from the same need.
fn ratesFor(needs: vec4f, divides: vec4<bool>, step: u32) -> vec4u {
  if (step == LAST_STEP) { return vec4u(1u); }
  let quarters = vec4f(1.0, 0.84089642, 0.70710678, 0.59460356);
  let eased = needs * (quarters[step & 3u] * bitcast<f32>((127u - (step >> 2u)) << 23u));
  if (settings.isUniform != 0u) { return max(vec4u(1u), vec4u(eased)); }
  let whole = max(vec4u(1u), vec4u(ceil(eased)));
  let doublings = 32u - countLeadingZeros((whole - 1u) / settings.base);
  return select(vec4u(settings.base) << doublings, whole, (whole == vec4u(1u)) | !divides);
}

fn cutAt(cell: u32, step: u32) -> Cut {
  var cut = Cut(vec4u(), vec2u(), cuts[cell].needs, vec3u(), cuts[cell].flags);
  if (cut.needs.x == 0.0) { return cut; }
  let groups = cells[cell].groups >> vec4u(1u);
  let divides = (cells[cell].groups & vec4u(1u)) == vec4u(1u);
  let bits = vec4u(atomicLoad(&claims[groups.x]), atomicLoad(&claims[groups.y]), atomicLoad(&claims[groups.z]), atomicLoad(&claims[groups.w]));
  cut.rates = ratesFor(bitcast<vec4f>(bits), divides, step) * vec4u(vec4u(0u, 1u, 2u, 3u) < vec4u(sideCount(cut.flags)));
  cut.inner = ratesFor(cut.needs.xyxy, vec4(sideCount(cut.flags) == 3u), step).xy;
  if (has(cut.flags, FLAG_REGULAR)) {
    cut.inner = cut.rates.xy;
  } else if (has(cut.flags, FLAG_QUAD) && all(cut.rates.xy + cut.rates.zw > vec2u(2u))) {
    cut.inner = max(cut.inner, vec2u(2u));
  }
  return cut;
}

fn plus(sum: vec3u, cut: Cut) -> vec3u {
  return min(sum + select(countsOf(cut), vec3u(TOO_MANY), any(cut.rates > vec4u(MOST_LEVEL))), vec3u(TOO_MANY));
}

fn isOver(step: u32) -> bool {
  return atomicLoad(&claims[3u * step + 3u]) != 0u;
}

// The first sum that passes the budget is seen before any wraps round.
fn tally(step: u32, sum: vec3u) {
  let vertices = atomicAdd(&claims[3u * step + 1u], sum.x) + sum.x;
  let triangles = atomicAdd(&claims[3u * step + 2u], sum.y) + sum.y;
  if (vertices > settings.maxVertices || triangles > settings.maxTriangles) { atomicStore(&claims[3u * step + 3u], 1u); }
}

fn cutRun(run: u32, step: u32) -> vec3u {
  var sum = vec3u();
  for (var cell = run * RUN_LENGTH; cell < min((run + 1u) * RUN_LENGTH, settings.cells); cell++) {
    let cut = cutAt(cell, step);
    cuts[cell].rates = cut.rates;
    cuts[cell].inner = cut.inner;
    cuts[cell].starts = sum;
    sum = plus(sum, cut);
  }
  state.runs[run] = sum;
  return sum;
}

fn tryRun(run: u32, step: u32) {
  if (run >= runCount() || isOver(step)) { return; }
  var sum = vec3u();
  for (var cell = run * RUN_LENGTH; cell < min((run + 1u) * RUN_LENGTH, settings.cells); cell++) { sum = plus(sum, cutAt(cell, step)); }
  tally(step, sum);
}

// The first of the eight steps whose last is the first of its kind to fit.
fn firstOfEight() -> u32 {
  var step = 0u;
  while (step + TRIALS <= LAST_STEP && isOver(step + TRIALS - 1u)) { step += TRIALS; }
  return step;
}

fn chosenStep() -> u32 {
  if (!isOver(0u)) { return 0u; }
  var step = firstOfEight();
  while (step < LAST_STEP && isOver(step)) { step++; }
  return step;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn count(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < runCount()) { tally(0u, cutRun(id.x, 0u)); }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn tryCoarsely(@builtin(global_invocation_id) id: vec3u) {
  if (isOver(0u)) { tryRun(id.x / TRIALS, (id.x % TRIALS) * TRIALS + TRIALS - 1u); }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn tryFinely(@builtin(global_invocation_id) id: vec3u) {
  if (isOver(0u) && id.x % TRIALS < TRIALS - 1u) { tryRun(id.x / TRIALS, firstOfEight() + id.x % TRIALS); }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn recount(@builtin(global_invocation_id) id: vec3u) {
  if (isOver(0u) && id.x < runCount()) { cutRun(id.x, chosenStep()); }
}

fn command(at: u32, threads: u32) {
  let workgroups = workgroupsFor(threads);
  commands[at] = workgroups[0];
  commands[at + 1u] = workgroups[1];
  commands[at + 2u] = workgroups[2];
}

var<workgroup> shares: array<vec3u, WORKGROUP_SIZE>;

// One workgroup, whose threads share the runs out.
@compute @workgroup_size(WORKGROUP_SIZE)
fn total(@builtin(local_invocation_index) thread: u32) {
  let each = (runCount() + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
  let end = min((thread + 1u) * each, runCount());
  var sum = vec3u();
  for (var run = thread * each; run < end; run++) { sum += state.runs[run]; }
  shares[thread] = sum;
  workgroupBarrier();
  sum = vec3u();
  for (var before = 0u; before < thread; before++) { sum += shares[before]; }
  for (var run = thread * each; run < end; run++) {
    let own = state.runs[run];
    state.runs[run] = sum;
    sum += own;
  }
  if (thread + 1u < WORKGROUP_SIZE) { return; }
  state.totals = sum;
  state.step = chosenStep();
  commands[0] = 3u * sum.y;
  commands[1] = 1u;
  commands[5] = 2u * sum.z;
  commands[6] = 1u;
  command(10u, sum.y);
  command(13u, sum.z);
  var factors = FACTORS;
  for (var i = 0u; i < FACTOR_COUNT; i++) { command(16u + 3u * i, sum.x * factors[i]); }
}
