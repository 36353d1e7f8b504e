// A FieldShader's code is appended.
// #include "../common/colour.wgsl"

struct View {
  viewProjection: mat4x4f,
  view: mat4x4f,
  // What lies on its positive side is cut from the outside.
  plane: vec4f,
  edgeInk: vec4f,
  eye: vec3f,
  stripes: f32,
  ink: vec3f,
  isolines: f32,
  pixelSize: vec2f,
}

@group(0) @binding(0) var<uniform> scene: View;
@group(0) @binding(2) var<storage, read> patches: array<vec2u>;
@group(0) @binding(3) var<storage, read> coefficients: array<f32>;

const NO_PATCH = 0xffffffffu;
const IS_BOLD = 0x10000u;
const IS_TANGLED = 0x20000u;
const CLAY = vec3f(0.16, 0.62, 0.58);
// In none of the maps.
const ISOLINE = vec3f(0.9, 0.1, 0.9);
const TANGLED = vec3f(1.0, 0.1, 0.55);

// A draw's first instance is 8 times its role. The rest of the instance number picks a stroke of a bold line.
const OUTSIDE = 0u;
const CUT = 1u;
const ARROW = 3u;

struct Vertex {
  @location(0) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) u: vec3f,
  @location(3) patchId: u32,
  @builtin(instance_index) instance: u32,
}

struct Point {
  @builtin(position) clip: vec4f,
  @location(0) @interpolate(perspective, centroid) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) @interpolate(perspective, centroid) u: vec3f,
  @location(3) @interpolate(flat, either) patchId: u32,
  @location(4) @interpolate(flat, either) role: u32,
}

fn place(vertex: Vertex, nearer: f32, shift: vec2f) -> Point {
  let clip = scene.viewProjection * vec4f(mix(vertex.position, scene.eye, nearer), 1.0);
  let shifted = clip + vec4f(shift * scene.pixelSize * clip.w, 0.0, 0.0);
  return Point(shifted, vertex.position, vertex.normal, vertex.u, vertex.patchId, vertex.instance >> 3u);
}

@vertex
fn plainVertex(vertex: Vertex) -> Point {
  // An arrow that points into a cut is brought in front of it.
  let isLifted = vertex.instance >> 3u == ARROW && any(scene.plane.xyz != vec3f());
  return place(vertex, select(0.0, 0.04, isLifted), vec2f());
}

@vertex
fn boldVertex(vertex: Vertex) -> Point {
  let stroke = vertex.instance & 7u;
  let turn = 1.5708 * f32(stroke);
  return place(vertex, 0.002, select(vec2f(cos(turn), sin(turn)), vec2f(), stroke == 0u));
}

fn isCutAway(point: Point) -> bool {
  return point.role == OUTSIDE && dot(scene.plane, vec4f(point.position, 1.0)) > 0.0;
}

fn entryOf(point: Point) -> vec2u {
  return select(patches[point.patchId], vec2u(), point.patchId == NO_PATCH);
}

struct Paint {
  colour: vec3f,
  share: f32,
  hasField: f32,
}

// `plain` is for a patch without the field.
fn paintAt(point: Point, plain: vec3f) -> Paint {
  let entry = entryOf(point);
  let kind = entry.y & 0xffffu;
  if ((entry.y & IS_TANGLED) != 0u) { return Paint(TANGLED, 0.0, 1.0); }
  if (kind == 0u) { return Paint(plain, 0.0, 0.0); }
  let share = shareOf(channelAt(kind, entry.x, vec4f(1.0 - point.u.x - point.u.y - point.u.z, point.u)));
  return Paint(colourOf(share), saturate(share.x), 1.0);
}

// 1 on the lines where `value` is whole, fading over a pixel. Lines too close to tell apart are left out.
fn lineAt(value: f32) -> f32 {
  let width = fwidth(value);
  return select(0.0, 1.0 - smoothstep(0.3, 1.1, abs(fract(value + 0.5) - 0.5) / width), width > 1e-5 && width < 0.5);
}

fn toEyeFrom(point: Point) -> vec3f {
  return normalize((scene.view * vec4f(scene.eye - point.position, 0.0)).xyz);
}

fn normalAt(point: Point) -> vec3f {
  return normalize((scene.view * vec4f(point.normal, 0.0)).xyz);
}

@fragment
fn surface(point: Point, @builtin(front_facing) front: bool) -> @location(0) vec4f {
  let paint = paintAt(point, select(CLAY, scene.ink, point.patchId == NO_PATCH));
  let onIsoline = scene.isolines * lineAt(12.0 * paint.share + 0.5) * f32(point.role <= CUT);
  let normal = normalAt(point) * select(-1.0, 1.0, front);
  let toEye = toEyeFrom(point);
  let mirrored = reflect(-toEye, normal);
  let phase = 7.0 * asin(clamp(mirrored.y, -1.0, 1.0));
  let stripe = smoothstep(-1.0, 1.0, sin(2.0 * phase) / (2.0 * fwidth(phase) + 1e-4));
  let colour = mix(paint.colour * (1.0 - 0.45 * onIsoline), vec3f(0.08 + 0.9 * stripe), scene.stripes);

  let key = normalize(vec3f(-0.45, 0.65, 0.6));
  let diffuse = 0.34 + 0.1 * normal.y + 0.62 * max(dot(normal, key), 0.0) + 0.2 * max(dot(normal, vec3f(0.8, -0.2, 0.55)), 0.0);
  let gloss = 0.4 * pow(max(dot(mirrored, key), 0.0), 50.0) + 0.22 * pow(1.0 - saturate(dot(normal, toEye)), 4.0);
  if (isCutAway(point)) { discard; }
  // A field is lit gently, so that its colours can be read, and a cut not at all. An isosurface is seen for its shape.
  let flatness = paint.hasField * array(0.4, 1.0, 0.0, 0.0)[point.role];
  return vec4f(colour * mix(diffuse, 1.0, flatness) + gloss * saturate(1.0 - 1.5 * flatness), 1.0);
}

// The outside as glass, around what is shown within.
@fragment
fn glass(point: Point) -> @location(0) vec4f {
  let grazing = 1.0 - min(abs(dot(normalAt(point), toEyeFrom(point))), 1.0);
  return vec4f(scene.ink, 0.025 + 0.12 * grazing * grazing);
}

@fragment
fn edge(point: Point) -> @location(0) vec4f {
  if (isCutAway(point)) { discard; }
  // Pale on a cut, to be told from its isolines.
  return select(scene.edgeInk, vec4f(1.0, 1.0, 1.0, 0.35), point.role == CUT);
}

@fragment
fn curve(point: Point) -> @location(0) vec4f {
  if (point.role != OUTSIDE) { return vec4f(select(ISOLINE, scene.ink, point.role == CUT), 1.0); }
  if (isCutAway(point) || (entryOf(point).y & IS_BOLD) == 0u) { discard; }
  return vec4f(paintAt(point, scene.ink).colour, 1.0);
}

struct Mark {
  @builtin(position) clip: vec4f,
  @location(0) position: vec3f,
  @location(1) corner: vec2f,
}

@vertex
fn linkVertex(@location(0) position: vec3f) -> Mark {
  return Mark(scene.viewProjection * vec4f(position, 1.0), position, vec2f());
}

@vertex
fn dotVertex(@location(0) position: vec3f, @builtin(vertex_index) index: u32) -> Mark {
  let corner = vec2f(vec2u(index & 1u, index >> 1u)) * 2.0 - 1.0;
  let clip = scene.viewProjection * vec4f(mix(position, scene.eye, 0.01), 1.0);
  return Mark(clip + vec4f(corner * 3.5 * scene.pixelSize * clip.w, 0.0, 0.0), position, corner);
}

@fragment
fn net(mark: Mark) -> @location(0) vec4f {
  if (dot(scene.plane, vec4f(mark.position, 1.0)) > 0.0 || length(mark.corner) > 1.0) { discard; }
  return vec4f(0.95, 0.45, 0.1, 1.0);
}
