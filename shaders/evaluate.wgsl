// One tile of an evaluation. A thread takes a bundle of points, one group of components, and a run of patches.
// The generator declares evaluateBundle, the constants in capitals and the alias Lanes; the including file, the rest.
// #include "shared/thread-index.wgsl"
// #include "shared/simplex.wgsl"

struct Tile {
  // Where the tile's results start in each binding.
  resultStarts: vec3u,
  bundles: u32,
  // The items from one patch's results to the next one's: 0 with one patch a point.
  patchStride: u32,
  // The tile's first patch within the table; with one patch a point, the table's first among all.
  firstPatch: u32,
  patches: u32,
  patchesPerThread: u32,
  rate: vec2f,
  zero: u32,
}

@group(0) @binding(0) var<uniform> tile: Tile;
@group(0) @binding(1) var<storage, read> table: array<Value>;
@group(0) @binding(2) var<storage, read> points: array<Coordinate>;
// Each point's patch or, where points were sorted into bundles, its place before the sort times REGIONS, plus its region.
@group(0) @binding(3) var<storage, read> ids: array<u32>;
@group(0) @binding(4) var<storage, read_write> results0: array<Stored>;
@group(0) @binding(5) var<storage, read_write> results1: array<Stored>;
@group(0) @binding(6) var<storage, read_write> results2: array<Stored>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let thread = threadIndex(id, workgroups);
  let run = thread / tile.bundles;
  let bundle = thread - run * tile.bundles;
  var first = (run / GROUPS) * tile.patchesPerThread;
  var tableStart = tile.firstPatch;
  if (SCATTERED) {
    // A patch of another table wraps round, and is left to that table's dispatch.
    first = select(tile.patches, ids[bundle] - tile.firstPatch, run < GROUPS);
    tableStart = 0u;
  }
  if (first < tile.patches) {
    evaluateBundle(bundle, run % GROUPS, tableStart, first, min(first + tile.patchesPerThread, tile.patches));
  }
}
