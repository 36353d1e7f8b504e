// Looks for the cell that holds a point, among solids or in a plane: the twin of cpu/locate.ts.
// #include "search.wgsl"

// Of a leaf's size: half of how near the iteration can come in f32.
const LEAST_MARGIN = 0x1p-20f;
const LAST_STEP = 0x1p-12f;

const FOUND = 0u;
const TOUCHED = 1u;
const OUTSIDE = 2u;
const UNSETTLED = 3u;

var<private> toPlane: mat3x3f;
var<private> margin: f32;

fn begin(isNew: bool) {
  toPlane = frameAlong(stage.normal);
  toPlane[2] = vec3f();
  if (!isNew) { return; }
  if (stage.mode == EXTRAPOLATE || query.offPlane != 0u) { progress.node = DONE; }
  let leaf = states[slot].answer.site.patchId - stage.firstPatch;
  if (stage.mode == EXTRAPOLATE && progress.owner != NOWHERE && leaf < stage.patchCount) { progress.leaf = leaf; }
}

fn gapTo(node: Node) -> f32 {
  return select(INFINITY, 0.0, all(queryPoint + stage.padding >= node.low) && all(queryPoint - stage.padding <= node.high));
}

fn enterLeaf() {
  margin = LEAST_MARGIN + stage.noise / leafSize;
}

fn placed(point: vec4f) -> vec4f {
  let own = point.xyz - aim * weightOf(point);
  return vec4f(select(own * toPlane, own, DIMENSION == 3u), point.w);
}

// Whether u is beyond no facet by more than `overhang` in space, or by more than `mostSlack` in its coordinate.
fn isWithin(u: vec3f, duals: Duals, overhang: f32, mostSlack: f32) -> bool {
  let own = duals.gradients;
  let rests = own * FACTOR_AXES;
  let slack = select(vec3f(mostSlack), min(overhang * vec3f(length(own[0]), length(own[1]), length(own[2])), vec3f(mostSlack)), duals.sound);
  let restSlack = select(vec3f(mostSlack), min(overhang * vec3f(length(rests[0]), length(rests[1]), length(rests[2])), vec3f(mostSlack)), duals.sound);
  return all(u >= -slack) && all(restsAt(pointOf(u)) >= -restSlack);
}

// The best step that leaves the thinnest parameter alone, and in w whether there is one.
fn stepAlong(miss: vec3f, tangents: mat3x3f, thinnest: u32) -> vec4f {
  let unit = vec3f(vec3u(thinnest) == vec3u(0u, 1u, 2u));
  if (DIMENSION == 2u) {
    let own = tangents * unit.yxz;
    return vec4f(unit.yxz * (dot(own, miss) / max(dot(own, own), 1e-36)), f32(dot(own, own) > 1e-36));
  }
  let next = tangents * unit.zxy;
  let last = tangents * unit.yzx;
  let normal = cross(next, last);
  let step = unit.zxy * dot(normal, cross(miss, last)) + unit.yzx * dot(normal, cross(next, miss));
  return vec4f(step / max(dot(normal, normal), 1e-36), f32(dot(normal, normal) > 1e-36));
}

// Newton's iteration, free to leave the piece.
fn iterate(u: ptr<function, vec3f>, overhang: f32, mostSlack: f32) -> u32 {
  var outcome = UNSETTLED;
  var count = 0u;
  var over = false;
  var checks = false;
  var before = *u;
  loop {
    let jet = netJet(*u);
    let tangents = mat3x3f(jet[1].xyz, jet[2].xyz, jet[3].xyz);
    let miss = length(jet[0].xyz);
    let weight = weightOf(jet[0]);
    let duals = dualsOf(tangents);
    var step = jet[0].xyz * duals.gradients;
    let across = select(INFINITY, largestOf(step), duals.sound);
    let isShort = across <= LONGEST_STEP;
    let isThere = miss <= 2.0 * margin * weight;
    if (checks) {
      outcome = select(outcome, FOUND, isThere);
      *u = select(before, *u, isThere);
      over = true;
    } else if (isThere) {
      let inside = isShort && isWithin(*u - step, duals, overhang * weight, mostSlack);
      let touches = isWithin(*u, duals, overhang * weight, mostSlack);
      // Beside a singular point, a last step that is not tiny may lead away again.
      checks = inside && across > LAST_STEP;
      outcome = select(select(select(UNSETTLED, OUTSIDE, isShort && !inside), TOUCHED, touches), FOUND, inside && !checks);
      before = *u;
      *u -= f32(inside) * step;
      over = !checks;
    } else {
      if (!isShort) {
        let flat = stepAlong(jet[0].xyz, tangents, duals.thinnest);
        let along = largestOf(flat.xyz);
        step = flat.xyz;
        over = flat.w == 0.0 || max(along, min(along, 1e9) * min(along, 1e9)) * duals.size <= miss / 16.0;
        outcome = select(UNSETTLED, OUTSIDE, over && duals.sound && across > FAR_ACROSS);
      }
      *u -= step;
      over = over || depthAt(pointOf(*u)) <= -ASTRAY;
    }
    continuing {
      count++;
      break if over || (count >= MOST_STEPS && !checks);
    }
  }
  return outcome;
}

fn examine() -> u32 {
  let extrapolates = stage.mode == EXTRAPOLATE;
  let thorough = stage.mode == THOROUGH;
  if (!extrapolates && isClear(margin)) { return SETTLED; }
  let spans = max(abs(pieceAxes[0]), max(abs(pieceAxes[1]), abs(pieceAxes[2]) * f32(DIMENSION == 3u)));
  let small = largestOf(spans) <= SMALL_PIECE;
  let site = states[slot].answer.site;
  let start = select(cellCentre().yzw, vec3f(site.u1, site.u2, site.u3), extrapolates);
  var u = start;
  let outcome = iterate(&u, select(2.0 * margin, 1e9, extrapolates), select(MOST_SLACK, MOST_OVERHANG, small || extrapolates));
  if (outcome == FOUND || (outcome == TOUCHED && thorough) || extrapolates) {
    record(select(u, start, extrapolates && outcome != FOUND), 0.0);
    progress.node = DONE;
    progress.depth = 0u;
    return SETTLED;
  }
  if (!thorough || (small && outcome == OUTSIDE)) { return SETTLED; }
  return longestCut(1.0);
}

fn conclude(foot: Foot) {
  states[slot].answer = foot.answer;
  progress.stage = DONE;
}
