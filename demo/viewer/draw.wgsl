// The generator appends colourMap, and channelAt, which evaluates a field from its Bernstein form.

struct View {
  viewProjection: mat4x4f,
  view: mat4x4f,
  eye: vec4f,
  // What lies on its positive side is cut away.
  plane: vec4f,
  // These rows give a point's place in the grid of probes on the plane.
  toGridX: vec4f,
  toGridY: vec4f,
  ink: vec4f,
  pixelSize: vec2f,
  gridSide: f32,
  // The channel is a length if this is 1; it then maps to the colours less `low`.
  isLength: f32,
  low: f32,
  stripes: f32,
  isolines: f32,
  edges: f32,
}

struct Site {
  u: vec3f,
  patchId: u32,
}

@group(0) @binding(0) var<uniform> scene: View;
// For each patch: where its coefficients start, and which generated function evaluates them, or 0 for none.
@group(0) @binding(1) var<storage, read> patches: array<vec2u>;
@group(0) @binding(2) var<storage, read> coefficients: array<vec4f>;
@group(0) @binding(3) var<storage, read> probes: array<Site>;

const NOWHERE = 0xffffffffu;
const CLAY = vec3f(0.16, 0.62, 0.58);

fn coefficientAt(at: u32) -> vec4f {
  return coefficients[at];
}

// The channel's share of its range, and 1 if the patch has the field.
fn shareAt(site: Site) -> vec2f {
  let entry = patches[site.patchId];
  if (entry.y == 0u) { return vec2f(); }
  let value = channelAt(entry.y, entry.x, vec4f(1.0 - site.u.x - site.u.y - site.u.z, site.u));
  return vec2f(select(value.x, length(value.xyz), scene.isLength > 0.0) / value.w - scene.low, 1.0);
}

// 1 on the lines where `value` is whole, fading over a pixel.
fn lineAt(value: f32) -> f32 {
  let width = fwidth(value);
  return select(0.0, 1.0 - smoothstep(0.3, 1.1, abs(fract(value + 0.5) - 0.5) / width), width > 1e-5);
}

fn paint(share: vec2f) -> vec3f {
  let onIsoline = scene.isolines * lineAt(12.0 * share.x + 0.5);
  return select(CLAY, colourMap(share.x) * (1.0 - 0.45 * onIsoline), share.y > 0.0);
}

fn isCutAway(position: vec3f) -> bool {
  return dot(scene.plane, vec4f(position, 1.0)) > 0.0;
}

struct Point {
  @builtin(position) clip: vec4f,
  @location(0) @interpolate(perspective, centroid) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) u: vec3f,
  @location(3) @interpolate(flat, either) patchId: u32,
}

@vertex
fn surfaceVertex(@location(0) position: vec3f, @location(1) normal: vec3f, @location(2) u: vec3f, @location(3) patchId: u32) -> Point {
  return Point(scene.viewProjection * vec4f(position, 1.0), position, normal, u, patchId);
}

@fragment
fn surface(point: Point, @builtin(front_facing) front: bool) -> @location(0) vec4f {
  let share = shareAt(Site(point.u, point.patchId));
  let normal = normalize((scene.view * vec4f(point.normal, 0.0)).xyz) * select(-1.0, 1.0, front);
  let toEye = normalize((scene.view * vec4f(scene.eye.xyz - point.position, 0.0)).xyz);
  let mirrored = reflect(-toEye, normal);
  let phase = 7.0 * asin(clamp(mirrored.y, -1.0, 1.0));
  let stripe = smoothstep(-1.0, 1.0, sin(2.0 * phase) / (2.0 * fwidth(phase) + 1e-4));
  let colour = mix(paint(share), vec3f(0.08 + 0.9 * stripe), scene.stripes);

  let key = normalize(vec3f(-0.45, 0.65, 0.6));
  let diffuse = 0.34 + 0.1 * normal.y + 0.62 * max(dot(normal, key), 0.0) + 0.2 * max(dot(normal, vec3f(0.8, -0.2, 0.55)), 0.0);
  let gloss = 0.4 * pow(max(dot(mirrored, key), 0.0), 50.0) + 0.22 * pow(1.0 - saturate(dot(normal, toEye)), 4.0);
  if (isCutAway(point.position)) { discard; }
  // A field is lit gently, so that its colours can be read.
  return vec4f(colour * mix(diffuse, 1.0, 0.4 * share.y) + gloss * (1.0 - 0.6 * share.y), 1.0);
}

@fragment
fn pickSurface(point: Point) -> @location(0) vec4u {
  if (isCutAway(point.position)) { discard; }
  return vec4u(bitcast<vec3u>(point.u), point.patchId);
}

// Where the cut opens a volume, its back faces show. They are drawn as the plane in front of them, which gives the
// section an exact outline. The four probes around that point say what is there.
struct Section {
  depth: f32,
  share: vec2f,
  // Changes sign between cells.
  inside: f32,
  nearest: Site,
}

fn sectionBefore(position: vec3f) -> Section {
  let eyeHeight = dot(scene.plane, scene.eye);
  let along = eyeHeight / (eyeHeight - dot(scene.plane, vec4f(position, 1.0)));
  let hit = vec4f(mix(scene.eye.xyz, position, along), 1.0);
  let place = vec2f(dot(scene.toGridX, hit), dot(scene.toGridY, hit));
  let clip = scene.viewProjection * hit;
  var section = Section(clip.z / clip.w, vec2f(), 0.0, Site(vec3f(), NOWHERE));
  if (eyeHeight <= 0.0 || isCutAway(position) || any(place < vec2f()) || any(place >= vec2f(scene.gridSide - 1.0))) { return section; }
  var total = 0.0;
  var depthInVolume = 0.0;
  for (var corner = 0u; corner < 4u; corner++) {
    let grid = round(place) + vec2f(vec2u(corner & 1u, corner >> 1u)) * select(vec2f(-1.0), vec2f(1.0), place >= round(place));
    let site = probes[u32(grid.y * scene.gridSide + grid.x)];
    if (site.patchId == NOWHERE) { continue; }
    if (section.nearest.patchId == NOWHERE) { section.nearest = site; }
    let weight = (1.0 - abs(grid.x - place.x)) * (1.0 - abs(grid.y - place.y)) + 1e-6;
    let depthInCell = min(min(site.u.x, site.u.y), min(site.u.z, 1.0 - site.u.x - site.u.y - site.u.z));
    section.inside += weight * select(-depthInCell, depthInCell, site.patchId == section.nearest.patchId);
    section.share += weight * shareAt(site);
    depthInVolume += weight * depthInCell;
    total += weight;
  }
  section.share /= max(total, 1e-6);
  // A back face may also lie behind a part of the plane that is just outside the volume.
  if (total < 0.7 || depthInVolume < -0.004) { section.nearest.patchId = NOWHERE; }
  return section;
}

struct Painted {
  @location(0) colour: vec4f,
  @builtin(frag_depth) depth: f32,
}

@fragment
fn cap(point: Point) -> Painted {
  let section = sectionBefore(point.position);
  let onEdge = scene.edges * (1.0 - smoothstep(0.0, 0.016, abs(section.inside)));
  let colour = mix(paint(section.share), vec3f(1.0), 0.28 * onEdge);
  if (section.nearest.patchId == NOWHERE) { discard; }
  return Painted(vec4f(colour, 1.0), section.depth);
}

struct Picked {
  @location(0) site: vec4u,
  @builtin(frag_depth) depth: f32,
}

@fragment
fn pickCap(point: Point) -> Picked {
  let section = sectionBefore(point.position);
  if (section.nearest.patchId == NOWHERE) { discard; }
  return Picked(vec4u(bitcast<vec3u>(section.nearest.u), section.nearest.patchId), section.depth);
}

struct Mark {
  @builtin(position) clip: vec4f,
  @location(0) position: vec3f,
  @location(1) corner: vec2f,
}

@vertex
fn lineVertex(@location(0) position: vec3f) -> Mark {
  return Mark(scene.viewProjection * vec4f(position, 1.0), position, vec2f());
}

@vertex
fn dotVertex(@location(0) position: vec3f, @builtin(vertex_index) index: u32) -> Mark {
  let corner = vec2f(vec2u(index & 1u, index >> 1u)) * 2.0 - 1.0;
  let clip = scene.viewProjection * vec4f(mix(position, scene.eye.xyz, 0.01), 1.0);
  return Mark(clip + vec4f(corner * 3.5 * scene.pixelSize * clip.w, 0.0, 0.0), position, corner);
}

@fragment
fn line(mark: Mark) -> @location(0) vec4f {
  if (isCutAway(mark.position)) { discard; }
  return scene.ink;
}

@fragment
fn net(mark: Mark) -> @location(0) vec4f {
  if (isCutAway(mark.position) || length(mark.corner) > 1.0) { discard; }
  return vec4f(0.95, 0.45, 0.1, 1.0);
}
