// The first and last kernels of a search: they set the states up, list those that are not done, and hand out answers.
// #include "state.wgsl"

struct Output {
  // The space's centre, from the job's origin.
  centre: vec3f,
  unit: f32,
  stages: u32,
  // The bits of a NaN, which a shader may not spell.
  missing: u32,
}

struct Tally {
  unfinished: atomic<u32>,
  cutShort: atomic<u32>,
}

@group(0) @binding(0) var<uniform> wave: Wave;
@group(0) @binding(1) var<uniform> output: Output;
@group(0) @binding(2) var<storage, read> queries: array<Query>;
@group(0) @binding(3) var<storage, read_write> states: array<State>;
@group(0) @binding(4) var<storage, read_write> counts: Tally;
@group(0) @binding(5) var<storage, read_write> sites: array<Site>;
@group(0) @binding(6) var<storage, read_write> duals: array<mat3x3f>;
@group(0) @binding(7) var<storage, read_write> distances: array<u32>;
@group(0) @binding(8) var<storage, read_write> positions: array<u32>;
@group(0) @binding(9) var<storage, read_write> normals: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn start(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let slot = threadIndex(id, workgroups);
  if (slot >= wave.count) { return; }
  var progress = Progress();
  progress.distance = queries[wave.first + slot].limit;
  progress.owner = NOWHERE;
  states[slot].progress = progress;
  states[slot].listed = slot;
  states[slot].answer.site = Site(0.0, 0.0, 0.0, NOWHERE);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn tally(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let slot = threadIndex(id, workgroups);
  if (slot >= wave.count) { return; }
  let stage = states[slot].progress.stage;
  if (stage < output.stages) { states[atomicAdd(&counts.unfinished, 1u)].listed = slot; }
  if (stage == CUT_SHORT) { atomicAdd(&counts.cutShort, 1u); }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn publish(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let slot = threadIndex(id, workgroups);
  if (slot >= wave.count) { return; }
  let at = wave.first + slot;
  let site = states[slot].answer.site;
  sites[at] = site;
  if (WITH_DUALS) { duals[at] = states[slot].answer.duals * (1.0 / output.unit); }
  if (!WITH_PLACES) { return; }
  let found = site.patchId != NOWHERE;
  let distance = states[slot].answer.distance + queries[at].headStart;
  distances[at] = select(output.missing, bitcast<u32>(distance * output.unit), found);
  let position = bitcast<vec3u>(output.centre + states[slot].answer.position * output.unit);
  let normal = bitcast<vec3u>(states[slot].answer.normal);
  for (var axis = 0u; axis < 3u; axis++) {
    positions[3u * at + axis] = select(output.missing, position[axis], found);
    normals[3u * at + axis] = select(output.missing, normal[axis], found);
  }
}
