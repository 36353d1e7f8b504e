// #include "../common/colour.wgsl"

struct View {
  viewProjection: mat4x4f,
  // Picks a field's components; the value is their length if there are several.
  mask: vec4f,
  eye: vec3f,
  radius: f32,
  centre: vec3f,
  lit: f32,
  dark: f32,
}

@group(0) @binding(0) var<uniform> scene: View;

struct Point {
  @builtin(position) clip: vec4f,
  @location(0) colour: vec3f,
}

@vertex
fn place(@location(0) position: vec3f, @location(1) normal: vec3f, @location(2) field: vec4f) -> Point {
  let value = select(field.x, length(field * scene.mask), scene.mask.y > 0.0);
  let plain = mix(vec3f(0.1, 0.55, 0.52), vec3f(0.3, 0.82, 0.72), scene.dark);
  let colour = select(plain, colourOf(shareOf(value)), scene.mask.x > 0.0);
  let toEye = normalize(scene.eye - position);
  let nearness = saturate(0.5 + 0.5 * dot(position - scene.centre, toEye) / scene.radius);
  let facing = abs(dot(normal, normalize(toEye + vec3f(0.0, 0.0, 0.7))));
  return Point(scene.viewProjection * vec4f(position, 1.0), colour * select(0.6 + 0.45 * nearness, 0.5 + 0.55 * facing, scene.lit > 0.0));
}

@fragment
fn paint(point: Point) -> @location(0) vec4f {
  return vec4f(point.colour, 1.0);
}
