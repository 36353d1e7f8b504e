// One tile of an evaluation. A thread takes a bundle of points, one group of components, and a run of patches.
// The generator declares evaluateBundle, the constants in capitals and the alias Lanes; the including file, the rest.
// #include "shared/thread-index.wgsl"
// #include "shared/simplex.wgsl"

struct Tile {
  // Where the tile's results start in each binding.
  resultStarts: vec3u,
  bundles: u32,
  // The threads for one group of one run of patches: the bundles, and any idle ones after them.
  teamSize: u32,
  // The items from one patch's results to the next one's: 0 with one patch a point.
  patchStride: u32,
  // The tile's first patch within the table; with one patch a point, the table's first among all.
  firstPatch: u32,
  patches: u32,
  patchesPerThread: u32,
  // For 'rows': the strands, the most of them in a bundle, and the most points in one.
  strands: u32,
  strandsPerThread: u32,
  pointsPerStrand: u32,
  rate: vec2f,
  zero: u32,
}

@group(0) @binding(0) var<uniform> tile: Tile;
@group(0) @binding(1) var<storage, read> table: array<Value>;
// For 'rows', each strand's line: its first point, and then the step from one point to the next.
@group(0) @binding(2) var<storage, read> points: array<Coordinate>;
// Each point's patch or, where points were sorted into bundles, its place before the sort times REGIONS, plus its region.
// For 'rows', the members of each Strand.
@group(0) @binding(3) var<storage, read> ids: array<u32>;
@group(0) @binding(4) var<storage, read_write> results0: array<Stored>;
@group(0) @binding(5) var<storage, read_write> results1: array<Stored>;
@group(0) @binding(6) var<storage, read_write> results2: array<Stored>;

// Points first, first + step, .. before `end` on a line of a grid. Point j is item `place + j` of its patch.
struct Strand {
  place: u32,
  first: u32,
  end: u32,
  step: u32,
  segments: u32,
}

fn strandAt(slot: u32) -> Strand {
  let at = 5u * slot;
  return Strand(ids[at], ids[at + 1u], ids[at + 2u], ids[at + 3u], ids[at + 4u]);
}

struct Work {
  busy: bool,
  bundle: u32,
  group: u32,
  // The thread's patches, counted from `tableStart` in the table.
  first: u32,
  end: u32,
  tableStart: u32,
  // The thread's place in its workgroup, its team, and the team of the workgroup's first thread.
  local: u32,
  team: u32,
  firstTeam: u32,
}

var<workgroup> stagedTable: array<Value, STAGED_TEAMS * ROWS>;

// Copies to workgroup memory the rows of each team's patch number `turn`, and returns where the thread's own start.
fn stageTable(work: Work, turn: u32) -> u32 {
  let teams = (work.team * tile.teamSize + work.bundle - work.local + WORKGROUP_SIZE - 1u) / tile.teamSize + 1u - work.firstTeam;
  workgroupBarrier();
  for (var at = work.local; at < teams * ROWS; at += WORKGROUP_SIZE) {
    let team = work.firstTeam + at / ROWS;
    let cell = tile.firstPatch + min((team / GROUPS) * tile.patchesPerThread + turn, tile.patches - 1u);
    stagedTable[at] = table[(cell * GROUPS + team % GROUPS) * ROWS + at % ROWS];
  }
  workgroupBarrier();
  return (work.team - work.firstTeam) * ROWS;
}

// Results pass through here, so that neighbouring threads store neighbouring words. A thread's start may be IDLE.
var<workgroup> stagedResults: array<Stored, WORKGROUP_SIZE * STAGED_NUMBERS>;
var<workgroup> stagedStarts: array<u32, WORKGROUP_SIZE>;
const IDLE = 0xffffffffu;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
  let thread = threadIndex(id, workgroups);
  let local = thread % WORKGROUP_SIZE;
  // With one team, spare threads need only know that they are not in it, and a division is dear.
  var team = u32(thread >= tile.teamSize);
  if (!SCATTERED || GROUPS > 1u) { team = thread / tile.teamSize; }
  let bundle = thread - team * tile.teamSize;
  var first = (team / GROUPS) * tile.patchesPerThread;
  var tableStart = tile.firstPatch;
  if (SCATTERED) {
    // A patch of another table wraps round, and is left to that table's dispatch.
    first = select(tile.patches, ids[bundle] - tile.firstPatch, team < GROUPS);
    tableStart = 0u;
  }
  let busy = first < tile.patches && bundle < tile.bundles;
  let end = min(first + tile.patchesPerThread, tile.patches);
  let firstTeam = (thread - local) / tile.teamSize;
  evaluateBundle(Work(busy, bundle, team % GROUPS, first, end, tableStart, local, team, firstTeam));
}
